import { BATCH_DISCOUNT } from "../driver/thresholds.js";
import { lowestBit, popCount } from "./bitmaps.js";
import type { LiveSet } from "./live-set.js";
import { VertexLoop } from "./loop.js";
import type { Machine } from "./machine.js";

// A sample is not split among vertices that would each get fewer steps than this.
const LEAST_STEPS_PER_VERTEX = 150;
// Each stratum has this many times the vertices of the one above it.
const STRATUM_RATIO = 4;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** What a search, or a part of it, would come to. */
export interface SearchForecast {
  cost: number;
  /** Assignments of the counted variables. */
  count: number;
  /** Assignments of the shown ones. */
  rows: number;
}

/** Knuth's estimator: runs each loop for some of its vertices, and scales up. It takes about `steps` steps. */
export function forecast(machine: Machine, steps: number, seed: number): SearchForecast {
  return new Sampler(machine, (seed * Math.SQRT2) % 1).loop(machine.spine[0]!, 1, steps);
}

class Sampler {
  constructor(
    private readonly machine: Machine,
    private phase: number,
  ) {}

  /** `inner` is the position in the spine of the loop that comes inside this one, if any does. */
  loop(loop: VertexLoop, inner: number, steps: number): SearchForecast {
    const { state } = this.machine;
    const total = { cost: 0, count: 0, rows: 0 };
    loop.set.refresh();
    const size = loop.set.size();
    const end = state.steps + steps;
    // A few vertices of high degree may hold most of the cost, so they have strata of their own.
    const affordable = Math.floor(breadthFor(steps));
    const strata = Math.max(1, Math.min(affordable, Math.ceil(Math.log(size) / Math.log(STRATUM_RATIO)) + 1));
    const startOf = (stratum: number) =>
      stratum === 0 ? 0 : Math.round(size ** ((stratum - 1) / Math.max(1, strata - 1)));
    for (let stratum = 0; stratum < strata; stratum++) {
      const [start, stop] = [startOf(stratum), stratum === strata - 1 ? size : startOf(stratum + 1)];
      if (start < stop) this.stratum(loop, inner, start, stop, (end - state.steps) / (strata - stratum), total);
    }
    if (!loop.plan.exists) return total;
    return { cost: total.cost / Math.max(1, total.count), count: Math.min(1, total.count), rows: 0 };
  }

  /** Adds the forecast for the vertices from `start` up to `stop`, counted from the highest. */
  private stratum(
    loop: VertexLoop,
    inner: number,
    start: number,
    stop: number,
    steps: number,
    total: SearchForecast,
  ): void {
    const { state } = this.machine;
    const { variable } = loop.plan;
    const size = stop - start;
    const end = state.steps + steps;
    const planned = Math.min(size, Math.ceil(breadthFor(steps)));
    this.phase = (this.phase + GOLDEN_RATIO) % 1;
    const [first, stride] = [Math.floor(this.phase * size), strideFor(size)];
    const sum = { cost: 0, count: 0, rows: 0 };
    let visited = 0;
    do {
      const vertex = vertexAt(loop.set, start + ((first + visited * stride) % size));
      state.charges[variable] = 0;
      if (loop.take(vertex)) this.inside(loop, inner, (end - state.steps) / Math.max(1, planned - visited), sum);
      sum.cost += state.charges[variable]! * (loop.takesBatches ? BATCH_DISCOUNT : 1);
      // Choosing a vertex costs a sample more than it costs the search.
      state.steps += loop.set.to - loop.set.from;
    } while (++visited < size && state.steps < end);
    total.cost += (sum.cost * size) / visited;
    total.count += (sum.count * size) / visited;
    total.rows += (sum.rows * size) / visited;
  }

  private inside({ parts }: VertexLoop, inner: number, steps: number, sum: SearchForecast): void {
    const next = this.machine.spine[inner];
    const share = steps / (parts.filter((part) => part instanceof VertexLoop).length + (next ? 1 : 0));
    let count = 1;
    for (const part of parts) {
      const found =
        part instanceof VertexLoop ? this.loop(part, Infinity, share) : { cost: 0, count: Number(part.count()) };
      sum.cost += found.cost;
      count *= found.count;
      if (count === 0) return;
    }
    const found = next ? this.loop(next, inner + 1, share) : { cost: 0, count: 1, rows: 1 };
    sum.cost += found.cost;
    sum.count += count * found.count;
    sum.rows += Math.min(1, count) * found.rows;
  }
}

/** Among how many to split some steps, so that the loops inside have some left. The steps may be overdrawn. */
function breadthFor(steps: number): number {
  return Math.sqrt(Math.max(1, steps / LEAST_STEPS_PER_VERTEX));
}

/** A step that visits each of `size` positions once, and spreads the first ones evenly. */
function strideFor(size: number): number {
  const divisor = (one: number, other: number): number => (other === 0 ? one : divisor(other, one % other));
  let stride = Math.round(size * GOLDEN_RATIO);
  while (divisor(size, stride) !== 1) stride++;
  return stride;
}

/** The vertex that has `higher` others of the set above it. */
function vertexAt({ words, bits, to }: LiveSet, higher: number): number {
  let [at, left] = [to - 1, higher];
  for (; popCount(bits[at]!) <= left; at--) left -= popCount(bits[at]!);
  let rest = bits[at]!;
  for (let lower = popCount(rest) - 1 - left; lower > 0; lower--) rest &= rest - 1;
  return 32 * words[at]! + lowestBit(rest);
}
