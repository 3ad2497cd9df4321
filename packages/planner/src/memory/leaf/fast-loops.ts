// Loops that give what a plain Loop would, but hand whole lists to the kernels where they can.
import type { Cursor } from "./cursor.js";
import { multiplyInto, scatter, sumOfMarks, sumOfProducts } from "./kernels.js";
import { Loop, type LoopContext, type LoopParts, STEADY_HANDICAP } from "./loop.js";
import { VectorSink } from "./sinks.js";

/** The fastest kind of loop that can do the job. */
export function loopFor(context: LoopContext, parts: LoopParts): Loop {
  const { sources, conditions, inner, sink } = parts;
  if (context.arithmetic.isGreatest || parts.tests.length > conditions.length) return new Loop(context, parts);
  if (!inner && conditions.every(({ operator }) => operator === "!=")) return new InnermostLoop(context, parts);
  const [matrix, ...others] = sources.map(({ cursor }) => cursor).filter(({ child }) => child !== undefined);
  const isProduct = sources.length === 2 && others.length === 0 && conditions.length === 0 && !sink;
  if (isProduct && matrix?.child?.isPlain && inner instanceof InnermostLoop && inner.unequal.length === 0) {
    return new ProductLoop(context, parts, matrix, inner);
  }
  return new Loop(context, parts);
}

/** The last loop, where it checks nothing but `!=`. */
class InnermostLoop extends Loop {
  /** The outer variables whose values it skips. */
  readonly unequal: readonly number[];
  private readonly probed: Float64Array[] = [];

  constructor(context: LoopContext, parts: LoopParts) {
    super(context, parts);
    this.unequal = parts.conditions.map(({ left, right }) => (left === parts.variable ? right : left));
  }

  override run(weight: number): number {
    const leader = this.chooseLeader();
    const { start, end } = leader;
    if (!leader.isPlain) return this.walk(leader, start, end, weight);
    if (this.unequal.length === 0) return this.runOver(leader, start, end, weight);
    return this.runAround(0, leader, start, end, weight);
  }

  /** Cuts the skipped values out of the list, which leaves pieces with nothing to check. */
  private runAround(skipped: number, leader: Cursor, start: number, end: number, weight: number): number {
    if (skipped === this.unequal.length) return this.runOver(leader, start, end, weight);
    const cut = leader.positionOf(this.context.binding[this.unequal[skipped]!]!, start, end);
    const before = this.runAround(skipped + 1, leader, start, cut, weight);
    return cut === end ? before : before + this.runAround(skipped + 1, leader, cut + 1, end, weight);
  }

  private runOver(leader: Cursor, start: number, end: number, weight: number): number {
    const { cursors, sink } = this;
    const length = end - start;
    if (cursors.length === 1 && sink === undefined) return this.tried(1, length, length);
    if (cursors.length === 1 && sink instanceof VectorSink) {
      scatter(leader.keys, start, end, weight, sink.keeps, sink.cursor);
      return this.tried(length, length, length);
    }
    if (sink !== undefined || this.context.exists) return this.walk(leader, start, end, weight);
    if (cursors.length === 2) {
      const { isMarked, marks } = cursors[0] === leader ? cursors[1]! : cursors[0]!;
      if (isMarked) return this.tried(length, length, sumOfMarks(leader.keys, start, end, marks));
    } else if (this.gatherMarks(leader)) {
      return this.tried(length, length, sumOfProducts(leader.keys, start, end, this.probed));
    }
    return this.walk(leader, start, end, weight);
  }

  /** Whether all other sources are marked. Products of weights could outgrow a double, so only one may have any. */
  private gatherMarks(leader: Cursor): boolean {
    let [count, weighted] = [0, 0];
    for (const cursor of this.cursors) {
      if (cursor === leader) continue;
      if (!cursor.isMarked || (!cursor.isPlain && ++weighted > 1)) return false;
      this.probed[count++] = cursor.marks;
    }
    return true;
  }
}

/** This loop and the innermost as one: a vector times a binary relation, which is the matrix. */
class ProductLoop extends Loop {
  constructor(
    context: LoopContext,
    parts: LoopParts,
    private readonly matrix: Cursor,
    private readonly innermost: Loop,
  ) {
    super(context, parts);
  }

  override run(weight: number): number {
    const { matrix, innermost } = this;
    const { sink, cursors } = innermost;
    const vector = this.chooseLeader();
    const length = vector.end - vector.start;
    if (vector === matrix || !matrix.isMarked) return this.walk(vector, vector.start, vector.end, weight);
    if (cursors.length === 1 && sink instanceof VectorSink) {
      const steps = multiplyInto(vector, matrix, weight, sink.keeps, sink.cursor, this.context.arithmetic);
      return this.tried(length, length, innermost.tried(steps, steps, steps));
    }
    if (cursors.length === 2 && sink === undefined) {
      const other = cursors[0] === matrix.child ? cursors[1]! : cursors[0]!;
      other.expect(length);
      if (other.isMarked) return this.sumAgainst(vector, other);
    }
    return this.walk(vector, vector.start, vector.end, weight);
  }

  /** The product, summed over the keys of the innermost loop's other source. */
  private sumAgainst(vector: Cursor, other: Cursor): number {
    const { exists, arithmetic } = this.context;
    const { keys, start, end } = vector;
    const { marks } = other;
    const rowOf = this.matrix.marks;
    const starts = this.matrix.starts!;
    const columns = this.matrix.child!.keys;
    const longestRow = STEADY_HANDICAP * (other.end - other.start);
    let total = 0;
    let steps = 0;
    let at = start;
    for (; at < end && !(exists && total > 0); at++) {
      const row = rowOf[keys[at]!]! | 0;
      if (row === 0) continue;
      const from = starts[row - 1]!;
      const to = starts[row]!;
      if (to - from > longestRow) total += this.visit(vector, keys[at]!, vector.entryAt(at), 1);
      else {
        total += arithmetic.times(vector.entryAt(at), sumOfMarks(columns, from, to, marks));
        steps += to - from;
      }
    }
    return this.tried(at - start, at - start, this.innermost.tried(steps, steps, exists ? Math.min(1, total) : total));
  }
}
