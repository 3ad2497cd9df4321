// The SQL around a join: derived tables with the columns of the stored ones, and subqueries within expressions.
import { NAMES, TABLES } from "./worlds.js";

const ALL = NAMES.join(", ");
const TOTAL_ORDER = NAMES.map((name) => `${name} NULLS LAST`).join(", ");

/** Its rows come from others of its kind, down to a depth. */
export function derivedTable(source, depth) {
  const { random, pick, below } = source;
  const table = () => (depth > 1 && random() < 0.3 ? derivedTable(source, depth - 1) : pick(TABLES));
  const filter = () => pick(["", "", " WHERE w > 0", " WHERE s = 'x'", " WHERE a < b", " WHERE w > 99"]);
  const rows = (from = table()) =>
    `SELECT ${pick([ALL, ALL, ALL.replace("a, b", "b AS a, a AS b")])} FROM ${from} u${filter()}`;
  const shared = table();
  const sql = pick([
    () => `${rows()} UNION ALL ${rows()}`,
    () => `${rows(shared)} UNION ${rows(shared)}${pick(["", ` UNION ALL ${rows()}`])}`,
    () => `${rows(shared)} ${pick(["INTERSECT", "EXCEPT"])}${pick(["", " ALL"])} ${rows(shared)}`,
    () => `${rows()} UNION ALL SELECT 0, 1, NULL, 1.5, NULL, 7, 'y', 'w', DATE '2024-01-02', '10:00:00', 0.25`,
    () =>
      `SELECT a, MAX(b) AS b, COUNT(*) AS w, SUM(p) AS p, MIN(f) AS f, MAX(h) AS h, s, n, MIN(d) AS d, MAX(k) AS k, SUM(m) AS m FROM ${table()} u${filter()} GROUP BY a, s, n${pick(["", " HAVING COUNT(*) < 3"])}`,
    () =>
      `SELECT MIN(a) AS a, MAX(b) AS b, COUNT(w) AS w, SUM(p) AS p, MIN(f) AS f, MAX(h) AS h, MAX(s) AS s, MIN(n) AS n, MIN(d) AS d, MIN(k) AS k, MAX(m) AS m FROM ${table()} u${filter()}`,
    () => `${rows()} ORDER BY ${TOTAL_ORDER} LIMIT ${pick([0, 5, 40])} OFFSET ${below(3)}`,
    () => `SELECT DISTINCT a, b, w % 2 AS w, p, f, h, s, n, d, k, m FROM ${table()} u`,
    () =>
      `SELECT u.a, u.b, COALESCE(v.w, 1) AS w, v.p, u.f, u.h, v.s, v.n, v.d, v.k, u.m FROM ${table()} u LEFT JOIN ${table()} v ON u.b = v.a AND v.w ${pick(["> 2", "> u.w", "> 99"])}`,
    () =>
      `SELECT a, b, v.w, p, f, h, s, n, d, u.k, m FROM ${table()} u JOIN (VALUES (0, 1), (1, NULL), (1, 3)) v (k, w) ON u.w = v.k`,
    () => `WITH c AS (${rows()} UNION ALL ${rows()}) SELECT ${ALL} FROM c WHERE a IN (SELECT b FROM c)`,
  ])();
  return `(${sql})`;
}

/** Subqueries that read the columns which `outer` picks. */
export class Subqueries {
  constructor(source, outer, depth = 2) {
    Object.assign(this, source, { source, outer, depth, x: `x${depth}` });
  }

  one = (...choices) => this.pick(choices)();
  operator = () => this.pick(["=", "<", "<=", ">", ">=", "<>"]);
  not = () => this.pick(["", "NOT "]);

