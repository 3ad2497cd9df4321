import { verticesOf } from "./bitmaps.js";
import { type ExactCount, SEARCH_PAUSED, times } from "./counts.js";
import { LiveSet } from "./live-set.js";
import { VertexLoop } from "./loop.js";
import type { GraphData, SearchPlan } from "./plan.js";
import type { Span } from "./sparse-set.js";
import { State } from "./state.js";

/** A plan, ready to run. It is an odometer over the loops of the shown variables. */
export class Machine {
  readonly state: State;
  readonly spine: readonly VertexLoop[];
  /** The most bytes that it comes to hold. */
  readonly bytes: number;
  /** The product of the parts' counts, outside each loop of the spine. */
  private readonly weights: ExactCount[] = [1];
  private depth = -1;

  constructor(
    data: GraphData,
    private readonly plan: SearchPlan,
    limit = Number.POSITIVE_INFINITY,
  ) {
    this.state = new State(data);
    const sets: LiveSet[] = [];
    for (const set of plan.sets) sets.push(new LiveSet(this.state, set, sets[set.base]));
    this.spine = plan.spine.map((loop) => new VertexLoop(this.state, loop, sets, limit));
    this.bytes = Math.ceil(sets.reduce((sum, { bytes }) => sum + bytes, 0));
  }

  /** The vertices of the outermost loop. */
  roots(): number[] {
    const { set } = this.spine[0]!;
    set.refresh();
    return verticesOf(set.words, set.bits, set.from, set.to);
  }

  /** Starts on these vertices of the outermost loop, or on all. */
  open(roots?: readonly number[]): void {
    this.spine[0]!.open(roots && spanOf(roots));
    this.depth = 0;
  }

  /** Gives the shown variables their next vertices, and the count for those; or 0 at the end, or PAUSED. */
  next(): ExactCount {
    const { spine, weights } = this;
    while (this.depth >= 0) {
      const loop = spine[this.depth]!;
      const count = this.plan.shows ? loop.next() : loop.count();
      if (count === SEARCH_PAUSED) return SEARCH_PAUSED;
      const weight = times(weights[this.depth]!, count);
      const isLast = this.depth === spine.length - 1;
      if (count === 0 || !this.plan.shows) this.depth--;
      if (count === 0) continue;
      if (isLast) return weight;
      weights[++this.depth] = weight;
      spine[this.depth]!.open();
    }
    return 0;
  }

  /** The steps since this was last asked. */
  takeSteps(): number {
    const { steps } = this.state;
    this.state.steps = 0;
    return steps;
  }
}

function spanOf(vertices: readonly number[]): Span {
  const words = new Int32Array(vertices.length);
  const bits = new Int32Array(vertices.length);
  for (let at = 0; at < vertices.length; at++) {
    words[at] = vertices[at]! >>> 5;
    bits[at] = 1 << vertices[at]!;
  }
  return { words, bits, from: 0, to: vertices.length };
}
