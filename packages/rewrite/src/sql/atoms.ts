import { inputsOf } from "#hypergraph";
import { hasAll, type PlanAtom, type PlanColumn, type PlanSplit, variablesOfAtom } from "../format/plan.js";
import { From, fieldOfSql, type Readable, readableStep, testOf, type Writing } from "./from.js";
import { stemOf } from "./names.js";

/** One side of a split, and the step that holds its heavy keys. */
export interface SplitSide {
  readonly name: "light" | "heavy";
  readonly key: readonly string[];
  readonly heavyKeys: string;
}

export const stemOfAll = (variables: readonly string[]) => variables.map(stemOf).join("_");
const inWords = (variables: readonly string[]) => `(${variables.map(stemOf).join(", ")})`.replace(/^\((\w+)\)$/, "$1");

/** The rows of an atom that lie on these sides. The table itself is read wherever that will do. */
export function readableAtom(writing: Writing, atom: PlanAtom, sides: readonly SplitSide[]): Readable {
  const own = sides.filter(({ key }) => hasAll(atom, key));
  if (own.length === 0 && !atom.distinct) return readableTable(writing, atom);
  const passed = { variables: variablesOfAtom(atom) };
  const wish = [stemOf(atom.table), ...own.map(({ name, key }) => `${name}_${stemOfAll(key)}`)].join("_");
  const lines = restricted(writing, atom, own).select(passed, atom.distinct);
  const step = writing.steps.add(own.length > 0 ? wish : `set_of_${wish}`, lines, {
    isFenced: true,
    isGrouped: atom.distinct,
  });
  return readableStep(writing, step, passed);
}

/** The step that finds a split's heavy keys among the rows on these sides. */
export function heavyKeysOf(
  writing: Writing,
  { key, variables, threshold }: PlanSplit,
  atom: PlanAtom,
  sides: readonly SplitSide[],
): string {
  const { steps } = writing;
  const table = stemOf(atom.table);
  const from = restricted(
    writing,
    atom,
    sides.filter((side) => hasAll(atom, side.key)),
  );
  const partners = variables.filter((variable) => !key.includes(variable));
  const pairs = steps.add(`${table}_by_${stemOfAll(key)}`, from.select({ variables }, true));
  const counted = new From(writing, [readableStep(writing, pairs, { variables })]);
  const groups = key.map((variable) => counted.column(variable)).join(", ");
  const comment = [
    `Split on ${inWords(key)}: a key is heavy if it has over ${threshold} values of ${inWords(partners)} in ${table}.`,
    "Light keys make small joins, and heavy keys are few, so each side has its own plan.",
  ];
  const lines = [...counted.select({ variables: key }), `GROUP BY ${groups}`, `HAVING count(*) > ${threshold}`];
  return steps.add(`heavy_${stemOfAll(key)}`, lines, { isGrouped: true, comment });
}

function restricted(writing: Writing, atom: PlanAtom, sides: readonly SplitSide[]): From {
  const { target, names } = writing;
  const from = new From(writing, [readableTable(writing, atom)]);
  for (const { name, key, heavyKeys } of sides) {
    const pairs = key.map((variable) => [from.column(variable), `${heavyKeys}.${names.column(variable)}`] as const);
    from.tests.push(`${name === "light" ? "NOT " : ""}${target.among(pairs, heavyKeys, [])}`);
  }
  return from;
}

function readableTable(writing: Writing, atom: PlanAtom): Readable {
  const { target, names } = writing;
  const step = atom.undirected && bothWays(writing, atom, atom.undirected);
  return (alias) => {
    const columnOf = (column: PlanColumn) => `${alias}.${names.usersColumn(atom, column)}`;
    return {
      sql: step ? `${step} AS ${alias}` : aliasedTable(writing, atom, alias),
      columns: new Map(atom.columns.map(({ column, variable }) => [variable, columnOf(column)])),
      tests: atom.filters.map((filter) => testOf(target, filter, columnOf)),
    };
  };
}

function aliasedTable({ target, names }: Writing, atom: PlanAtom, alias: string): string {
  return `${names.table(atom)} AS ${alias}${atom.final && target.hasFinal ? " FINAL" : ""}`;
}

/** A loop is its own reverse, and is not doubled. */
function bothWays(writing: Writing, atom: PlanAtom, ends: readonly PlanColumn[]): string {
  const { target, names, steps } = writing;
  const read = [...new Set([...ends, ...atom.columns.map(({ column }) => column), ...atom.filters.flatMap(inputsOf)])];
  const [first = "", second = "", ...others] = read.map((column) => names.usersColumn(atom, column));
  const rows = (one: string, other: string) => [
    `SELECT ${[`t1.${one} AS ${first}`, `t1.${other} AS ${second}`, ...others.map((name) => `t1.${name} AS ${name}`)].join(", ")}`,
    `FROM ${aliasedTable(writing, atom, "t1")}`,
  ];
  const isLoop = target.same(fieldOfSql(`t1.${first}`), fieldOfSql(`t1.${second}`));
  return steps.add(`${stemOf(atom.table)}_both_ways`, [
    ...rows(first, second),
    "UNION ALL",
    ...rows(second, first),
    `WHERE NOT (${isLoop})`,
  ]);
}
