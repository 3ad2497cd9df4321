import { setOf, type VertexSet } from "#hypergraph";
import type { Row } from "#planner";
import type { TalliedLeaf } from "../aggregate/tally.js";
import { share } from "../threads/share.js";
import { PAUSED } from "./counts.js";
import type { Graph } from "./graph.js";
import { GroupCounts } from "./group-counts.js";
import { Machine } from "./machine.js";
import type { SearchPlan } from "./plan.js";
import { type Found, SEARCH, SearchRunner } from "./tasks.js";
import type { Ties } from "./ties.js";

const LARGEST_BATCH = 1024;

/** A leaf with `answers` stores none. It searches while they are read. */
export interface SearchingLeaf extends TalliedLeaf {
  answers?(columns: readonly number[]): Iterable<Row[]>;
}

/** Runs the plans for a pattern, for each kind of delivery. */
export class PlannedSearch {
  private readonly shown: readonly number[];
  private readonly bags: readonly VertexSet[];

  /** So many rows are enough, or where nothing is shown, so many assignments. */
  constructor(
    private readonly graph: Graph,
    private readonly ties: Ties,
    private readonly plans: readonly SearchPlan[],
    private readonly limit: number,
  ) {
    this.shown = ties.variables.filter((variable) => ties.pattern.roles[variable] === "shown");
    this.bags = [setOf(ties.variables)];
  }

  async count(divisor: bigint): Promise<SearchingLeaf> {
    let total = 0n;
    for (const plan of this.plans) {
      if (total >= this.limit) break;
      for (const { counts } of await this.run(plan)) for (const count of counts) total += BigInt(count) * plan.factor;
    }
    const isBoolean = !this.ties.pattern.roles.includes("counted");
    return { bags: this.bags, count: isBoolean && total > 0n ? 1n : total / divisor, stored: [] };
  }

  async tally(divisor: bigint): Promise<SearchingLeaf> {
    const { shown, graph } = this;
    const { meter } = graph.memory;
    const groups = new GroupCounts(graph.memory, shown);
    if (shown.length === 0) groups.add([], (await this.count(1n)).count);
    for (const plan of shown.length > 0 ? this.plans : []) {
      for (const { vertices, counts } of await this.run(plan)) {
        for (const [row, count] of counts.entries()) {
          const ids = shown.map((_, at) => graph.ids[vertices[row * shown.length + at]!]!);
          groups.add(ids, BigInt(count) * plan.factor);
          if (meter.isPauseDue()) await meter.deadline.pause();
        }
      }
    }
    return groups.toLeaf(this.bags, divisor);
  }

  /** Its count is only whether there may be an answer, since nothing is looked for until one is read. */
  async list(): Promise<SearchingLeaf> {
    const answers = (columns: readonly number[]) => ({ [Symbol.iterator]: () => this.batches(columns) });
    return { bags: this.bags, count: 1n, stored: [], answers };
  }

  private async run(plan: SearchPlan): Promise<Found[]> {
    const { meter } = this.graph.memory;

    const limit = Math.ceil(this.limit / (plan.shows ? 1 : Number(plan.factor)));
    const input = { data: this.ties.data, plan, shown: this.shown, limit };
    const runner = new SearchRunner(input, meter);
    const { chunks } = runner;
    meter.swept(0);
    const own = {
      run: async (chunk: number) => (await runner.run(chunk)) || !meter.swept((chunk + 1) / chunks),
      finish: () => runner.finish(),
    };
    return share(meter, { task: SEARCH, chunks, input: () => input, own });
  }

  /** The batches start at one answer. An empty one lets the reader give the event loop a turn. */
  private *batches(columns: readonly number[]): Generator<Row[]> {
    const { meter } = this.graph.memory;
    let size = 1;
    for (const plan of this.plans) {
      const machine = new Machine(this.ties.data, plan);
      meter.hold(machine.bytes);
      try {
        machine.open();
        for (let hasMore = true; hasMore; ) {
          const batch: Row[] = [];
          hasMore = this.fill(batch, size, machine, columns);
          meter.spend(machine.takeSteps());
          if (batch.length === size) size = Math.min(2 * size, LARGEST_BATCH);
          yield batch;
        }
      } finally {
        meter.release(machine.bytes);
      }
    }
  }

  /** Gives false at the end of the search. */
  private fill(batch: Row[], size: number, machine: Machine, columns: readonly number[]): boolean {
    const { ids, memory } = this.graph;
    const { vertices } = machine.state;
    while (batch.length < size) {
      const count = machine.next();
      if (count === 0 || count === PAUSED) return count === PAUSED;
      const row: Row = new Array(columns.length);
      for (let at = 0; at < columns.length; at++) row[at] = memory.values[ids[vertices[columns[at]!]!]!]!;
      batch.push(row);
    }
    return true;
  }
}
