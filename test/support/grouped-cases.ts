// Seeded random SQL with groups, aggregates, subqueries and orders, over tables with nulls, repeats and hubs.
import { Budgets } from "../../packages/planner/src/jaguar/budgets.js";
import { randomSource, range } from "./random-cases.js";

/** Every table has these columns, and the SQL means the same in DuckDB and PostgreSQL. */
export const GROUPED_COLUMNS = "a INTEGER, b INTEGER, w INTEGER, p DECIMAL(8,2), s TEXT";
export const GROUPED_NAMES = ["a", "b", "w", "p", "s"];

/** `tables` holds rows by name. With `isOrdered`, the order of the result is defined. */
export function groupedCase(seed) {
  const source = randomSource(seed);
  const { random, below, pick } = source;
  // Hubs at every corner of a long cycle are what makes Jaguar split.
  const hasHubs = seed % 5 === 0;
  const aliases = range(hasHubs ? 4 : 1 + below(4)).map((at) => `t${at}`);
  const isCycle = hasHubs || (aliases.length > 2 && random() < 0.6);
  const tables = Object.fromEntries(range(4).map((at) => [`r${at}`, hasHubs ? hubRows(source) : plainRows(source)]));
  const column = (...names) => `${pick(aliases)}.${pick(names)}`;
  const joins = aliases
    .slice(isCycle ? 0 : 1)
    .map((alias) => `${aliases.at(aliases.indexOf(alias) - 1)}.b = ${alias}.a`);
  const where = [...joins, ...range(hasHubs ? 0 : pick([0, 1, 1, 2])).map(() => conditionOf(source, column))];
  const from = aliases.map((alias, at) => `r${hasHubs ? at : below(4)} ${alias}`).join(", ");
  const body = `FROM ${from}${where.length > 0 ? ` WHERE ${where.join(" AND ")}` : ""}`;

  const isGrouped = hasHubs || random() < 0.75;
  const keys = [
    ...new Set(
      range(pick(isGrouped ? [0, 1, 1, 2] : [1, 2])).map(() =>
        random() < 0.15 ? `${column("w")} % 3` : column("a", "b", "s"),
      ),
    ),
  ];
  const outputs = [...keys, ...range(isGrouped ? 1 + below(3) : 0).map(() => aggregateOf(source, column))];
  const grouping = isGrouped && keys.length > 0 ? ` GROUP BY ${keys.join(", ")}` : "";
  const having = isGrouped && random() < 0.2 ? ` HAVING COUNT(*) > ${below(4)}` : "";
  const isOrdered = random() < 0.4;
  const order = outputs.map((_, at) => `c${at} ${pick(["ASC", "DESC"])} NULLS ${pick(["FIRST", "LAST"])}`);
  const ending = isOrdered
    ? ` ORDER BY ${order.join(", ")}${pick(["", " LIMIT 3", " LIMIT 4 OFFSET 2", " OFFSET 1"])}`
    : "";
  const select = `SELECT ${random() < 0.2 ? "DISTINCT " : ""}${outputs.map((output, at) => `${output} AS c${at}`).join(", ")}`;
  return { sql: `${select} ${body}${grouping}${having}${ending}`, tables, isOrdered, hasHubs };
}

function aggregateOf({ pick }, column) {
  const number = () => column("w", "p");
  const amount = () =>
    pick([
      number,
      number,
      () => `${number()} * ${number()}`,
      () => `${number()} * (1 - ${number()})`,
      () => `${number()} - ${number()} + 2`,
      () => `ABS(${number()} - ${number()})`,
      () => `CASE WHEN ${column("s")} = 'x' AND ${column("w")} > 0 THEN ${number()} ELSE 0 END`,
      () => `CASE WHEN ${column("w")} < 1 THEN ${number()} END`,
    ])();
  return pick([
    () => "COUNT(*)",
    () => `COUNT(${amount()})`,
    () => `COUNT(DISTINCT ${column("a", "s", "w")})`,
    () => `SUM(${amount()})`,
    () => `SUM(${amount()})`,
    () => `SUM(DISTINCT ${column("w")})`,
    () => `AVG(${amount()})`,
    () => `${pick(["MIN", "MAX"])}(${pick([amount, () => column("s", "a")])()})`,
  ])();
}

function conditionOf({ below, pick }, column) {
  const [table, not] = [() => `r${below(4)}`, pick(["", "NOT ", "NOT "])];
  return pick([
    () => `${column("w")} ${pick(["<", "<>", ">="])} ${column("w", "a")}`,
    () => `(${column("w")} > 1 OR ${column("s")} = 'y')`,
    () => `${column("w")} + ${column("a")} < 4`,
    () => `${not}EXISTS (SELECT 1 FROM ${table()} x WHERE x.a = ${column("a", "b")} AND x.w > 1)`,
    () => `${not}EXISTS (SELECT 1 FROM ${table()} x WHERE x.a = ${column("b")} AND x.b = ${column("a")})`,
    () =>
      `${not}EXISTS (SELECT 1 FROM ${table()} x, ${table()} y WHERE x.a = ${column("b")} AND x.b = y.a AND y.w = ${column("w")})`,
    () => `${column("a", "w")} ${not}IN (SELECT x.b FROM ${table()} x WHERE x.w > ${below(5)})`,
    () => `${column("w")} ${not}IN (SELECT x.w FROM ${table()} x WHERE x.a = ${column("a", "b")})`,
  ])();
}

function payload({ random, below, pick }) {
  return [below(8) - 3, (below(2000) - 500) / 100, pick(["x", "y", "z"])].map((cell) => (random() < 0.1 ? null : cell));
}

function plainRows(source) {
  const key = () => (source.random() < 0.06 ? null : source.below(5));
  const rows = range(source.random() < 0.04 ? 1 : 4 + source.below(14)).map(() => [key(), key(), ...payload(source)]);
  return [...rows, ...rows.filter(() => source.random() < 0.2)];
}

/** Each corner of the cycle has a hub, 0, that many rows enter and many leave. */
function hubRows(source) {
  const spokes = range(50).flatMap((at) => [
    [0, at + 1],
    [at + 1, 0],
  ]);
  const others = range(8).map(() => [1 + source.below(3), 1 + source.below(3)]);
  return [...spokes, ...others, spokes[0]].map((pair) => [...pair, ...payload(source)]);
}

/** Gives Jaguar's leaves such small budgets that it splits even tables of a hundred rows. */
export async function withEarlySplits(work) {
  const { firstTry, leaf } = Budgets.prototype;
  Object.assign(Budgets.prototype, { firstTry: () => 0, leaf: () => 2000 });
  try {
    return await work();
  } finally {
    Object.assign(Budgets.prototype, { firstTry, leaf });
  }
}

/** Rows as text, for comparing two engines: numbers to ten digits, and sorted unless their order is defined. */
export function comparable(rows, isOrdered) {
  const cell = (value) =>
    value === null || Number.isNaN(Number(value)) ? value : Number(Number(value).toPrecision(10)) + 0;
  const lines = rows.map((row) => JSON.stringify(row.map(cell)));
  return isOrdered ? lines : lines.sort();
}
