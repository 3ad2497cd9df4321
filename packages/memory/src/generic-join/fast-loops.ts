// Loops that give what a plain Loop would, but hand whole lists to the kernels where they can.

import { LEAST_SEARCHED, MOST_CACHED, STEADY_HANDICAP } from "../driver/thresholds.js";
import { firstFrom } from "../relations/columns.js";
import type { Cursor } from "./cursor.js";
import { addProductsTo, addTo, dot, dotAll, prefetchRows, sumOf } from "./kernels.js";
import { Loop, type LoopContext, type LoopParts } from "./loop.js";
import { type Lookahead, RangeTree } from "./range-tree.js";
import { VectorSink } from "./sinks.js";

/** The fastest kind of loop that can do the job. */
export function loopFor(context: LoopContext, parts: LoopParts): Loop {
  const { cursors, bounds, lookahead, streams, inner, sink } = parts;
  if (streams.length > 0) return new Loop(context, parts);
  if (!inner) return new InnermostLoop(context, parts);
  if (!(inner instanceof InnermostLoop) || sink || bounds.unequal.length + inner.parts.bounds.unequal.length > 0) {
    return new Loop(context, parts);
  }
  const last = inner.parts;
  if (lookahead?.bounds === last.bounds && cursors.length + last.cursors.length === 2 && !last.sink) {
    return new BoxLoop(context, parts, lookahead);
  }
  const [matrix, ...others] = cursors.filter(({ child }) => child !== undefined);
  const isProduct = cursors.length === 2 && others.length === 0 && !bounds.isRange && !last.bounds.isRange;
  if (isProduct && matrix && last.cursors.includes(matrix.child!))
    return new ProductLoop(context, parts, matrix, inner);
  return new Loop(context, parts);
}

/** The last loop, where it checks nothing but comparisons. */
class InnermostLoop extends Loop {
  private tree: RangeTree | undefined;

  override run(weight: number): number {
    const { bounds } = this.parts;
    const leader = this.chooseLeader();
    const { from, to } = bounds;
    if (bounds.unequal.length === 0 && !bounds.isRange) return this.runOver(leader, from, to, weight);
    return leader.isVector ? this.walk(leader, from, to, weight, 0) : this.runAround(0, leader, from, to, weight);
  }

  override discard(): void {
    this.tree?.discard();
  }

  /** Cuts the skipped values out of the list, which leaves pieces with nothing to check. */
  private runAround(skipped: number, leader: Cursor, start: number, end: number, weight: number): number {
    const { unequal } = this.parts.bounds;
    if (skipped === unequal.length) return this.runOver(leader, start, end, weight);
    const key = this.context.binding[unequal[skipped]!]!;
    const cut = firstFrom(leader.keys, start, end, key);
    if (cut === end || leader.keys[cut] !== key) return this.runAround(skipped + 1, leader, start, end, weight);
    const before = this.runAround(skipped + 1, leader, start, cut, weight);
    return before + this.runAround(skipped + 1, leader, cut + 1, end, weight);
  }

  private runOver(leader: Cursor, start: number, end: number, weight: number): number {
    const { cursors, sink, exists, bounds } = this.parts;
    const { semiring } = this.context;
    const length = end - start;
    if (cursors.length === 1 && sink === undefined) {
      if (leader.isPlain || leader.isVector || length < LEAST_SEARCHED) {
        return this.tried(leader.isPlain ? 1 : length, length, sumOf(leader, start, end));
      }
      this.tree ??= new RangeTree(leader);
      return this.tried(1, length, this.tree.total(start, end, bounds));
    }
    if (cursors.length === 1 && sink instanceof VectorSink && weight !== 0) {
      addTo(sink.cursor, leader, start, end, weight, semiring);
      return this.tried(length, length, length);
    }
    const other = cursors[0] === leader ? cursors[cursors.length - 1]! : cursors[0]!;
    if (cursors.length === 2 && sink instanceof VectorSink && other.isMarked) {
      addProductsTo(sink.cursor, leader, start, end, other, weight, semiring);
      return this.tried(length, length, length);
    }
    if (sink === undefined && !exists && areMarked(cursors, leader)) {
      if (cursors.length > 2) return this.tried(length, length, dotAll(leader, start, end, cursors, semiring));
      return this.tried(length, length, dot(leader, start, end, other, semiring));
    }
    return this.walk(leader, start, end, weight, 0);
  }
}

