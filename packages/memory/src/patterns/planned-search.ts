import { setOf, type VertexSet } from "#hypergraph";
import { BLOCK_ROWS, RowBlock, type TupleBlock } from "#values";
import { drive } from "../driver/driver.js";
import type { MemoryLeaf } from "../leaf/finish.js";
import { newPositions } from "../pipeline/stage.js";
import { tuplesInRows } from "../pipeline/tuple-source.js";
import type { Columns } from "../relations/columns.js";
import { attributeIn } from "../relations/rows.js";
import { type ExactCount, SEARCH_PAUSED } from "./counts.js";
import type { Graph } from "./graph.js";
import { GroupCounts } from "./group-counts.js";
import { Machine } from "./machine.js";
import type { SearchPlan } from "./plan.js";
import { SEARCH_TASK, SearchRunner } from "./tasks.js";
import type { Ties } from "./ties.js";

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

  async count(divisor: bigint): Promise<MemoryLeaf> {
    let total = 0n;
    for (const plan of this.plans) {
      if (total >= this.limit) break;
      for (const { count } of await this.run(plan)) total += BigInt(count) * plan.factor;
    }
    const isBoolean = !this.ties.pattern.roles.includes("counted");
    return { bags: this.bags, count: isBoolean && total > 0n ? 1n : total / divisor };
  }

  async tally(divisor: bigint): Promise<MemoryLeaf> {
    const { shown, graph } = this;
    const { meter } = graph.memory;
    const groups = new GroupCounts(graph.memory, shown, this.attributeOf);
    if (shown.length === 0) groups.add([], (await this.count(1n)).count);
    for (const plan of shown.length > 0 ? this.plans : []) {
      for (const { vertices, count } of await this.run(plan)) {
        groups.add(
          vertices.map((vertex) => graph.ids[vertex]!),
          BigInt(count) * plan.factor,
        );
        if (meter.isPauseDue()) await meter.deadline.pause();
      }
    }
    return groups.toLeaf(this.bags, divisor);
  }

  /** Its count is only whether there may be an answer, since nothing is looked for until one is read. */
  async list(): Promise<MemoryLeaf> {
    const columns = this.shown.map(newPositions);
    const attributeOf = (variable: number) =>
      this.attributeOf(variable).withIds(columns[this.shown.indexOf(variable)]!);
    const answers = tuplesInRows(attributeOf, this.graph.size, () => this.blocks(columns));
    return { bags: this.bags, count: 1n, answers };
  }

  private readonly attributeOf = (variable: number) => attributeIn(this.ties.pattern.relations, variable);

  /** What the search finds, in the order of its morsels. */
  private async run(plan: SearchPlan): Promise<{ vertices: number[]; count: ExactCount }[]> {
    const { shown, graph } = this;
    const limit = Math.ceil(this.limit / (plan.shows ? 1 : Number(plan.factor)));
    const input = { data: this.ties.data, plan, shown, limit };
    const own = new SearchRunner(input, graph.memory.meter);
    const job = { task: SEARCH_TASK, morsels: own.morsels, input: () => input, own, isSampled: true };
    const { parts, found } = await drive(graph.memory.meter, job, limit);
    const rows = parts.flatMap(({ vertices, counts, morsels }) =>
      counts.map((count, row) => ({
        count,
        morsel: morsels[row]!,
        vertices: vertices.slice(row * shown.length, (row + 1) * shown.length),
      })),
    );
    return rows.filter(({ morsel }) => morsel < found.length).sort((a, b) => a.morsel - b.morsel);
  }

  /** The blocks start at one answer. An empty one lets the reader give the event loop a turn. */
  private *blocks(columns: Columns): Generator<TupleBlock> {
    const { meter } = this.graph.memory;
    const block = new RowBlock();
    let size = 1;
    for (const plan of this.plans) {
      const machine = new Machine(this.ties.data, plan);
      meter.hold(machine.bytes);
      try {
        machine.open();
        for (let found: ExactCount = 1; found !== 0; ) {
          let count = 0;
          for (found = machine.next(); found !== 0 && found !== SEARCH_PAUSED; found = machine.next()) {
            for (let at = 0; at < columns.length; at++)
              columns[at]![count] = this.graph.ids[machine.state.vertices[this.shown[at]!]!]!;
            if (++count === size) break;
          }
          meter.spend(machine.takeSteps());
          if (count === size) size = Math.min(2 * size, BLOCK_ROWS);
          yield block.fill(0, count);
        }
      } finally {
        meter.release(machine.bytes);
      }
    }
  }
}
