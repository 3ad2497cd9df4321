// Every pair of types that an engine can compare is joined, and gives that engine's own answer or a refusal.
// Each pair is listed, and every third takes one of the other queries in turn. With JAGUAR_QUERIES=all, each takes all.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "#hypergraph";
import { ask, clickhouse } from "./clickhouse.js";
import { duckdb, literal, postgres, rowsOf, using } from "./engines.js";
import { CLICKHOUSE, DUCKDB, POSTGRES } from "./types.js";

const JOINED = "FROM A a, B b WHERE a.v = b.v";
const LIST = `SELECT a.id, b.id ${JOINED}`;
const QUERIES = [
  `SELECT a.id, b.id, a.v, b.v ${JOINED}`,
  `SELECT b.v, a.v ${JOINED} AND a.id < 2 AND b.id < 2`,
  `SELECT count(*), count(DISTINCT a.v), count(DISTINCT b.v) ${JOINED}`,
  `SELECT a.id, b.id ${JOINED} AND a.id < 4 AND b.id < 4 ORDER BY b.v, a.id, b.id LIMIT 2`,
  `SELECT CAST(a.v AS text), count(*) ${JOINED} GROUP BY CAST(a.v AS text)`,
  `SELECT sum(a.v * a.v), sum(b.v / (b.id + 1)) ${JOINED} AND a.id < 7`,
  "SELECT count(*) FROM A a, B b, B c WHERE a.v = b.v AND c.v = a.v",
  "SELECT a.id, b.id FROM A a, B b WHERE a.v < b.v",
  "SELECT a.v, b.v FROM A a, B b WHERE a.v <> b.v",
  "SELECT a.id, a.v FROM A a WHERE a.v NOT IN (SELECT b.v FROM B b WHERE b.v IS NOT NULL)",
  "SELECT a.id FROM A a WHERE NOT EXISTS (SELECT 1 FROM B b WHERE a.v = b.v)",
];

/** A number in one spelling, however many digits it has. */
function plain(cell, digits) {
  const text = String(cell).replace(/^nan$/i, "NaN");
  if (/^-?\d+(?:\.0*)?$/.test(text)) return String(BigInt(text.replace(/\..*/, "")));
  const number = Number(text);
  if (!/^-?\d[\d.e+-]*$/.test(text) || Number.isNaN(number)) return text;
  return Number.isInteger(number) && text.includes("e") ? String(BigInt(number)) : number.toPrecision(digits);
}
// An engine adds singles up as singles.
const linesOf = (rows, sql) =>
  rows.map((row) => row.map((cell) => plain(cell, sql.includes("sum(") ? 6 : 15)).join(" | ")).sort();

/** `own` gives the engine's rows for a query. `answered` lists pairs that must not be refused, as `type = type`. */
async function checkPairs(url, types, own, answered) {
  const [wrong, listed] = [[], []];
  let [turn, right] = [0, 0];
  await using(url, async (engine) => {
    const agrees = async (template, one, other) => {
      const sql = template.replace(/\bA\b/g, `t${one}`).replace(/\bB\b/g, `t${other}`);
      const expected = await own(sql, types[one], types[other]).catch(() => undefined);
      if (!expected) return undefined;
      const found = await rowsOf(engine, sql).catch((error) => error);
      if (found instanceof InputError || /overflow/i.test(found.message)) return false;
      const [ours, theirs] = [found.message ?? linesOf(found, sql).join("; "), linesOf(expected, sql).join("; ")];
      if (ours === theirs) right++;
      else wrong.push(`${types[one]}, ${types[other]}: ${template}\n  ours ${ours}\n  own  ${theirs}`);
      return true;
    };
    for (const one of types.keys()) {
      for (let other = one; other < types.length; other++) {
        const isAnswered = await agrees(LIST, one, other);
        if (isAnswered === undefined) continue;
        if (isAnswered) listed.push(`${types[one]} = ${types[other]}`);
        const all = QUERIES.flatMap((query) => [
          [query, one, other],
          [query, other, one],
        ]);
        const chosen = ++turn % 3 === 0 ? [all[turn % all.length]] : [];
        for (const asked of process.env.JAGUAR_QUERIES === "all" ? all : chosen) await agrees(...asked);
      }
    }
  });
  assert.is(wrong.length, 0, wrong.slice(0, 10).join("\n"));
  const isKnown = (pair) => pair.split(" = ").every((type) => types.includes(type));
  assert.equal(
    answered.filter((pair) => isKnown(pair) && !listed.includes(pair)),
    [],
  );
  assert.ok(right > 1.15 * listed.length, `only ${right} answers for ${listed.length} pairs`);
}

