import { membersOf, sizeOf, type VertexSet } from "#hypergraph";
import {
  type Check,
  type Condition,
  type Goal,
  positionsOfName,
  type Scan,
  type Store,
  type Summary,
  type Survey,
} from "#planner";
import { summarize } from "./aggregate/summarize.js";
import { finishTally, type TalliedLeaf } from "./aggregate/tally.js";
import { enumerate } from "./leaf/enumerate.js";
import { finish } from "./leaf/finish.js";
import type { SearchingLeaf } from "./patterns/planned-search.js";
import { where } from "./relations/checks.js";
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
import type { EncodedTable } from "./tables/encode.js";
import type { Snapshot } from "./tables/table-set.js";
import { onAllThreads, type Steps } from "./threads/steps.js";

// A stored join is then grouped and projected, which takes several times its own memory.
const COPIES_OF_A_JOIN = 8;

export function tableNamed(tables: ReadonlyMap<string, EncodedTable>, name: string): EncodedTable | undefined {
  const [position = -1] = positionsOfName([...tables.keys()], name);
  return [...tables.values()][position];
}

/** The store on typed arrays. Of what it builds, only the indexes of whole tables outlive the run. */
export class MemoryStore implements Store<MemoryRelation, TalliedLeaf> {
  readonly hasTotalArithmetic = true;
  private readonly selections: Selections;
  private readonly scanned = new Map<Selection, Map<string, Rows>>();
  private readonly storedBags: MemoryRelation[] = [];
  private hasListed = false;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly memory: RunMemory,
  ) {
    this.selections = new Selections(memory, (name) => tableNamed(snapshot.tables, name)!, snapshot.idOf);
  }

  async shapeOf(table: string) {
    return tableNamed(this.snapshot.tables, table);
  }

  narrow(scans: readonly Scan[]) {
    return this.selections.narrow(scans);
  }

  async scan(scan: Scan, copies?: number) {
    const selection = this.selections.of(scan);
    const positions = scan.outputs.map(({ column }) => column);
    const known = this.scanned.get(selection) ?? new Map<string, Rows>();
    const key = `${positions} ${copies === undefined}`;
    const rows = known.get(key) ?? (await this.run(scanTable(this.memory, selection, positions, copies !== undefined)));
    this.scanned.set(selection, known.set(key, rows));
    await this.memory.meter.deadline.pause();
    const order = scan.outputs.map(({ variable }) => variable);
    return new MemoryRelation(rows.columns.length > order.length ? [...order, copies!] : order, rows);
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
    const { memory } = this;
    const leaf: TalliedLeaf | undefined = await (goal.tally
      ? finishTally(memory, relations, goal, goal.tally)
      : finish(memory, relations, goal));
    if (leaf?.totals) this.storedBags.push(leaf.totals.groups);
    this.storedBags.push(...(leaf?.stored.map(({ relation }) => relation) ?? []));
    return leaf;
  }

  answers(leaves: readonly SearchingLeaf[], columns: readonly number[], disjoint: boolean) {
    this.hasListed = true;
    if (leaves[0]?.answers) return leaves[0].answers(columns);
    return enumerate(
      this.memory,
      leaves.map(({ stored, unstored }) => unstored ?? stored),
      columns,
      disjoint,
    );
  }

  summarize(leaves: readonly TalliedLeaf[], summary: Summary, disjoint: boolean) {
    this.hasListed = true;
    return summarize(this.memory, leaves, summary, (variables) => this.answers(leaves, variables, disjoint));
  }

  async matcher(relations: readonly MemoryRelation[]) {
    return new (await import("./patterns/matcher.js")).MemoryMatcher(this.memory, relations);
  }

  async survey(): Promise<Survey<MemoryRelation>> {
    return new (await import("./survey/survey.js")).MemorySurvey(this);
  }

  async largestDegree(relation: MemoryRelation, key: VertexSet) {
    const groups = await this.group(relation, key);
    const degree = groups.sizes.reduce((most, size) => Math.max(most, size), 0);
    const group = groups.sizes.indexOf(degree);
    return { degree, key: groups.keys().map((column) => this.memory.values[column[group]!] ?? null) };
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

  private group(relation: MemoryRelation, key: VertexSet) {
    return this.run(relation.rows.grouped(relation.positionsOf(membersOf(key))));
  }

  private run<Result>(steps: Steps<Result>): Promise<Result> {
    return onAllThreads(this.memory.meter, steps);
  }
}
