import { input, membersOf, once, sizeOf, type VertexSet } from "#hypergraph";
import {
  type Check,
  type ColumnLink,
  type Condition,
  type DefinedTable,
  type Goal,
  gaveUp,
  type OuterScans,
  type Scan,
  type Selected,
  type Store,
  type Survey,
} from "#planner";
import { tidied, valueAt } from "#values";
import { onAllThreads, type Steps } from "./driver/steps.js";
import { COPIES_OF_A_JOIN } from "./driver/thresholds.js";
import { finishLeaf, type MemoryLeaf } from "./leaf/finish.js";
import { blocksOfLeaves, gathered, reducedLeaves, streamedRows } from "./leaf/union.js";
import { where } from "./leaf/where.js";
import { type Frame, stacked } from "./pipeline/aggregation.js";
import type { TupleSource } from "./pipeline/tuple-source.js";
import { Domains } from "./relations/domains.js";
import {
  groupForJoin,
  join,
  joinSizes,
  partition,
  project,
  semijoin,
  splitByDegree,
  union,
} from "./relations/operators.js";
import { MemoryRelation, type Rows } from "./relations/rows.js";
import type { RunMemory } from "./relations/run-memory.js";
import { scanTable } from "./scan/scan.js";
import { type Selection, Selections } from "./scan/selections.js";
import { type StoredTable, tableNamed, tableOfVectors } from "./tables/table.js";
import { numbered } from "./tail/numbering.js";
import { batchesOf } from "./tail/output.js";
import { Summarizer } from "./tail/summary.js";

const loadMatcher = once(() => import("./patterns/matcher.js"));

/** The store on typed arrays, for one run. Of what it builds, only the indexes of whole tables outlive that. */
export class MemoryStore implements Store<MemoryRelation, MemoryLeaf> {
  readonly hasTotalArithmetic = true;
  /** The tables that the run has made for itself. */
  private readonly defined: Map<string, StoredTable>;
  private readonly appended = new Map<string, Frame[]>();
  private domains: Domains;
  private selections: Selections;
  private readonly filtered = new Map<string, Selection>();
  private scanned = new Map<Selection, Map<string, Rows>>();
  private readonly storedBags: MemoryRelation[] = [];
  private hasListed = false;

  constructor(
    private readonly tables: ReadonlyMap<string, StoredTable>,
    private readonly memory: RunMemory,
    earlier?: Store,
  ) {
    this.defined = new Map(earlier instanceof MemoryStore ? earlier.defined : []);
    this.domains = new Domains(memory);
    this.selections = new Selections(memory, (name) => this.tableOf(name)!, this.domains, this.filtered);
  }

  async shapeOf(table: string) {
    return this.tableOf(table);
  }

  link(links: readonly ColumnLink[]): void {
    this.domains = new Domains(this.memory);
    this.selections = new Selections(this.memory, (name) => this.tableOf(name)!, this.domains, this.filtered);
    this.scanned = new Map();
    for (const { columns, order } of links) {
      this.domains.link(
        columns.map(({ shape, column }) => ({ table: shape as StoredTable, position: column })),
        order,
      );
    }
  }

  narrow(scans: readonly Scan[], outer?: OuterScans) {
    return this.run(this.selections.narrow(scans, outer));
  }

  async scan(scan: Scan, copies?: number, mayAssume = false) {
    const selection = await this.run(this.selections.of(scan));
    const positions = scan.outputs.map(({ column }) => column);
    const repeats = copies === undefined ? "dropped" : mayAssume ? "assumed" : "numbered";
    const known = this.scanned.get(selection) ?? new Map<string, Rows>();
    const key = `${positions} ${repeats}`;
    const rows =
      known.get(key) ?? (await this.run(scanTable(this.memory, this.domains, selection, positions, repeats)));
    this.scanned.set(selection, known.set(key, rows));
    const order = scan.outputs.map(({ variable }) => variable);
    return new MemoryRelation(rows.attributes.length > order.length ? [...order, copies!] : order, rows);
  }

  async project(relation: MemoryRelation, variables: VertexSet) {
    if (variables !== relation.variables) await this.group(relation, variables);
    return project(relation, membersOf(variables));
  }

  async semijoin(relation: MemoryRelation, filter: MemoryRelation) {
    await this.run(groupForJoin(relation, filter, false));
    return semijoin(relation, filter);
  }

  where(relation: MemoryRelation, conditions: readonly Condition[], checks: readonly Check<MemoryRelation>[]) {
    return where(relation, conditions, checks);
  }

  async join(left: MemoryRelation, right: MemoryRelation) {
    return this.run(join(left, right));
  }

  async joinSizes(left: MemoryRelation, right: MemoryRelation) {
    await this.run(groupForJoin(left, right, true));
    return joinSizes(left, right);
  }

  hasRoomFor(tuples: number, variables: VertexSet) {
    return this.memory.meter.hasRoomFor(COPIES_OF_A_JOIN * tuples * sizeOf(variables) * Int32Array.BYTES_PER_ELEMENT);
  }

  async splitByDegree(relation: MemoryRelation, key: VertexSet, threshold: number) {
    await this.group(relation, key);
    return splitByDegree(relation, membersOf(key), threshold);
  }

