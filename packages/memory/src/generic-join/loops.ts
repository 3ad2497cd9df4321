import type { RunMemory } from "../relations/run-memory.js";
import { IdBounds } from "./bounds.js";
import { Cursor } from "./cursor.js";
import { loopFor } from "./fast-loops.js";
import { allLevels, type Level, type List, type Nest } from "./levels.js";
import type { Loop, LoopContext } from "./loop.js";
import { Pauses } from "./pauses.js";
import { Lookahead } from "./range-tree.js";
import type { Semiring } from "./semiring.js";
import { type LoopSink, VectorSink } from "./sinks.js";
import { Submatrix } from "./submatrix.js";

/** The list of the outermost loop that it walks. Its keys are the *anchors*. */
export function anchorList({ levels }: Nest): List {
  return levels[0]!.lists.reduce((best, list) => (list.index!.keys.length < best.index!.keys.length ? list : best));
}

/** A nest, ready to run on one thread, for one anchor at a time. */
export class LoopNest {
  readonly pauses = new Pauses();
  readonly anchors: Cursor;
  private readonly context: LoopContext;
  private readonly outermost: Loop;
  private readonly loops: Loop[] = [];
  private readonly submatrices = new Map<List, Submatrix>();
  private readonly cursors = new Map<List, Cursor>();

  /** `sink` takes the values of the nest's output. Without one, `runAt` gives the count. */
  constructor(
    private readonly memory: RunMemory,
    semiring: Semiring,
    nest: Nest,
    sink: LoopSink | undefined,
  ) {
    const levels = allLevels(nest);
    const binding = new Int32Array(1 + Math.max(...levels.map(({ variable }) => variable)));
    const rounds = new Float64Array(levels.length);
    this.context = { binding, rounds, meter: memory.meter, semiring, pauses: this.pauses };
    for (const { lists } of levels) for (const list of lists) if (list.cut) this.submatrixOf(list);
    this.outermost = this.loopsOf(nest, sink);
    this.anchors = this.cursorOf(anchorList(nest));
  }

  /** Runs the loops for the anchor at a position. After PAUSED, `pauses.resume` goes on. */
  runAt(position: number): number {
    return this.outermost.runAt(this.anchors, position);
  }

  /**
   * Whether a list is marked decides how its loop goes. So that a morsel's work does not depend on those before it, the
   * lists that never move are marked from the start, and all others forget their marks.
   */
  beginMorsel(): void {
    for (const [{ movedAt }, cursor] of this.cursors) {
      if (movedAt >= 0 && !cursor.isVector) cursor.forget();
    }
  }

  /** Call once, before the first of several morsels. */
  markFixedLists(): void {
    for (const [{ movedAt }, cursor] of this.cursors) if (movedAt < 0 && cursor !== this.anchors) cursor.mark();
  }

  /** Frees the scratch arrays, and gives how many values each loop has tried. */
  close(): number[] {
    for (const part of [...this.loops, ...this.cursors.values(), ...this.submatrices.values()]) part.discard();
    this.submatrices.clear();
    this.cursors.clear();
    return this.loops.splice(0).map(({ steps }) => steps);
  }

  /** Gives the outermost loop. */
  private loopsOf({ levels, exists, output }: Nest, sink: LoopSink | undefined): Loop {
    const sinkLevel = levels.findLast(({ variable }) => output.includes(variable));
    let inner: Loop | undefined;
    for (const level of levels.toReversed()) {
      const { variable, depth, lists, conditions } = level;
      inner = loopFor(this.context, {
        variable,
        depth,
        exists,
        cursors: lists.map((list) => this.cursorOf(list)),
        ages: lists.map(({ movedAt }) => depth - movedAt),
        submatrices: lists.flatMap((list) => this.submatrices.get(list) ?? []),
        bounds: new IdBounds(variable, conditions),
        lookahead: inner && this.lookaheadOf(level, levels[levels.indexOf(level) + 1]!, inner),
        streams: level.streams.map((nest) => this.streamOf(nest)),
        inner,
        sink: level === sinkLevel ? sink : undefined,
      });
      this.loops.push(inner);
    }
    return inner!;
  }

  private streamOf(nest: Nest) {
    const vector = nest.vector && new VectorSink(this.cursorOf(nest.vector), nest.output[0]!, this.context.semiring);
    return { loop: this.loopsOf(nest, vector), vector };
  }

  /** For a loop whose list goes on in the next loop, if loops further out bound the values there. */
  private lookaheadOf({ variable, lists }: Level, next: Level, inner: Loop): Lookahead | undefined {
    const parent = lists.find(({ index, child }) => index && child && next.lists.includes(child));
    const known = next.conditions.filter(({ left, right }) => left !== variable && right !== variable);
    const bounds = known.length === next.conditions.length ? inner.parts.bounds : new IdBounds(next.variable, known);
    return parent && bounds.isRange ? new Lookahead(this.cursorOf(parent), bounds) : undefined;
  }

  private submatrixOf(list: List): Submatrix {
    const { matrix, rows, columns } = list.cut!;
    const whole = matrix.cut ? this.submatrixOf(matrix) : this.cursorOf(matrix);
    const submatrix = new Submatrix(whole, this.cursorOf(rows), this.cursorOf(columns), list.movedAt);
    this.submatrices.set(list, submatrix);
    this.cursors.set(list, submatrix.top).set(list.child!, submatrix.top.child!);
    return submatrix;
  }

  private cursorOf(list: List): Cursor {
    const { memory, cursors } = this;
    const { index, child, bound, isPlain = false } = list;
    const cursor =
      cursors.get(list) ??
      (index ? new Cursor(memory, index, bound, child && this.cursorOf(child)) : Cursor.vector(memory, bound, isPlain));
    cursors.set(list, cursor);
    return cursor;
  }
}