  /** FROM and WHERE. */
  rows() {
    const { x, outer, pick, random, depth } = this;
    const table = () => (random() < 0.1 ? derivedTable(this.source, 1) : pick(TABLES));
    const own = (...names) => (random() < 0.3 ? outer(...names) : `${x}.${pick(names)}`);
    const rows = this.one(
      () => `${table()} ${x} WHERE ${x}.w > ${pick([-9, 2, 99])}`,
      () => `${table()} ${x} WHERE ${x}.a = ${outer("a", "b")}`,
      () => `${table()} ${x} WHERE ${x}.a = ${outer("a", "b")}`,
      () => `${table()} ${x} WHERE ${x}.a = ${outer("b")} AND ${x}.w ${this.operator()} ${outer("w")}`,
      () => `${table()} ${x} WHERE ${x}.a = ${outer("b")} AND ${x}.b = ${outer("a")}`,
      () => `${table()} ${x} WHERE (${x}.w < ${outer("w")} OR ${outer("s")} IS NULL)`,
      () =>
        `${table()} ${x} JOIN ${table()} y${x} ON ${x}.b = y${x}.a WHERE ${x}.a = ${outer("b")} AND y${x}.b = ${outer("a")}`,
      () => `${table()} y${x} LEFT JOIN ${table()} ${x} ON ${x}.a = y${x}.b WHERE y${x}.a = ${outer("a", "b")}`,
    );
    const inner = depth > 1 && random() < 0.2 ? ` AND ${new Subqueries(this.source, own, depth - 1).condition()}` : "";
    return `FROM ${rows}${inner}`;
  }

  /** A SELECT of one column of small numbers. */
  list() {
    const { x, pick } = this;
    const column = `${x}.${pick(["w", "w", "b"])}`;
    return this.one(
      () => `SELECT ${column} ${this.rows()}`,
      () => `SELECT ${column} ${this.rows()}`,
      () => `SELECT COUNT(*) ${this.rows()}${pick(["", ` GROUP BY ${x}.s`, " HAVING COUNT(*) > 1"])}`,
      () => `SELECT ${column} ${this.rows()} ORDER BY 1 ${pick(["ASC", "DESC"])} NULLS LAST LIMIT 2`,
      () =>
        `SELECT ${column} ${this.rows()} ${pick(["UNION", "UNION ALL", "EXCEPT"])} SELECT MAX(${x}.w) ${this.rows()}`,
    );
  }

  number() {
    const { x, pick } = this;
    const column = `${x}.${pick(["w", "p"])}`;
    return this.one(
      () => `(SELECT COUNT(${pick(["*", column, `DISTINCT ${x}.b`])}) ${this.rows()})`,
      () => `(SELECT ${pick(["SUM", "MIN", "MAX"])}(${column}) ${this.rows()})`,
      () => `(SELECT COALESCE(SUM(${column}), 0) + COUNT(*) * ${this.outer("w")} ${this.rows()})`,
      () => `(SELECT MAX(${column}) ${this.rows()} HAVING COUNT(*) ${pick(["= 0", "> 1"])})`,
      () =>
        `(SELECT ${column} ${this.rows()} ORDER BY ${x}.d DESC NULLS FIRST, 1 NULLS LAST LIMIT 1 OFFSET ${this.below(2)})`,
      () => `(SELECT DISTINCT ${x}.a % 5 FROM ${pick(TABLES)} ${x} WHERE ${x}.a = ${this.outer("b")})`,
      () => `(SELECT ${this.outer("w")} + 1)`,
    );
  }

  other = () => `(SELECT ${this.pick(["MIN", "MAX"])}(${this.x}.${this.pick(["s", "d"])}) ${this.rows()})`;

  test(tested = this.outer("w", "a")) {
    return this.one(
      () => `(${this.not()}EXISTS (SELECT 1 ${this.rows()}))`,
      () => `(${this.not()}EXISTS (${this.list()}))`,
      () => `(${tested} ${this.not()}IN (${this.list()}))`,
      () => `(${tested} ${this.operator()} ${this.pick(["ANY", "ALL"])} (${this.list()}))`,
    );
  }

  condition() {
    return this.one(
      () => this.test(),
      () => `${this.test()} ${this.pick(["= TRUE", "= FALSE", "IS NOT TRUE", "IS NULL"])}`,
      () => `(${this.test()} OR ${this.outer("w")} > 1)`,
      () => `NOT (${this.test()} AND ${this.outer("s")} = 'x')`,
      () => `${this.outer("w", "p")} ${this.operator()} ${this.number()}`,
      () => `COALESCE(${this.number()}, 0) ${this.operator()} 1`,
    );
  }

  /** A condition for HAVING, whose subqueries read only the keys. */
  ofGroups(keys) {
    const inner = new Subqueries(this.source, (name) => (name === "s" ? "'x'" : this.pick([...keys, ...keys, "1"])), 1);
    return this.one(
      () => `COUNT(*) ${this.operator()} ${inner.number()}`,
      () => inner.test("COUNT(*)"),
    );
  }
}
