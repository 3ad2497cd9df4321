import { decoderOf } from "#dialects";
import type { Query, VertexSet } from "#hypergraph";
import type { Check, Condition, DefinedTable, GaveUp, Goal, Scan, Selected, Store } from "#planner";
import { answersOf, readOnce, rowsOf } from "./leaf/answers.js";
import { finish, type SqlLeaf } from "./leaf/leaf.js";
import { summaryOf } from "./leaf/summary.js";
import { type AppendedRows, tableOfParts } from "./relations/defined.js";
import { degreesOf, joinSize, joinSizes, projectionOf } from "./relations/degrees.js";
import { Join } from "./relations/join.js";
import { grouped } from "./relations/placement.js";
import type { ScratchTables } from "./relations/scratch-tables.js";
import { allOf, type Source, type SqlRelation, select, within } from "./relations/source.js";
import { unionOf } from "./relations/union.js";
import type { Scanner } from "./scan/scan.js";

/** The store in SQL. Relations are scratch tables, and only their sizes and degrees come back. */
export class SqlStore implements Store<SqlRelation, SqlLeaf> {
  /** The leaves' queries, whose tables must last until their rows are read. */
  private readonly listed: Source[] = [];
  private readonly appended = new Map<string, AppendedRows[]>();

  constructor(
    private readonly scratch: ScratchTables,
    private readonly scanner: Scanner,
  ) {}

  shapeOf(table: string, schema?: string) {
    return this.scanner.tableNamed(table, schema);
  }

  async scan(scan: Scan, copies?: number) {
    const relation = await this.scanner.scan(scan, copies);
    this.scratch.meter.spend(relation.size);
    this.scratch.meter.saw(relation.size);
    return relation;
  }

  project(relation: SqlRelation, variables: VertexSet) {
    return projectionOf(this.scratch, relation, variables);
  }

  /** The degrees tell whether any tuple goes, and they are mostly there already. */
  async semijoin(relation: SqlRelation, filter: SqlRelation) {
    const keys = await this.project(filter, relation.variables & filter.variables);
    if ((await joinSize(this.scratch, relation, keys)) === relation.size) return relation;
    return this.join(relation, keys);
  }

  where(relation: SqlRelation, conditions: readonly Condition[], checks: readonly Check<SqlRelation>[]) {
    return this.scratch.store(new Join(this.scratch, [relation]).where(conditions, checks).tuples(), relation.size);
  }

  join(left: SqlRelation, right: SqlRelation) {
    return this.scratch.store(new Join(this.scratch, [left, right]).tuples(), left.size + right.size);
  }

  joinSizes(left: SqlRelation, right: SqlRelation) {
    return joinSizes(this.scratch, left, right);
  }

  async splitByDegree(relation: SqlRelation, key: VertexSet, threshold: number) {
    const degrees = await degreesOf(this.scratch, relation, key);
    const [degree, bound] = [degrees.weight ? "t.n" : "1", Math.floor(Math.min(threshold, relation.size))];
    const light = await this.passing(degrees, `${degree} <= ${bound}`);
    return { light, heavy: await this.passing(degrees, `${degree} > ${bound}`) };
  }

  finish(relations: readonly SqlRelation[], goal: Goal<SqlRelation>): Promise<SqlLeaf | GaveUp> {
    const work = async () => {
      const leaf = await finish(this.scratch, relations, goal);
      if (leaf?.rows) this.listed.push(leaf.rows.source);
      return leaf ?? ("over budget" as const);
    };
    return this.scratch.scope(work, () => this.listed);
  }

  answers(leaves: readonly SqlLeaf[], columns: readonly number[], disjoint: boolean) {
    return answersOf(this.scratch, leaves, columns, disjoint);
  }

  gather(leaves: readonly SqlLeaf[]) {
    const parts = leaves.flatMap(({ rows }) => rows ?? []);
    const [first, ...others] = parts.map(({ source }) => source);
    if (!first) throw new Error("there is no leaf to gather");
    const tuples = parts.reduce((sum, { count }) => sum + Number(count), 0);
    return this.scratch.store(others.length > 0 ? unionOf(this.scratch, first, others) : first, tuples);
  }

