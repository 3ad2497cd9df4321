import { allAtomsOf, checkedQuery, indexOfName, type Query, withParameters } from "#hypergraph";
import { overBranches } from "../compose/branches.js";
import { withComputedKeys } from "../compose/keys.js";
import { overProjections } from "../compose/projections.js";
import type { View } from "../compose/view.js";
import type { RunOptions } from "../contract/engine.js";
import { gaveUp, unlessOutOfRoom } from "../contract/gave-up.js";
import type { Meter } from "../contract/meter.js";
import type { Leaf, Relation, Selected, Store } from "../contract/store.js";
import { Trace } from "../jaguar/trace.js";
import { withMatch } from "../patterns/match.js";
import { isBareCount } from "../problem/select-list.js";
import { BlockRun } from "./block-run.js";
import { type PlanRequest, planOf, type QueryPlan, type ResultUse } from "./plan.js";
import type { PlanCache } from "./plan-cache.js";

/** One query in one store: its plan, the tables that it makes first, and the run of its last block. */
export class Execution<R extends Relation = Relation, L extends Leaf = Leaf> {
  readonly trace = new Trace();
  /** The runs whose widths bound this one. A block that only merges the rows of others is none of them. */
  readonly blocks: BlockRun<R, L>[] = [];
  private views = 0;

  constructor(
    readonly store: Store<R, L>,
    readonly meter: Meter,
    private readonly options: RunOptions,
    private readonly plans?: PlanCache,
  ) {}

  /** Does all that must come before the last block. */
  async prepare(given: Query, reading: ResultUse): Promise<BlockRun<R, L>> {
    const { store, options, plans, trace } = this;
    const request = { reading, algorithm: options.algorithm, limit: options.limit };
    const cached = plans?.get(given, request, options);
    if (cached) return this.blocks[this.blocks.push(this.runOf(cached, trace)) - 1] as BlockRun<R, L>;
    const block = await this.blockOf(await this.spelledOut(given), request, trace, this.blocks);
    if (this.views === 0) await plans?.put(store, given, request, options, block.plan);
    return block;
  }

  /** The query that a run answers: checked, with its parameters filled in, and with its `match` spelled out. */
  spelledOut(given: Query): Promise<Query> {
    const { parameters, match } = this.options;
    return withMatch(this.store, withParameters(checkedQuery(given), parameters), match, this.meter.deadline);
  }

  /** The query with a column for each computed value that it joins on. */
  withKeys(query: Query): Promise<Query> {
    return withComputedKeys(this.store, query, (view) => this.define(view, query, [], []));
  }

  private async blockOf(
    written: Query,
    request: PlanRequest,
    trace: Trace,
    noted: BlockRun<R, L>[],
  ): Promise<BlockRun<R, L>> {
    const { store } = this;
    const [traces, blocks]: [Trace[], BlockRun<R, L>[]] = [[], []];
    const query = await this.withKeys(written);
    const define = (view: View) => this.define(view, query, traces, blocks);
    const composing = async () => (await overProjections(store, query, define)) ?? overBranches(store, query, define);
    // One block is slower, but stores no rows.
    const last = await unlessOutOfRoom(composing());
    if (!last || gaveUp(last)) {
      const block = this.runOf(await planOf(store, query, request), trace);
      noted.push(block);
      return block;
    }
    trace.sum(traces);
    noted.push(...blocks);
    const isTotal = request.reading === "count" && query.select && isBareCount(query.select);
    return this.runOf(await planOf(store, last, isTotal ? { reading: "total" } : request), new Trace());
  }

  /** No atom of the query that will use the view has its name. */
  private async define(
    { stem, parts, notes }: View,
    user: Query,
    traces: Trace[],
    noted: BlockRun<R, L>[],
  ): Promise<string | undefined> {
    const taken = allAtomsOf(user).map(({ relation }) => relation);
    let name: string;
    do name = `${stem} #${++this.views}`;
    while (indexOfName(taken, name) >= 0);
    const selected: Selected<L>[] = [];
    for (const part of parts) {
      const trace = new Trace();
      traces.push(trace);
      const rows = await (
        await this.blockOf(part, { reading: "table", algorithm: this.options.algorithm }, trace, noted)
      ).selected();
      if (rows.leaves.length > 0) selected.push(rows);
    }
    if (selected.length === 0) return undefined;
    await this.store.define(name, selected, notes);
    return name;
  }

  private runOf(plan: QueryPlan, trace: Trace): BlockRun<R, L> {
    return new BlockRun({ store: this.store, meter: this.meter, trace }, plan, this.options.epsilon);
  }
}
