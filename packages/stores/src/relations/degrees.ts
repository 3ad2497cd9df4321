import { membersOf, singleton, type VertexSet } from "#hypergraph";
import { type Check, type Degrees, type Goal, type Plan, planWithin } from "#planner";
import { Join } from "./join.js";
import type { ScratchTables } from "./scratch-tables.js";
import { allOf, isKey, queryOf, type Source, type SqlRelation, select, unweighted, within } from "./source.js";

/** The keys of a relation, each weighted by its degree. Without weights, every degree is 1. */
export async function degreesOf(scratch: ScratchTables, relation: SqlRelation, key: VertexSet): Promise<SqlRelation> {
  const tuples = unweighted(relation);
  if (key === relation.variables) return tuples;
  if (!isKey(relation, key)) return scratch.store(new Join(scratch, [tuples]).summed(key), relation.size, true);
  const all = allOf(scratch.dialect, tuples);
  return { ...select({ ...all, fields: within(all.fields, key) }), size: relation.size };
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

  // The degree on the right is one more variable to group by. On the left it is the weight.
  const degree = Math.max(...membersOf(left.variables | right.variables)) + 1;
  const marked = withDegreeAs(scratch, ofRight, degree);
  const join = new Join(scratch, isOwnProjection ? [marked] : [ofLeft, marked]);
  const sql = queryOf(join.reduced(singleton(degree), true));
  const rows = (await scratch.ask({ sql, home: join.home }, ofLeft.size + ofRight.size)).map((row) => row.map(Number));
  if (!ofRight.weight) return inParts(rows.map(([tuples]) => [tuples, 1]));
  return inParts(rows.map(([met = 0, tuples = 0]) => [isOwnProjection ? met * tuples : tuples, met]));
}

/** A result of `degreesOf`, whose weight has become a variable. Without a weight, it stays as it is. */
export function withDegreeAs({ dialect }: ScratchTables, degrees: Source, variable: number): Source {
  const { fields, weight, ...rest } = allOf(dialect, degrees);
  return weight
    ? select({ ...rest, fields: [...fields, { ...weight, variable }], keys: [degrees.variables] })
    : degrees;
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
  { conditions, checks, free, tally }: Pick<Goal<SqlRelation>, "conditions" | "checks" | "free" | "tally">,
): Promise<Plan<Check<SqlRelation>>> {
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
    const plan = await planWithin(scratch.meter.deadline, relations, conditions, free, degrees, {
      checks,
      groups: tally?.groups,
    });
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
