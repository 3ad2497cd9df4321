// Random SQL that means the same in DuckDB and PostgreSQL. A query is lists of clauses, so that it can be shrunk.
import { range } from "../support/random-cases.js";
import { derivedTable, Subqueries } from "./nested.js";
import { randomShape } from "./shapes.js";
import { TABLES } from "./worlds.js";

/** The share of queries that may have outer joins, derived tables and subqueries as values. */
const NESTED_SHARE = 0.35;

export function randomSql(source, kind) {
  const { random, below, pick } = source;
  const edges = randomShape(source, kind);
  const tables = pick([TABLES, TABLES, TABLES.slice(0, 1)]);
  const parameters = {};
  const nests = random() < NESTED_SHARE;
  const words = new Words(source, edges.length, parameters, nests);

  const ends = edges.flatMap((edge, at) => edge.map((vertex, end) => ({ vertex, column: `t${at}.${"ab"[end]}` })));
  const joins = ends.flatMap(({ vertex, column }, at) => {
    const earlier = ends.slice(0, at).findLast((end) => end.vertex === vertex);
    return earlier ? { alias: at >> 1, condition: words.join(earlier.column, column) } : [];
  });
  const where = range(pick([0, 0, 1, 1, 2, 3])).map(() => words.condition());
  const from = edges.map((_, at) => {
    const table = `${nests && random() < 0.2 ? derivedTable(source, 2) : pick(tables)} t${at}`;
    const on = joins.filter(({ alias }) => alias === at).map(({ condition }) => condition);
    if (at === 0 || !nests || random() > 0.25) {
      where.unshift(...on);
      return at === 0 ? table : `CROSS JOIN ${table}`;
    }
    if (random() < 0.4) on.push(new Words(source, at + 1, parameters).condition());
    if (random() < 0.2) where.push(`t${at}.${pick(["a", "b", "w"])} IS NULL`);
    return `${pick(["LEFT", "LEFT", "LEFT", "RIGHT"])} JOIN ${table} ON ${on.join(" AND ") || "TRUE"}`;
  });

  const isGrouped = random() < 0.6;
  const keys = [...new Set(range(pick(isGrouped ? [0, 0, 1, 1, 2] : [1, 2, 3])).map(() => words.key(isGrouped)))];
  const figures = range(isGrouped ? pick([1, 1, 2, 3]) : 0).map(() => words.aggregate());
  const having = isGrouped && random() < 0.25 ? [words.having(keys)] : [];
  const outputs = [...keys, ...figures];
  // Floats that are nearly equal may sort either way.
  const sortable = outputs.filter((output) => !/AVG|\.f|\//.test(output));
  const order = random() < 0.45 ? sortable.toSorted(() => random() - 0.5).slice(0, 1 + below(3)) : [];
  return {
    language: "sql",
    from,
    where,
    keys,
    figures,
    having,
    isGrouped,
    distinct: random() < 0.2 && sortable.length === outputs.length,
    order: order.map((output) => [output, `${pick(["ASC", "DESC"])} NULLS ${pick(["FIRST", "LAST"])}`]),
    limit: random() < (order.length > 0 ? 0.6 : 0.1) ? pick([0, 1, 3, 3, 10]) : undefined,
    offset: random() < 0.1 ? 1 + below(3) : undefined,
    parameters,
  };
}

/** The text to run, the same for the reference, and the positions of the columns that decide the order. */
export function writeSql(query) {
  const { from, where, keys, figures, having, isGrouped, distinct, order, limit, offset, parameters } = query;
  const clause = (word, parts, between = ", ") => (parts.length > 0 ? ` ${word} ${parts.join(between)}` : "");
  const outputs = [...keys, ...figures];
  const sorted = order.filter(([output]) => outputs.includes(output));
  const whole =
    `SELECT ${distinct ? "DISTINCT " : ""}${outputs.map((output, at) => `${output} AS c${at}`).join(", ")}` +
    `${clause("FROM", from, " ")}${clause("WHERE", where, " AND ")}` +
    `${clause("GROUP BY", isGrouped ? keys : [])}${clause("HAVING", having, " AND ")}` +
    clause(
      "ORDER BY",
      sorted.map(([output, way]) => `c${outputs.indexOf(output)} ${way}`),
    );
  return {
    text: `${whole}${limit === undefined ? "" : ` LIMIT ${limit}`}${offset ? ` OFFSET ${offset}` : ""}`,
    // The reference gives all rows, since a limit may cut through rows that tie.
    reference: withValues(whole, parameters),
    parameters: usedIn(whole, parameters),
    sortedBy: sorted.map(([output]) => outputs.indexOf(output)),
    limit,
    offset,
  };
}

export const withValues = (text, parameters) =>
  text.replace(/\$(\w+)/g, (_, name) =>
    typeof parameters[name] === "string" ? `'${parameters[name]}'` : parameters[name],
  );

export const usedIn = (text, parameters) =>
  Object.fromEntries(Object.entries(parameters).filter(([name]) => text.includes(`$${name}`)));

/** The parts of a query over the aliases t0, t1 and so on. */
class Words {
  constructor(source, aliases, parameters, nests = false) {
    Object.assign(this, source, {
      aliases,
      parameters,
      nested: nests && new Subqueries(source, (...names) => this.column(...names)),
    });
  }

  one = (...choices) => this.pick(choices)();
  alias = () => `t${this.below(this.aliases)}`;
  column = (...names) => `${this.alias()}.${this.pick(names)}`;
  table = () => this.pick(TABLES);
  operator = () => this.pick(["<", "<", "<=", ">", ">=", "<>"]);
  moment = () => `(${this.column("d")} + INTERVAL '${this.pick([5, 24, 31])} hours')`;
  isNested = (share) => this.nested && this.random() < share;
  number = () => (this.isNested(0.12) ? this.nested.number() : this.column("w", "w", "p"));
  sum = (name) =>
    range(this.aliases)
      .map((at) => `t${at}.${name}`)
      .join(this.pick([" + ", " + ", " - "]));

  value(value) {
    if (this.random() > 0.25) return typeof value === "string" ? `'${value}'` : value;
    const name = `p${Object.keys(this.parameters).length}_`;
    this.parameters[name] = value;
    return `$${name}`;
  }

  join(left, right) {
    if (this.random() > 0.15) return `${left} = ${right}`;
    const [one, other] = [left, right].map((column) => column.slice(0, -1));
    return this.one(
      () => `CAST(${left} AS TEXT) = ${other}n`,
      // In DuckDB's rows, a null equals a null.
      () => `(${left}, ${one}d + 1) = (${right}, ${other}d) AND ${left} IS NOT NULL AND ${one}d IS NOT NULL`,
      () => `FLOOR(${one}p) = ${right} AND ${one}s IS NOT DISTINCT FROM ${other}s`,
      () => `${left} IN (${other}a, ${other}b)`,
      () => `(${left} = ${right} OR ${one}w + 1 = ${other}w AND ${one}s = 'y' OR ${other}p < 0)`,
      () => `${left} + 1 = ${right}`,
      () => `${left} % 7 = ABS(${right}) % 7`,
      () => `${left} IS NOT DISTINCT FROM ${right}`,
      () => `(${left} = ${right} OR ${left} = ${right.slice(0, -1)}w)`,
      () => `(${left} = ${right} OR ${left.slice(0, -1)}p = ${right.slice(0, -1)}p)`,
    );
  }

  condition() {
    const { column, operator, below, pick } = this;
    if (this.isNested(0.3)) return this.nested.condition();
    return this.one(
      () => `${column("w", "a", "p")} ${pick(["=", operator()])} ${this.value(below(4))}`,
      () => `${column("s")} ${pick(["=", "<>", "<"])} ${this.value(pick(["x", "y"]))}`,
      () => `${column("d")} ${operator()} DATE '2024-01-0${1 + below(9)}'`,
      () =>
        this.one(
          () => `${column("k")} ${operator()} '10:05:00'`,
          () => `${column("m")} ${operator()} 43210987654321098.31`,
        ),
      () => `${column("w", "a")} ${pick(["", "NOT "])}IN (1, 2, ${pick([3, "NULL"])})`,
      () => `${column("w", "s", "a")} IS ${pick(["", "NOT "])}NULL`,
      () => `${column("n")} ${pick(["", "NOT "])}LIKE '1%'`,
      () => `${column("a", "b")} ${pick(["<>", "<>", "<"])} ${column("a", "b")}`,
      () => `${column("a", "b")} ${pick(["<>", "<>", "<"])} ${column("a", "b")}`,
      () =>
        pick(["w", "p", "f", "d", "s", "h", "k", "m"]).replace(
          /./,
          (name) => `${column(name)} ${operator()} ${column(name)}`,
        ),
      () =>
        pick(["w", "p", "f", "d"]).replace(/./, (name) =>
          range(2)
            .map(() => `${column(name)} < ${column(name)}`)
            .join(" AND "),
        ),
      () => this.inequalities(),
      () => `${this.sum("w")} ${operator()} ${below(6)}`,
      () => pick(["w", "p", "f", "d"]).replace(/./, (name) => `${column(name)} - ${column(name)} ${operator()} 2`),
      () => `ABS(${this.number()} - ${this.number()}) < 2`,
      () => `${column("d")} BETWEEN ${column("d")} AND ${column("d")} + 5`,
      () => `${this.number()} * ${this.number()} > ${this.value(below(3))}`,
      () => `${this.moment()} - ${this.moment()} ${operator()} INTERVAL '50 hours'`,
      () => `LOWER(${column("s")}) = LOWER(${column("s")})`,
      () => `(${column("w")} > 1 OR ${column("s")} = 'y')`,
      () => `NOT (${column("w")} > 0 AND ${column("p")} < ${column("w")})`,
      () => this.subquery(),
      () => this.subquery(),
      () => this.subquery(),
    );
  }

  inequalities() {
    const [one, other] = [this.alias(), this.alias()];
    const names = ["w", "p", "d", "f", "s"].filter(() => this.random() < 0.45);
    return ["a", ...names]
      .map((name) => `${one}.${name} ${this.operator()} ${other}.${name}`)
      .slice(-3)
      .join(" AND ");
  }

  subquery() {
    const { column, table, below } = this;
    const not = this.pick(["", "NOT ", "NOT "]);
    const exists = (from, where) => `${not}EXISTS (SELECT 1 FROM ${from} WHERE ${where})`;
    return this.one(
      () => exists(`${table()} x`, `x.a = ${column("a", "b")} AND x.w > 1`),
      () => exists(`${table()} x`, `x.a = ${column("b")} AND x.b = ${column("a")}`),
      () => exists(`${table()} x`, `x.a = ${column("a")} AND x.w ${this.operator()} ${column("w")}`),
      () => exists(`${table()} x`, `x.a = ${column("a")} + 1`),
      () =>
        column("a").replace(
          /.+/,
          (key) => `${key} IS NOT NULL AND ${exists(`${table()} x`, `x.a = ${key} OR x.b = ${key} + 1`)}`,
        ),
      () => `${column("w")} ${not}IN (SELECT x.b FROM ${table()} x WHERE x.b = ${column("a", "b")})`,
      () => exists(`${table()} x`, `x.w = ${below(9)}`),
      () => `${column("w")} ${this.operator()} ALL (SELECT x.w FROM ${table()} x WHERE x.a = ${column("a", "b")})`,
      () => exists(`${table()} x, ${table()} y`, `x.a = ${column("b")} AND x.b = y.a AND y.b = ${column("a")}`),
      () => `${column("a", "w")} ${not}IN (SELECT x.b FROM ${table()} x WHERE x.w > ${below(5)})`,
      () => `${column("w")} ${not}IN (SELECT x.w FROM ${table()} x WHERE x.a = ${column("a", "b")})`,
    );
  }

  key(isGrouped) {
    const { column } = this;
    if (this.isNested(0.15))
      return this.one(
        () => this.nested.number(),
        () => this.nested.test(),
        () => this.nested.other(),
      );
    return this.one(
      () => column("a", "b"),
      () => column("a", "b"),
      () => column("s", "w", "d", "p", "h", "f", "k", "m"),
      () =>
        this.one(
          () => `${column("w")} % 3`,
          () => `EXTRACT(YEAR FROM ${column("d")})`,
          () => `EXTRACT(${this.pick(["DOW", "WEEK", "DOY", "HOUR"])} FROM ${this.moment()})`,
          () => `DATE_TRUNC('${this.pick(["week", "year", "day"])}', ${this.moment()})`,
          () => `${this.moment()} - ${this.moment()}`,
          () => `UPPER(${column("s")})`,
        ),
      () => (isGrouped ? `CASE WHEN ${this.number()} > ${this.number()} THEN 'up' ELSE 'down' END` : this.sum("w")),
      () =>
        isGrouped
          ? column("a")
          : this.one(
              () => this.sum("p"),
              () => this.sum("f"),
              () => this.amount(),
            ),
    );
  }

  amount() {
    const { number, column } = this;
    const guard = this.alias();
    return this.one(
      number,
      number,
      () => column("h", "f", "m"),
      () => `${number()} * ${number()}`,
      () => `${number()} * (1 - ${number()})`,
      () => `${number()} - ${number()} + 2`,
      () => this.sum(this.pick(["w", "p"])),
      () => `${column("h")} * ${column("w")}`,
      () => `ABS(${number()} - ${number()})`,
      () => `(${column("f")} - ${column("f")})`.replace(/.*/, "$& * $&"),
      () => `${column("f")} * ${column("w")} * ${column("w")}`.replace(/t\d\.w/g, "ABS($&)"),
      () => `${column("d")} - ${column("d")}`,
      () => `EXTRACT(EPOCH FROM ${this.moment()} - ${this.moment()})`,
      () => `COALESCE(${number()}, ${number()})`,
      () => `CASE WHEN ${column("s")} = 'x' AND ${column("w")} > 0 THEN ${number()} ELSE 0 END`,
      () => `CASE WHEN ${column("w")} < 1 THEN ${number()} END`,
      () => this.guarded(),
      () => `CASE WHEN ${guard}.s = 'x' THEN ${column("w")} * CAST(${guard}.n AS INTEGER) ELSE 0 END`,
      () => `${guard}.w / ${guard}.p`,
      () => `8 / ${guard}.p`,
    );
  }

  /** A quotient that is safe only under its CASE, times a column of another table. */
  guarded() {
    const at = this.below(this.aliases);
    const [guard, other] = [`t${at}`, `t${(at + 1) % this.aliases}`];
    return `CASE WHEN ${guard}.w <> 0 THEN ${other}.${this.pick(["w", "p", "a"])} * (${guard}.p / ${guard}.w) ELSE 0 END`;
  }

  aggregate() {
    const { column, pick } = this;
    return this.one(
      () => "COUNT(*)",
      () => "COUNT(*)",
      () => `COUNT(${this.amount()})`,
      () => `COUNT(DISTINCT ${column("a", "b")})`,
      () =>
        `COUNT(DISTINCT ${this.one(
          () => column("s", "w", "d"),
          () => `${column("w")} + ${column("w")}`,
        )})`,
      () => `SUM(${this.amount()})`,
      () => `SUM(${this.amount()})`,
      () => `SUM(${this.amount()})`,
      () => `${pick(["SUM", "AVG"])}(DISTINCT ${column("w")})`,
      () => `AVG(${this.amount()})`,
      () => `SUM(${this.guarded()})`,
      // The factor keeps an average off the halves, where floats and decimals round apart.
      () => `ROUND(AVG(${this.number()}) * 1.000001, 2)`,
      () =>
        `${pick(["MIN", "MAX"])}(${this.one(
          () => this.amount(),
          () => this.sum("w"),
          () => column("s", "a", "d"),
        )})`,
    );
  }

  having(keys) {
    if (this.isNested(0.5)) return this.nested.ofGroups(keys.filter((key) => /^t\d\.[abw]$/.test(key)));
    return this.one(
      () => `COUNT(*) > ${this.below(4)}`,
      () => `SUM(${this.number()}) > 0`,
      () => `COUNT(DISTINCT ${this.column("a", "b")}) > 1`,
    );
  }
}
