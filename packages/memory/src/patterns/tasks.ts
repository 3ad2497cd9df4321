import type { Meter } from "#planner";
import type { Progressing, Runner, Task } from "../driver/task.js";
import { type ExactCount, plus, SEARCH_PAUSED } from "./counts.js";
import { Machine } from "./machine.js";
import type { GraphData, SearchPlan } from "./plan.js";

const MOST_MORSELS = 256;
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
  /** The morsel in which each was found. */
  readonly morsels: number[];
}

/** Morsel i has every so-manyth vertex of the outermost loop from the i-th on, so each has its share of hubs. */
export class SearchRunner implements Runner<Found> {
  readonly morsels: number;
  private readonly machine: Machine;
  private readonly roots: readonly number[];
  private readonly found: Found = { vertices: [], counts: [], morsels: [] };
  /** Of the present morsel. */
  private total: ExactCount = 0;
  private morsel = 0;

  constructor(
    private readonly input: SearchInput,
    private readonly meter: Meter,
  ) {
    this.machine = new Machine(input.data, input.plan, input.plan.shows ? undefined : input.limit);
    meter.hold(this.machine.bytes);
    this.roots = this.machine.roots();
    this.morsels = Math.max(1, Math.min(MOST_MORSELS, this.roots.length));
  }

  *run(morsel: number): Progressing {
    const { machine, meter, roots } = this;
    const own: number[] = [];
    for (let at = morsel; at < roots.length; at += this.morsels) own.push(roots[at]!);
    machine.open(own);
    [this.total, this.morsel] = [0, morsel];
    for (;;) {
      const rows = this.found.counts.length;
      const isPaused = this.runTurn();
      meter.spend(machine.takeSteps());
      meter.hold((this.found.counts.length - rows) * (BYTES_PER_ROW + 8 * this.input.shown.length));
      if (!isPaused) return Number(this.total);
      yield Number(this.total);
    }
  }

  finish(): Found {
    this.meter.release(this.machine.bytes);
    return this.found;
  }

  /** Gives true if the morsel has more to do. */
  private runTurn(): boolean {
    const { machine, found } = this;
    const { shown, limit, plan } = this.input;
    while (this.total < limit) {
      const count = machine.next();
      if (count === 0 || count === SEARCH_PAUSED) return count === SEARCH_PAUSED;
      for (const variable of shown) found.vertices.push(machine.state.vertices[variable]!);
      found.counts.push(count);
      found.morsels.push(this.morsel);
      this.total = plus(this.total, plan.shows ? 1 : count);
    }
    return false;
  }
}

export const SEARCH_TASK: Task<SearchInput, Found> = {
  name: "pattern search",
  start: (input, meter) => new SearchRunner(input, meter),
};
