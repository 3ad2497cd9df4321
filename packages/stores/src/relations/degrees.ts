import { membersOf, singleton, type VertexSet } from "#hypergraph";
import { type Check, type Degrees, type Goal, type Plan, planWithin } from "#planner";
import { Join } from "./join.js";
import type { ScratchTables } from "./scratch-tables.js";
import { allOf, isKey, type Source, type SqlRelation, select, unweighted, within } from "./source.js";

/** The keys of a relation, each weighted by its degree. Without weights, every degree is 1. */
export async function degreesOf(scratch: ScratchTables, relation: SqlRelation, key: VertexSet): Promise<SqlRelation> {
  const tuples = { ...unweighted(relation), degrees: undefined };
  if (key === relation.variables) return tuples;
  if (!isKey(relation, key)) return scratch.store(new Join(scratch, [tuples]).summed(key), relation.size, true);
  const all = allOf(scratch.dialect, tuples);
  return { ...select({ ...all, fields: within(all.fields, key) }), size: relation.size };
}

/** The relation on some of its variables. */
export async function projectionOf(
  scratch: ScratchTables,
  relation: SqlRelation,
  key: VertexSet,
): Promise<SqlRelation> {
  if (key === relation.variables) return relation;
  const degrees = await degreesOf(scratch, relation, key);
  return { ...unweighted(degrees), degrees };
}

/** As `Store.joinSizes`. */
export async function joinSizes(
  scratch: ScratchTables,
  left: SqlRelation,
  right: SqlRelation,
  key = left.variables & right.variables,
): Promise<number[]> {
  if (left.size === 0 || right.size === 0) return [0];
  if (key === 0n) return inParts([[left.size * right.size, Math.ceil(Math.log2(right.size))]]);
  // A projection is read with the degrees that it came from, so that one statement serves for it and for its source.
  const sideOf = async (relation: SqlRelation) => {
    const table = (key === relation.variables && relation.degrees) || (await degreesOf(scratch, relation, key));
    return {
      table,
      counts: key !== relation.variables,
      name: `${table.sql} ${table.columns.map(({ variable }) => variable)}`,
    };
  };
  const [ofLeft, ofRight] = [await sideOf(left), await sideOf(right)];
  if (ofLeft.name === ofRight.name && !ofRight.counts) return [left.size];

  const isSwapped = ofLeft.name > ofRight.name;
  const [first, second] = isSwapped ? [ofRight, ofLeft] : [ofLeft, ofRight];
  const rows = await commonKeys(scratch, first.table, ofLeft.name === ofRight.name ? undefined : second.table);
  const sum = Number(first.counts) + 2 * Number(second.counts);
  return inParts(rows.map((row) => [row[sum] ?? 0, ofRight.counts ? (row[isSwapped ? 4 : 5] ?? 0) : 0]));
}

/**
 * The keys that two tables of degrees share, or one shares with itself. With a key's degrees a and b, a row has the sums
 * of 1, a, b and a·b, and then log₂ a and log₂ b, rounded up, for the keys that agree on these two.
 */
async function commonKeys(scratch: ScratchTables, first: SqlRelation, second?: SqlRelation): Promise<number[][]> {
  const tables = second ? [first, second] : [first];
  const unused = Math.max(...membersOf(first.variables)) + 1;
  const joined = new Join(
    scratch,
    tables.map((table, at) => withDegreeAs(scratch, table, unused + at)),
  ).tuples();
  const { fields, rest, home } = allOf(scratch.dialect, joined);
  const [a, b] = [unused, unused + tables.length - 1].map(
    (degree) => fields.find(({ variable }) => variable === degree)?.sql,
  );
  const sums = [[], [a], [b], [a, b]]
    .map((factors) => factors.filter(Boolean).join(" * "))
    .map((sql) => (sql ? `sum(${sql})` : "count(*)"));
  // Taking a half off keeps powers of two clear of rounding.
  const logs = [a, b].map((degree) => degree && `ceil(ln(${degree} - 0.5) / ${Math.LN2})`);
  const groups = [...new Set(logs.filter(Boolean))].join(", ");
  const outputs = [...sums, ...logs.map((log) => log ?? "0")];
  const sql = `SELECT ${[...new Set(outputs)].join(", ")} ${rest}${groups && ` GROUP BY ${groups}`}`;
  const rows = await scratch.ask({ sql, home }, first.size + (second?.size ?? 0));
  return rows.map((row) => outputs.map((output) => Math.max(0, Number(row[[...new Set(outputs)].indexOf(output)]))));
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

/** From rows of: so many tuples, and the part that they belong to. */
function inParts(rows: readonly (readonly [tuples: number, part: number])[]): number[] {
  const parts = new Array<number>(1 + Math.max(0, ...rows.map(([, part]) => part))).fill(0);
  for (const [tuples, part] of rows) parts[part] = (parts[part] ?? 0) + tuples;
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
