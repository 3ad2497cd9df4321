import {
  allAtomsOf,
  call,
  checkedQuery,
  constant,
  type DerivedTable,
  excerpt,
  InputError,
  indexOfName,
  input,
  type Query,
  withParameters,
} from "#hypergraph";
import { overBranches } from "../compose/branches.js";
import { withComputedKeys } from "../compose/keys.js";
import { overProjections } from "../compose/projections.js";
import { overUnionParts } from "../compose/unions.js";
import { columnsFor, queryOver, type View, variable } from "../compose/view.js";
import type { RunOptions } from "../contract/engine.js";
import { gaveUp, unlessOutOfRoom } from "../contract/gave-up.js";
import type { Meter } from "../contract/meter.js";
import type { Leaf, Relation, Store } from "../contract/store.js";
import { Trace } from "../jaguar/trace.js";
import { withMatch } from "../patterns/match.js";
import { isBareCount } from "../problem/select-list.js";
import { BlockRecord } from "./block-record.js";
import { BlockRun } from "./block-run.js";
import { type PlanRequest, planOf, type QueryPlan, type ResultUse } from "./plan.js";
import type { PlanCache } from "./plan-cache.js";
import { notesOfParts, rowsForTable, writtenRow } from "./table-part.js";

/** One query in one store: the tables that it makes first, and the run of its last block. */
export class Execution<R extends Relation = Relation, L extends Leaf = Leaf> {
  /** Those that have begun, in order. */
  readonly records: BlockRecord<R, L>[] = [];
  /** The derived tables, by name, whether they have been made or not. */
  readonly derived = new Map<string, DerivedTable>();
  private readonly making = new Set<string>();
  /** The derived tables that hold the first stage of a select list. */
  private readonly staged = new Set<string>();
  private taken: readonly string[] = [];
  private views = 0;

  constructor(
    readonly store: Store<R, L>,
    readonly meter: Meter,
    private readonly options: RunOptions,
    private readonly plans?: PlanCache,
  ) {}

  get trace(): Trace {
    const { records } = this;
    if (records.length === 1 && records[0]) return records[0].trace;
    const whole = new Trace();
    if (records.length > 0) whole.sum(records.map(({ trace }) => trace));
    return whole;
  }

  /** The runs of the block that began last. */
  get blocks(): readonly BlockRun<R, L>[] {
    return this.records.at(-1)?.runs ?? [];
  }

  /** Does all that must come before the last block. */
  async prepare(given: Query, reading: ResultUse): Promise<BlockRun<R, L>> {
    const { store, options, plans } = this;
    const request = { reading, algorithm: options.algorithm, limit: options.limit };
    const cached = plans?.get(given, request, options);
    if (cached) {
      const { trace, runs } = this.begin(given);
      return runs[runs.push(this.runOf(cached, trace)) - 1] as BlockRun<R, L>;
    }
    const written = await this.spelledOut(given);
    const { query, trace, runs } = await this.enter(written);
    const block = await this.blockOf(query, requestFor(written, query, request), trace, runs);
    if (this.views === 0 && !written.derived) await plans?.put(store, given, request, options, block.plan);
    return block;
  }

  /** The query that a run answers: checked, with its parameters filled in, and with its `match` spelled out. */
  spelledOut(given: Query): Promise<Query> {
    const { parameters, match } = this.options;
    const query = withParameters(checkedQuery(given), parameters);
    return withMatch(this.store, query, match, this.meter.deadline);
  }

  /** Makes the derived tables that a block reads, and begins it. The record has its query, over those tables. */
  async enter(written: Query, table?: string): Promise<BlockRecord<R, L>> {
    const { derived, ...given } = written;
    for (const each of derived ?? []) this.derived.set(each.name, each);
    if (table === undefined)
      this.taken = [...allAtomsOf(written).map(({ relation }) => relation), ...this.derived.keys()];
    const query = this.overUnion(given);
    for (const { relation } of derived || table ? allAtomsOf(query) : []) await this.make(relation);
    if (this.derived.size > 0) this.store.enter?.(query, table !== undefined);
    return this.begin(query, table);
  }

  /** Makes all of a query's derived tables, and runs nothing else. */
  async makeTables(query: Query): Promise<void> {
    for (const table of query.derived ?? []) this.derived.set(table.name, table);
    this.taken = [...allAtomsOf(query).map(({ relation }) => relation), ...this.derived.keys()];
    for (const { name } of query.derived ?? []) await this.make(name);
  }