const tablesSql = ({ types }) =>
  Object.entries(types).map(([type, values], at) => {
    const rows = [...values, null].map((value, id) => `(${id}, ${literal(value)})`);
    return `CREATE TABLE t${at} (id INTEGER, v ${type}); INSERT INTO t${at} VALUES ${rows}`;
  });

postgres.only(test)("PostgreSQL: each pair of types gives its own answer, or is refused", async () => {
  const setup = ["SET timezone = 'America/New_York'", POSTGRES.setup, ...tablesSql(POSTGRES)];
  const url = `${await postgres.create(setup.join(";"))}?options=-c%20timezone%3DAmerica/New_York`;
  // We give a value's cast to text, which for char and inet is not quite what psql prints.
  const asText = (sql) => sql.replace(/(?<=^SELECT (?:[ab]\.\w+, )*)[ab]\.v\b/g, "CAST($& AS text)");
  await postgres.directly(url, (own) =>
    checkPairs(url, Object.keys(POSTGRES.types), (sql) => own(asText(sql)), [
      "bigint = double precision",
      "varchar(9) = char(4)",
      "text = citext",
      "citext = citext",
      "text = text COLLATE nocase",
      "timestamp = timestamptz",
      "time = timetz",
    ]),
  );
});

duckdb.only(test)("DuckDB: each pair of types gives its own answer, or is refused", async () => {
  const url = await duckdb.create(tablesSql(DUCKDB).join(";"));
  await duckdb.directly(url, (own) =>
    checkPairs(url, Object.keys(DUCKDB.types), own, [
      "INTEGER = FLOAT",
      "VARCHAR = VARCHAR COLLATE NOCASE",
      "TIMESTAMP_S = TIMESTAMP_NS",
      "DATE = TIMESTAMPTZ",
      "TINYINT = BOOLEAN",
    ]),
  );
});

clickhouse.only(test)("ClickHouse: each pair of types gives its own answer, or is refused", async () => {
  const url = await clickhouse.load({});
  const types = [];
  for (const [type, values] of Object.entries(CLICKHOUSE.types)) {
    const create = `CREATE TABLE t${types.length} (id Int32, v ${type}) ENGINE = Memory`;
    if (await ask(url, create).catch(() => undefined)) {
      await ask(url, `INSERT INTO t${types.length} FORMAT TSV\n${values.map((v, id) => `${id}\t${v}\n`).join("")}`);
      types.push(type);
    }
  }
  const isOld = !types.includes("Date32");
  // Version 18 knows no alias of a table, and compares a date's days with a timestamp's seconds.
  const forOld = (sql, ...both) => {
    if (both.includes("Date") && both.some((type) => type.startsWith("DateTime"))) throw new Error("no comparison");
    const renamed = (_, table, name) => `(SELECT id AS ${name}_id, v AS ${name}_v FROM ${table})`;
    return sql
      .replace(/(t\d+) ([abc])\b/g, renamed)
      .replace("), (", ") CROSS JOIN (")
      .replace(/\b([abc])\./g, "$1_");
  };
  const own = async (sql, ...both) => {
    // Its IN rounds one side to the other's type, and so disagrees with its own `=`. Ours is standard SQL's.
    if (sql.includes(" IN ") && both.some((type) => /^(?:Decimal|Date(?:32)?$)/.test(type)))
      throw new Error("no comparison");
    const rows = await ask(url, isOld ? forOld(sql, ...both) : sql);
    return rows.map((row) => row.map((cell) => cell?.replaceAll("\\0", "\0") ?? null));
  };
  await checkPairs(url, types, own, [
    "Int64 = UInt64",
    "UInt8 = Float64",
    "DateTime = DateTime('Asia/Tokyo')",
    "DateTime = DateTime64(3)",
    "Date32 = DateTime",
    "Date = Date32",
    "Array(Int32) = Array(Int64)",
  ]);
});

test.run();
