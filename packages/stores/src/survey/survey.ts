import { asText } from "#dialects";
import { maximalSets, membersOf, setOf, type VertexSet } from "#hypergraph";
import type { JoinGoal, Survey } from "#planner";
import { degreesOf, planWithDegrees, withDegreeAs } from "../relations/degrees.js";
import { Join } from "../relations/join.js";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { allOf, groupBy, type Source, type SqlRelation, select, unweighted } from "../relations/source.js";

/** The survey in SQL. A row comes back for each distinct degree, and no tuple leaves the engine. */
export class SqlSurvey implements Survey<SqlRelation> {
  readonly allowsTrials = false;

  constructor(private readonly scratch: ScratchTables) {}

  async degreeCounts(relation: SqlRelation, key: VertexSet) {
    const degrees = await degreesOf(this.scratch, relation, key);
    if (!degrees.weight) return degrees.size === 0 ? [] : [{ degree: 1, keys: degrees.size }];
    const { rest, home } = allOf(this.scratch.dialect, degrees);
    const keysOf = new Map<number, number>();
    // Each shard of a cluster gives rows of its own.
    for (const [degree, keys] of await this.scratch.ask(
      { sql: `SELECT t.n, count(*) ${rest} GROUP BY t.n`, home },
      degrees.size,
    )) {
      keysOf.set(Number(degree), (keysOf.get(Number(degree)) ?? 0) + Number(keys));
    }
    return [...keysOf].map(([degree, keys]) => ({ degree, keys })).sort((a, b) => a.degree - b.degree);
  }

  async moments(relation: SqlRelation, left: VertexSet, powers: readonly number[]) {
    const { scratch } = this;
    const degree = Math.max(...membersOf(relation.variables)) + 1;
    const lefts = withDegreeAs(scratch, await degreesOf(scratch, relation, left), degree);
    const rights = await degreesOf(scratch, relation, relation.variables & ~left);
    const joined = new Join(scratch, [unweighted(relation), lefts, rights]).tuples();
    const { fields, weight, rest, home } = allOf(scratch.dialect, joined);
    const ofLeft = fields.filter(({ variable }) => variable === degree);
    const sums = powers.map((power) => (weight ? `sum(pow(${weight.sql}, ${power}))` : "count(*)"));
    const sql = `SELECT ${ofLeft[0]?.sql ?? 1}, ${sums.join(", ")} ${rest} ${groupBy(ofLeft)}`;
    const rows = (await scratch.ask({ sql, home }, relation.size)).map((row) => row.map(Number));
    return powers.map((power) =>
      powers.map((_, at) => rows.reduce((sum, [degree = 1, ...parts]) => sum + degree ** power * (parts[at] ?? 0), 0)),
    );
  }

  async plan(relations: readonly SqlRelation[], goal: JoinGoal<SqlRelation>) {
    const { steps, cost } = await planWithDegrees(this.scratch, relations, goal);
    return { bags: maximalSets(steps.map(({ variables }) => setOf(variables))), cost };
  }

  /** The tuples with the least hashes. Each shard offers its own least, and one server chooses among them. */
  async sample(relation: SqlRelation, count: number, seed: number) {
    const { scratch } = this;
    const { dialect } = scratch;
    if (count >= relation.size) return relation;
    const least = (source: Source) => {
      const all = allOf(dialect, source);
      const texts = all.fields.map((field) => `coalesce(${asText(dialect, field).sql}, '')`);
      const hash = dialect.hash([`'${seed}'`, ...texts].join(" || ',' || "));
      return select({ ...all, rest: `${all.rest} ORDER BY ${hash} LIMIT ${count}` });
    };
    const offered = least(relation);
    return scratch.store(scratch.shards > 1 ? least(scratch.copied(offered)) : offered, relation.size);
  }
}