function areMarked(cursors: readonly Cursor[], leader: Cursor): boolean {
  for (let at = 0; at < cursors.length; at++) if (cursors[at] !== leader && !cursors[at]!.isMarked) return false;
  return true;
}

/** This loop and the innermost as one, where both only count the tuples of one input within bounds. */
class BoxLoop extends Loop {
  constructor(
    context: LoopContext,
    parts: LoopParts,
    private readonly lookahead: Lookahead,
  ) {
    super(context, parts);
  }

  override run(): number {
    this.chooseLeader();
    this.lookahead.bounds.update(this.context.binding);
    return this.tried(1, 1, this.lookahead.total(this.parts.bounds.from, this.parts.bounds.to));
  }
}

/** This loop and the innermost as one: a vector times a binary relation, which is the matrix. */
class ProductLoop extends Loop {
  prefetched = 0;

  constructor(
    context: LoopContext,
    parts: LoopParts,
    private readonly matrix: Cursor,
    private readonly innermost: Loop,
  ) {
    super(context, parts);
  }

  override run(weight: number): number {
    const { matrix } = this;
    const { sink, cursors } = this.innermost.parts;
    const vector = this.chooseLeader();
    if (vector !== matrix && matrix.isMarked) {
      if (matrix.child!.keys.length > MOST_CACHED && !this.parts.exists) this.prefetched = prefetchRows(vector, matrix);
      if (cursors.length === 1 && sink instanceof VectorSink) return this.multiplyInto(sink.cursor, vector, weight);
      if (cursors.length === 2 && sink === undefined) {
        const other = cursors[0] === matrix.child ? cursors[1]! : cursors[0]!;
        other.expect(vector.end - vector.start);
        if (other.isMarked) return this.sumAgainst(other, vector);
      }
    }
    return this.walk(vector, vector.start, vector.end, weight, 0);
  }

  /** Adds the product to the innermost loop's sink. */
  private multiplyInto(target: Cursor, vector: Cursor, weight: number): number {
    const { semiring } = this.context;
    const { keys, start, end } = vector;
    const { rows } = this.matrix;
    const starts = this.matrix.starts!;
    const columns = this.matrix.child!;
    let steps = 0;
    for (let at = start; at < end; at++) {
      const row = rows[keys[at]!]!;
      if (row === 0) continue;
      const product = semiring.times(weight, vector.entryAt(at));
      if (product === 0) continue;
      addTo(target, columns, starts[row - 1]!, starts[row]!, product, semiring);
      steps += starts[row]! - starts[row - 1]!;
    }
    return this.tried(end - start, end - start, this.innermost.tried(steps, steps, steps));
  }

  /** The product, summed over the keys of the innermost loop's other list. */
  private sumAgainst(other: Cursor, vector: Cursor): number {
    const { semiring } = this.context;
    const { exists } = this.parts;
    const { keys, start, end } = vector;
    const { rows } = this.matrix;
    const starts = this.matrix.starts!;
    const columns = this.matrix.child!;
    const longestRow = STEADY_HANDICAP * (other.end - other.start);
    let total = 0;
    let steps = 0;
    let at = start;
    for (; at < end && !(exists && total > 0); at++) {
      const row = rows[keys[at]!]!;
      if (row === 0) continue;
      const from = starts[row - 1]!;
      const to = starts[row]!;
      if (to - from > longestRow) total += this.visit(vector, at, 1);
      else {
        total += semiring.times(vector.entryAt(at), dot(columns, from, to, other, semiring));
        steps += to - from;
      }
    }
    return this.tried(at - start, at - start, this.innermost.tried(steps, steps, total));
  }
}