  async finish(relations: readonly MemoryRelation[], goal: Goal<MemoryRelation>) {
    const leaf = await finishLeaf(this.memory, relations, goal);
    if (!gaveUp(leaf)) this.storedBags.push(...(leaf.stored ?? []), ...(leaf.groups ? [leaf.groups.relation] : []));
    return leaf;
  }

  answers(leaves: readonly MemoryLeaf[], columns: readonly number[], disjoint: boolean) {
    this.hasListed = true;
    const columnsOver = (answers: TupleSource) =>
      columns.map((variable) => input(answers.sliceOf(variable, answers.attributeOf(variable).column.vector.type)));
    return streamedRows(this.memory, blocksOfLeaves(this.memory, leaves, disjoint), columnsOver);
  }

  gather(leaves: readonly MemoryLeaf[], variables: VertexSet) {
    return this.run(gathered(this.memory, leaves, membersOf(variables)));
  }

  async summarize(selected: Selected<MemoryLeaf>) {
    const { memory } = this;
    const { leaves, summary, disjoint } = selected;
    const summarizer = new Summarizer(memory, summary);
    if (!summarizer.streams || !leaves.every(({ answers }) => answers)) {
      const frame = await this.resultOf(selected);
      memory.withdraw(frame.columns.map(({ data }) => data));
      return batchesOf(frame);
    }
    this.hasListed = true;
    return streamedRows(
      memory,
      blocksOfLeaves(memory, leaves, disjoint),
      (answers) => summarizer.columnsOver(answers),
      summary.offset,
    );
  }

  async append(name: string, selected: Selected<MemoryLeaf>) {
    const frame = await this.resultOf(selected);
    this.memory.meter.saw(frame.size);
    // A report reads the table after this store is closed.
    this.memory.withdraw(frame.columns.map(({ data }) => data));
    this.appended
      .set(name, this.appended.get(name) ?? [])
      .get(name)
      ?.push(frame);
    return frame.size;
  }

  async define(name: string, { names, notes, rows: written = [], numbering }: DefinedTable) {
    for (const row of written) await this.append(name, row);
    const rows = stacked(this.appended.get(name) ?? []);
    const { columns } = numbering ? await this.run(numbered(this.memory, rows, numbering)) : rows;
    this.appended.delete(name);
    this.defined.set(name, tableOfVectors(columns.map(tidied), { names, width: columns.length, notes }));
  }

  hasDefined(name: string) {
    return this.defined.has(name);
  }

  async matcher(relations: readonly MemoryRelation[]) {
    const domains = relations.flatMap(({ rows }) => rows.attributes.map(({ column }) => column.domain.key));
    return new Set(domains).size > 1 ? undefined : new (await loadMatcher()).MemoryMatcher(this.memory, relations);
  }

  async survey(): Promise<Survey<MemoryRelation>> {
    return new (await import("./survey/survey.js")).MemorySurvey();
  }

  async largestDegree(relation: MemoryRelation, key: VertexSet) {
    const { sizes, grouping } = await this.group(relation, key);
    const degree = sizes.reduce((most, size) => Math.max(most, size), 0);
    const row = grouping.firstRows[sizes.indexOf(degree)];
    const valueIn = (variable: number) => {
      const { vector, through } = relation.attributeOf(variable).values;
      return row === undefined || vector.data.length === 0 ? null : valueAt(vector, through?.[row] ?? row);
    };
    return { degree, key: membersOf(key).map(valueIn) };
  }

  async partition(relation: MemoryRelation, key: VertexSet, degree: number) {
    return partition(relation, membersOf(key), degree);
  }

  async union(first: MemoryRelation, others: readonly MemoryRelation[]) {
    return this.run(union(first, others));
  }

  // The garbage collector does the freeing; this only tells the meter.
  async scope(work: () => Promise<readonly MemoryRelation[]>) {
    const { meter } = this.memory;
    const bytesOf = (relations: readonly MemoryRelation[]) =>
      relations.reduce((sum, { size, order }) => sum + size * order.length * Int32Array.BYTES_PER_ELEMENT, 0);
    const [bytesBefore, bagsBefore] = [meter.bytes, this.storedBags.length];
    const kept = await work();
    meter.bytes = Math.min(meter.bytes, bytesBefore + bytesOf([...kept, ...this.storedBags.slice(bagsBefore)]));
    return kept;
  }

  // Answers may be read again after closing, so their memory is left to the garbage collector.
  async close() {
    if (!this.hasListed) this.memory.discardAll();
  }

  private tableOf(name: string): StoredTable | undefined {
    return this.defined.get(name) ?? tableNamed(this.tables, name);
  }

  private async resultOf(selected: Selected<MemoryLeaf>): Promise<Frame> {
    const summarizer = new Summarizer(this.memory, selected.summary);
    return this.run(summarizer.result(await this.run(reducedLeaves(this.memory, selected, summarizer))));
  }

  private group(relation: MemoryRelation, key: VertexSet) {
    return this.run(relation.rows.grouped(relation.positionsOf(membersOf(key))));
  }

  private run<Result>(steps: Steps<Result>): Promise<Result> {
    return onAllThreads(this.memory.meter, steps);
  }
}
