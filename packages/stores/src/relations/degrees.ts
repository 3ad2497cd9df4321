import { singleton, type VertexSet } from "#hypergraph";
import { type Condition, type Degrees, type Plan, planElimination } from "#planner";
import { Join } from "./join.js";
import type { ScratchTables } from "./scratch-tables.js";
import { fieldsOf, groupBy, isKey, type SqlRelation, select, unweighted } from "./source.js";

/** The keys of a relation, each weighted by its degree. Without weights, every degree is 1. */
export async function degreesOf(scratch: ScratchTables, relation: SqlRelation, key: VertexSet): Promise<SqlRelation> {
  if (key === relation.variables) return unweighted(relation);
  const fields = fieldsOf(relation, "t", key);
  const from = `FROM ${relation.sql} t`;
  if (isKey(relation, key)) return { ...select({ fields, rest: from, keys: relation.keys }), size: relation.size };
  const degrees = select({ fields, weight: { sql: "count(*)", type: "BIGINT" }, rest: `${from} ${groupBy(fields)}` });
  return scratch.store(degrees, relation.size, { isSummary: true });
}

/** The degree, in a result of `degreesOf` under an alias. */
export function degreeIn({ weight }: SqlRelation, alias: string): string {
  return weight ? `${alias}.n` : "1";
}

/** As `Store.joinSizes`. A row comes back for each distinct degree, and n tuples have at most √(2n) of those. */
export async function joinSizes(
  scratch: ScratchTables,
  left: SqlRelation,
  right: SqlRelation,
  key = left.variables & right.variables,
): Promise<number[]> {
  if (left.size === 0 || right.size === 0) return [0];
  if (key === 0n) return inParts([[left.size, right.size]]);
  const [ofLeft, ofRight] = [await degreesOf(scratch, left, key), await degreesOf(scratch, right, key)];
  const isOwnProjection = ofLeft.sql === ofRight.sql && String(orderOf(ofLeft)) === String(orderOf(ofRight));
  if (isOwnProjection && right.variables === key) return [left.size];

  const { clauses } = new Join(scratch.dialect, isOwnProjection ? [ofLeft] : [ofLeft, ofRight]);
  const tuples = ofLeft.weight ? "sum(t0.n)" : "count(*)";
  const degree = degreeIn(ofRight, isOwnProjection ? "t0" : "t1");
  const sql = `SELECT ${tuples}, ${degree} ${clauses}${ofRight.weight ? ` GROUP BY ${degree}` : ""}`;
  return inParts(await scratch.ask({ sql }, ofLeft.size + ofRight.size));
}

export async function joinSize(
  scratch: ScratchTables,
  left: SqlRelation,
  right: SqlRelation,
  key?: VertexSet,
): Promise<number> {
  return (await joinSizes(scratch, left, right, key)).reduce((sum, part) => sum + part);
}

const orderOf = ({ columns }: SqlRelation) => columns.map(({ variable }) => variable);

/** From rows of: how many tuples on the left meet a degree on the right, and that degree. */
function inParts(rows: readonly (readonly unknown[])[]): number[] {
  const parts = [0];
  for (const [tuples, degree] of rows) {
    const part = Math.ceil(Math.log2(Number(degree)));
    while (parts.length <= part) parts.push(0);
    parts[part] = (parts[part] ?? 0) + Number(tuples) * Number(degree);
  }
  return parts;
}

/** The planner cannot wait for a statement. So it plans on guesses, and again once what it asked for is measured. */
export async function planWithDegrees(
  scratch: ScratchTables,
  relations: readonly SqlRelation[],
  conditions: readonly Condition[],
  free: VertexSet,
): Promise<Plan> {
  const known = new Map<string, number>();
  const wanted = new Map<string, () => Promise<number>>();
  const figure = (name: string, guess: number, measure: () => Promise<number>) => {
    if (!known.has(name)) wanted.set(name, measure);
    return known.get(name) ?? guess;
  };
  const sizeOf = (relation: number) => Math.max(1, relations[relation]?.size ?? 1);
  const on = (relation: number, variable: number) =>
    degreesOf(scratch, relationAt(relations, relation), singleton(variable));
  const degrees: Degrees = {
    distinct: (relation, variable) =>
      figure(`${relation} ${variable}`, sizeOf(relation), async () => Math.max(1, (await on(relation, variable)).size)),
    agreement: (one, other, variable) =>
      figure(`${Math.min(one, other)} ${Math.max(one, other)} ${variable}`, 1 / sizeOf(other), async () => {
        const [left, right] = [
          relationAt(relations, Math.min(one, other)),
          relationAt(relations, Math.max(one, other)),
        ];
        return (await joinSize(scratch, left, right, singleton(variable))) / (sizeOf(one) * sizeOf(other));
      }),
  };
  while (true) {
    const plan = planElimination(relations, conditions, free, degrees);
    if (wanted.size === 0) return plan;
    for (const [name, measure] of wanted) known.set(name, await measure());
    wanted.clear();
  }
}

export function relationAt(relations: readonly SqlRelation[], position: number): SqlRelation {
  const relation = relations[position];
  if (!relation) throw new Error(`the plan names the relation ${position}, of ${relations.length}`);
  return relation;
}
