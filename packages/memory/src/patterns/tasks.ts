import type { Meter } from "#planner";
import type { AnyTask, Runner, Task } from "../threads/task.js";
import { type ExactCount, PAUSED, plus } from "./counts.js";
import { Machine } from "./machine.js";
import type { GraphData, SearchPlan } from "./plan.js";

const MOST_CHUNKS = 256;
// About what a row takes in the arrays of `Found`, besides its vertices.
const BYTES_PER_ROW = 16;

export interface SearchInput {
  readonly data: GraphData;
  readonly plan: SearchPlan;
  readonly shown: readonly number[];
  /** So many rows are enough, or where nothing is shown, such a count. */
  readonly limit: number;
}

/** The vertices of the shown variables, row after row, and each row's count. */
export interface Found {
  readonly vertices: number[];
  readonly counts: ExactCount[];
}

/** Chunk i has every so-manyth vertex of the outermost loop from the i-th on, so each has its share of hubs. */
export class SearchRunner implements Runner<Found> {
  readonly chunks: number;
  private readonly machine: Machine;
  private readonly roots: readonly number[];
  private readonly found: Found = { vertices: [], counts: [] };
  private total: ExactCount = 0;

  constructor(
    private readonly input: SearchInput,
    private readonly meter: Meter,
  ) {
    this.machine = new Machine(input.data, input.plan, input.plan.shows ? undefined : input.limit);
    meter.hold(this.machine.bytes);
    this.roots = this.machine.roots();
    this.chunks = Math.max(1, Math.min(MOST_CHUNKS, this.roots.length));
  }

  async run(chunk: number): Promise<boolean> {
    const { machine, meter, roots } = this;
    const own: number[] = [];
    for (let at = chunk; at < roots.length; at += this.chunks) own.push(roots[at]!);
    machine.open(own);
    for (let isPaused = true; isPaused; ) {
      const rows = this.found.counts.length;
      isPaused = this.runTurn();
      meter.spend(machine.takeSteps());
      meter.hold((this.found.counts.length - rows) * (BYTES_PER_ROW + 8 * this.input.shown.length));
      if (isPaused) await meter.deadline.pause();
    }
    return this.total >= this.input.limit;
  }

  finish(): Found {
    this.meter.release(this.machine.bytes);
    return this.found;
  }

  /** Gives true if the chunk has more to do. */
  private runTurn(): boolean {
    const { machine, found } = this;
    const { shown, limit, plan } = this.input;
    while (this.total < limit) {
      const count = machine.next();
      if (count === 0 || count === PAUSED) return count === PAUSED;
      for (const variable of shown) found.vertices.push(machine.state.vertices[variable]!);
      found.counts.push(count);
      this.total = plus(this.total, plan.shows ? 1 : count);
    }
    return false;
  }
}

export const SEARCH: Task<SearchInput, Found> = {
  name: "pattern search",
  start: (input, meter) => new SearchRunner(input, meter),
};

export const PATTERN_TASKS: readonly AnyTask[] = [SEARCH];