  async summarize(selected: Selected<SqlLeaf>) {
    const result = await summaryOf(this.scratch, selected);
    return result
      ? readOnce(() => rowsOf(this.scratch, result.fields, { sql: result.rest, home: 0n }, result.count))
      : [];
  }

  async append(name: string, selected: Selected<SqlLeaf>) {
    const part = await this.partOf(selected);
    const source = await this.scratch.store(part.source, 0);
    this.listed.push(source);
    this.appended.set(name, [...(this.appended.get(name) ?? []), { ...part, source }]);
    return source.size;
  }

  async define(name: string, table: DefinedTable) {
    const parts = this.appended.get(name) ?? [];
    for (const row of table.rows ?? []) parts.push(await this.partOf(row));
    const rows = await tableOfParts(this.scratch, parts, table);
    this.listed.push(rows);
    this.scanner.define(name, rows, table.names);
  }

  hasDefined(name: string) {
    return this.scanner.hasDefined(name);
  }

  enter(block: Query, isStored: boolean) {
    this.scanner.enter(block, isStored);
  }

  async largestDegree(relation: SqlRelation, key: VertexSet) {
    const { dialect } = this.scratch;
    const degrees = await degreesOf(this.scratch, relation, key);
    const { fields, weight, rest, home } = allOf(dialect, degrees);
    fields.sort((a, b) => a.variable - b.variable);
    const outputs = [weight?.sql ?? "1", ...fields.map(dialect.printed)].join(", ");
    const sql = `SELECT ${outputs} ${rest}${weight ? " ORDER BY t.n DESC" : ""} LIMIT 1`;
    const ofShards = await this.scratch.ask({ sql, home }, degrees.size);
    const [[degree = 0, ...cells] = []] = ofShards.toSorted(([a], [b]) => Number(b) - Number(a));
    return { degree: Number(degree), key: fields.map((field, at) => decoderOf(field)(cells[at] ?? null)) };
  }

  /** A key's tuples are numbered in a row, and dealt out like cards. */
  async partition(relation: SqlRelation, key: VertexSet, degree: number) {
    const { dialect } = this.scratch;
    const { degree: largest } = await this.largestDegree(relation, key);
    if (largest <= degree) return largest === 0 ? [] : [relation];
    const all = allOf(dialect, grouped(this.scratch, relation, key));
    const [sql, rest] = dialect.ranks(
      within(all.fields, key).map(({ sql }) => sql),
      all.rest,
    );
    const weight = { ...dialect.columnOf(dialect.types.bigint), nullable: false, sql };
    const numbered = await this.scratch.store(select({ ...all, weight, rest }), relation.size);
    const [count, parts] = [Math.ceil(largest / degree), [] as SqlRelation[]];
    while (parts.length < count) parts.push(await this.passing(numbered, `t.n % ${count} = ${parts.length}`));
    return parts;
  }

  async union(first: SqlRelation, others: readonly SqlRelation[]) {
    if (others.length === 0) return first;
    const tuples = others.reduce((sum, { size }) => sum + size, first.size);
    return this.scratch.store(unionOf(this.scratch, first, others), tuples);
  }

  async survey() {
    return new (await import("./survey/survey.js")).SqlSurvey(this.scratch);
  }

  scope(work: () => Promise<readonly SqlRelation[]>) {
    return this.scratch.scope(work, (kept) => [...kept, ...this.listed]);
  }

  close() {
    return this.scratch.session.close();
  }

  private async partOf(selected: Selected<SqlLeaf>): Promise<AppendedRows> {
    const result = await summaryOf(this.scratch, selected);
    if (!result) throw new Error("a part of a table needs a leaf, if only for its types");
    const fields = result.fields.map((field, variable) => ({ ...field, variable }));
    const isNull = selected.summary.columns.map((column) => column.kind === "constant" && column.value === null);
    return { source: select({ fields, rest: result.rest, home: 0n }), isNull };
  }

  private passing(relation: SqlRelation, test: string) {
    const all = allOf(this.scratch.dialect, relation);
    return this.scratch.store(select({ ...all, weight: undefined, rest: `${all.rest} WHERE ${test}` }), relation.size);
  }
}
