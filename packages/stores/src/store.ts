import type { VertexSet } from "#hypergraph";
import type { Goal, Scan, Store } from "#planner";
import { answersOf, extremesOf } from "./leaf/answers.js";
import { finish, type SqlLeaf } from "./leaf/leaf.js";
import { degreeIn, degreesOf, joinSize, joinSizes } from "./relations/degrees.js";
import { Join, unionOfSources } from "./relations/join.js";
import type { ScratchTables } from "./relations/scratch-tables.js";
import { fieldsOf, numberWithin, type Source, type SqlRelation, select, unweighted } from "./relations/source.js";
import type { Scanner } from "./scan/scan.js";
import { decoderOf } from "./session/values.js";

/** The store in SQL. Relations are temporary tables, and only their sizes and degrees come back. */
export class SqlStore implements Store<SqlRelation, SqlLeaf> {
  /** The leaves' queries, whose tables must last until the answers are read. */
  private readonly listed: Source[] = [];

  constructor(
    private readonly scratch: ScratchTables,
    private readonly scanner: Scanner,
  ) {}

  shapeOf(table: string) {
    return this.scanner.tableNamed(table);
  }

  async scan(scan: Scan, copies?: number) {
    const relation = await this.scanner.scan(scan, copies);
    this.scratch.meter.spend(relation.size);
    this.scratch.meter.saw(relation.size);
    return relation;
  }

  async project(relation: SqlRelation, variables: VertexSet) {
    if (variables === relation.variables) return relation;
    return unweighted(await degreesOf(this.scratch, relation, variables));
  }

  /** The degrees tell whether any tuple goes, and they are mostly there already. */
  async semijoin(relation: SqlRelation, filter: SqlRelation) {
    const keys = await this.project(filter, relation.variables & filter.variables);
    if ((await joinSize(this.scratch, relation, keys)) === relation.size) return relation;
    return this.join(relation, keys);
  }

  join(left: SqlRelation, right: SqlRelation) {
    return this.scratch.store(new Join(this.scratch.dialect, [left, right]).tuples(), left.size + right.size);
  }

  joinSizes(left: SqlRelation, right: SqlRelation) {
    return joinSizes(this.scratch, left, right);
  }

  async splitByDegree(relation: SqlRelation, key: VertexSet, threshold: number) {
    const degrees = await degreesOf(this.scratch, relation, key);
    const bound = Math.floor(Math.min(threshold, relation.size));
    const light = await this.passing(degrees, `${degreeIn(degrees, "t")} <= ${bound}`);
    return { light, heavy: await this.passing(degrees, `${degreeIn(degrees, "t")} > ${bound}`) };
  }

  finish(relations: readonly SqlRelation[], goal: Goal): Promise<SqlLeaf | undefined> {
    const work = async () => {
      const leaf: SqlLeaf | undefined = await finish(this.scratch, relations, goal);
      if (leaf?.answers) this.listed.push(leaf.answers.source);
      return leaf;
    };
    return this.scratch.scope(work, () => this.listed);
  }

  answers(leaves: readonly SqlLeaf[], columns: readonly number[], disjoint: boolean) {
    return answersOf(this.scratch, leaves, columns, disjoint);
  }

  extremes(leaves: readonly SqlLeaf[], variable: number, end: "min" | "max") {
    return extremesOf(this.scratch, leaves, variable, end);
  }

  async largestDegree(relation: SqlRelation, key: VertexSet) {
    const degrees = await degreesOf(this.scratch, relation, key);
    const fields = fieldsOf(degrees, "t").sort((a, b) => a.variable - b.variable);
    const outputs = [degreeIn(degrees, "t"), ...fields.map(({ sql }) => sql)].join(", ");
    const sql = `SELECT ${outputs} FROM ${degrees.sql} t${degrees.weight ? " ORDER BY t.n DESC" : ""} LIMIT 1`;
    const [[degree = 0, ...cells] = []] = await this.scratch.ask({ sql }, degrees.size);
    return { degree: Number(degree), key: fields.map((field, at) => decoderOf(field)(cells[at] ?? null)) };
  }

  async partition(relation: SqlRelation, key: VertexSet, degree: number) {
    const { degree: largest } = await this.largestDegree(relation, key);
    if (largest <= degree) return largest === 0 ? [] : [relation];
    const weight = { sql: numberWithin(fieldsOf(relation, "t", key)), type: "BIGINT" };
    const numbering = select({ fields: fieldsOf(relation, "t"), weight, rest: `FROM ${relation.sql} t` });
    const numbered = await this.scratch.store(numbering, relation.size);
    const parts = [];
    for (let done = 0; done < largest; done += degree) {
      parts.push(await this.passing(numbered, `t.n BETWEEN ${done + 1} AND ${done + degree}`));
    }
    return parts;
  }

  async union(first: SqlRelation, others: readonly SqlRelation[]) {
    if (others.length === 0) return first;
    const tuples = others.reduce((sum, { size }) => sum + size, first.size);
    return this.scratch.store(unionOfSources(this.scratch.dialect, first, others), tuples);
  }

  scope(work: () => Promise<readonly SqlRelation[]>) {
    return this.scratch.scope(work, (kept) => [...kept, ...this.listed]);
  }

  close() {
    return this.scratch.session.close();
  }

  private passing(relation: SqlRelation, test: string) {
    const rest = `FROM ${relation.sql} t WHERE ${test}`;
    return this.scratch.store(select({ fields: fieldsOf(relation, "t"), rest, keys: relation.keys }), relation.size);
  }
}