  /** The query with a column for each computed value that it joins on. */
  withKeys(query: Query): Promise<Query> {
    return withComputedKeys(this.store, query, (view) => this.define(view, [], []));
  }

  private begin(query: Query, table?: string): BlockRecord<R, L> {
    const record = new BlockRecord<R, L>(query, table, this.meter);
    this.records.push(record);
    return record;
  }

  private overUnion(query: Query): Query {
    const union = this.derived.get(query.atoms[0]?.relation ?? "");
    const staged =
      union && !this.store.hasDefined(union.name) && overUnionParts(query, union, this.nameFor(union.name));
    if (!staged) return query;
    this.derived.set(staged.table.name, staged.table);
    this.staged.add(staged.table.name);
    return staged.query;
  }

  private async make(name: string): Promise<void> {
    const { store } = this;
    const table = this.derived.get(name);
    if (!table || store.hasDefined(name)) return;
    if (this.making.has(name)) throw new InputError(`the derived table ${excerpt(name)} reads itself`, table.place);
    this.making.add(name);
    const { columns, parts, rows = [], numbering, singleWithin, place } = table;
    const plans: QueryPlan[] = [];
    for (const part of parts) {
      const record = await this.enter(part, name);
      const block = await this.blockOf(record.query, this.tableRequest, record.trace, record.runs);
      record.rows = await store.append(name, await rowsForTable(store, block));
      plans.push(block.plan);
      record.end();
    }
    await store.define(name, {
      names: columns,
      notes: notesOfParts(plans, place),
      rows: rows.map(writtenRow),
      numbering,
      isPartial: this.staged.has(name),
    });
    if (singleWithin !== undefined && (await this.repeatsKey(table, singleWithin)))
      throw new InputError("this subquery stands as a value, but gives more than one row", place);
  }

  private async repeatsKey({ name, columns }: DerivedTable, width: number): Promise<boolean> {
    const head = columns.slice(0, width);
    const having = call<string>(">", { kind: "aggregate", name: "count", operands: [] }, constant(1));
    const select = { columns: columnsFor([constant(1)]), groupBy: head.map(input), having, distinct: false, limit: 1 };
    const query = queryOver({ name }, [{ relation: name, columns: head, terms: head.map(variable) }], { head, select });
    this.store.enter?.(query, true);
    return (await this.runOf(await planOf(this.store, query, { reading: "count" }), new Trace()).count()) > 0n;
  }

  private async blockOf(
    written: Query,
    request: PlanRequest,
    trace: Trace,
    noted: BlockRun<R, L>[],
  ): Promise<BlockRun<R, L>> {
    const { store } = this;
    const [traces, runs]: [Trace[], BlockRun<R, L>[]] = [[], []];
    const query = await this.withKeys(written);
    const define = (view: View) => this.define(view, traces, runs);
    const composing = async () => (await overProjections(store, query, define)) ?? overBranches(store, query, define);
    // One block is slower, but stores no rows.
    const last = await unlessOutOfRoom(composing());
    if (!last || gaveUp(last)) {
      const block = this.runOf(await planOf(store, query, request), trace);
      noted.push(block);
      return block;
    }
    trace.sum(traces);
    noted.push(...runs);
    return this.runOf(await planOf(store, last, requestFor(query, last, request)), new Trace());
  }

  private async define({ stem, parts, notes }: View, traces: Trace[], noted: BlockRun<R, L>[]): Promise<string> {
    const { store } = this;
    const name = this.nameFor(stem);
    for (const part of parts) {
      const trace = new Trace();
      traces.push(trace);
      await store.append(name, await rowsForTable(store, await this.blockOf(part, this.tableRequest, trace, noted)));
    }
    await store.define(name, { notes, isPartial: true });
    return name;
  }

  /** A name that no table of the query has. */
  private nameFor(stem: string): string {
    let name: string;
    do name = `${stem} #${++this.views}`;
    while (indexOfName(this.taken, name) >= 0);
    return name;
  }

  private get tableRequest(): PlanRequest {
    return { reading: "table", algorithm: this.options.algorithm };
  }

  private runOf(plan: QueryPlan, trace: Trace): BlockRun<R, L> {
    return new BlockRun({ store: this.store, meter: this.meter, trace }, plan, this.options.epsilon);
  }
}

/** Where a block adds up the counts of earlier ones in place of `SELECT COUNT(*)`, the count is its one cell. */
function requestFor({ select }: Query, last: Query, request: PlanRequest): PlanRequest {
  const isTotal =
    request.reading === "count" && select && isBareCount(select) && !(last.select && isBareCount(last.select));
  return isTotal ? { reading: "total" } : request;
}
