// Tables too large for nested loops, where the kernels, key joins, narrowing and reused memory come into play.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { readQuery } from "#sql";
import { BagJoin } from "../../packages/memory/src/leaf/join.js";
import { databaseOf } from "../support/databases.js";
import { randomSource, range } from "../support/random-cases.js";
import { openDuckDB, withDuckDB } from "../support/tables.js";

const CASES = Number(process.env.JAGUAR_CASES ?? 40);

function largerCase(seed) {
  const { random, below, pick } = randomSource(seed);
  const names = [..."abcde"].slice(0, 3 + below(3));
  const domain = pick([40, 300, 20_000]);
  const bodies = [
    ...names.map((name, at) => (random() < 0.5 ? [name, names.at(at - 1)] : [names.at(at - 1), name])),
    ...range(pick([0, 1, 3])).map(() => [...new Set(range(1 + below(3)).map(() => pick(names)))]),
  ];
  const planted = range(30).map(() => Object.fromEntries(names.map((name) => [name, below(domain)])));
  const tables = bodies.map((variables) => {
    const [isKeyed, skew] = [random() < 0.4, domain > 300 ? pick([1, 2]) : pick([1, 4])];
    const value = (column) => Math.floor(domain * random() ** (column === 0 ? skew : 1));
    const rows = [
      ...range(Math.ceil(domain * pick([0.02, 1, 2, 4]))).map(() => variables.map((_, column) => value(column))),
      ...planted.map((answer) => variables.map((name) => answer[name])),
    ];
    return isKeyed ? [...new Map(rows.map((row) => [row[0], row])).values()] : rows;
  });
  const head = pick([names, names, [], names.slice(0, 1), names.filter(() => random() < 0.5)]);
  const comparisons = range(pick([0, 0, 1, 2])).map(() => `${pick(names)} ${pick(["!=", "!=", "<="])} ${pick(names)}`);
  return { bodies, tables, head, comparisons };
}

/** The number of answers, and a sum over their values. */
async function duckdbSummary(duckdb, { bodies, tables, head, comparisons }) {
  for (const [at, variables] of bodies.entries()) {
    const columns = variables.map((name, column) => `unnest(string_split($${column + 1}, ',')::INT[]) AS ${name}`);
    const lists = variables.map((_, column) => tables[at].map((row) => row[column]).join());
    await duckdb.run(`CREATE OR REPLACE TABLE R${at} AS SELECT DISTINCT * FROM (SELECT ${columns})`, lists);
  }
  const joins = bodies.slice(1).map((_, at) => `NATURAL JOIN R${at + 1}`);
  const answers = `SELECT DISTINCT ${[0, ...head]} FROM R0 ${joins.join(" ")} WHERE ${[true, ...comparisons].join(" AND ")}`;
  const weighted = [0, ...head.map((name, at) => `${name} * ${at + 1}`)].join(" + ");
  const summary = await duckdb.runAndReadAll(`SELECT count(*), coalesce(sum(${weighted}), 0) FROM (${answers})`);
  return summary.getRows()[0].map(Number);
}

withDuckDB(test)("random cycles over larger tables match DuckDB", async () => {
  const duckdb = await openDuckDB();
  let answered = 0;
  for (const found of range(CASES).map(largerCase)) {
    const { bodies, tables, head, comparisons } = found;
    const rule = `Q(${head}) :- ${[...bodies.map((variables, at) => `R${at}(${variables})`), ...comparisons]}.`;
    const [query, expected] = [parseQuery(rule), await duckdbSummary(duckdb, found)];
    const database = databaseOf(Object.fromEntries(tables.map((rows, at) => [`R${at}`, rows])));
    for (const options of [{}, { epsilon: 0.01 }]) {
      const result = await database.run(query, options);
      // Between the run and its reading, so that memory which the result still needs would be overwritten.
      assert.is(Number((await database.count(query, options)).count), expected[0], rule);
      const values = [...result].map((row) => row.reduce((sum, value, at) => sum + value * (at + 1), 0));
      assert.equal([values.length, values.reduce((sum, value) => sum + value, 0)], expected, rule);
    }
    answered += expected[0] > 0;
  }
  assert.ok(answered > CASES / 2, String(answered));
});

const BANDS = [
  "a.t < b.t AND b.t < a.u",
  "b.t BETWEEN a.t - 7 AND a.t + 7",
  "abs(a.t - b.t) <= 5.5",
  "b.t - a.t > 0 AND 20 > 2 * (b.t - a.t)",
  "-3 * a.t + b.u >= 100",
  "(a.u - b.t) / -4 < 3 AND a.k <> b.k",
  "a.t < b.u AND b.t < a.u",
  "a.t + 3 <= b.u AND b.t < a.u + a.k",
  "a.t * b.k < b.t",
  "b.d BETWEEN a.d AND a.d + INTERVAL '3 days'",
  "b.d + INTERVAL '1 month' <= a.d",
];
const BAND_SELECTS = ["count(*)", "a.k, count(*), sum(b.u), min(b.t)", "a.t, b.t"];

withDuckDB(test)("bands, as conditions or as arithmetic, with nulls and repeats, match DuckDB", async () => {
  const duckdb = await openDuckDB();
  const { random, below } = randomSource(1);
  const database = new Database();
  const orNull = (value) => (random() < 0.05 ? null : value);
  for (const name of ["a", "b"]) {
    const rows = range(200).map(() => {
      const start = below(300) - 100;
      const instant = new Date(Date.UTC(2024, 0, 25 + below(40), below(24)))
        .toISOString()
        .slice(0, 19)
        .replace("T", " ");
      return [below(4) - 1, orNull(start), orNull(start + below(15)), orNull(instant)];
    });
    database.add(name, rows, { columns: ["k", "t", "u", "d"], types: { d: "timestamp" } });
    await duckdb.run(`CREATE OR REPLACE TABLE ${name} (k INT, t INT, u INT, d TIMESTAMP)`);
    const literals = rows.map((row) => `(${row.map((cell) => (cell === null ? "NULL" : `'${cell}'`))})`);
    await duckdb.run(`INSERT INTO ${name} VALUES ${literals}`);
  }
  const { push } = BagJoin.prototype;
  const searched = new Set();
  const linesOf = (rows) =>
    rows
      .map((row) => row.join())
      .sort()
      .join(";");
  try {
    for (const band of BANDS) {
      BagJoin.prototype.push = function (operator) {
        if (operator.range) searched.add(band);
        push.call(this, operator);
      };
      for (const [at, select] of [...BAND_SELECTS, ...BAND_SELECTS].entries()) {
        const key = at < BAND_SELECTS.length ? "" : " AND a.k = b.k";
        const sql = `SELECT ${select} FROM a, b WHERE ${band}${key}${select.includes("sum") ? " GROUP BY a.k" : ""}`;
        const query = await readQuery(sql, { columnsOf: (table) => database.columnsOf(table) });
        const expected = linesOf((await duckdb.runAndReadAll(sql)).getRows());
        assert.ok(linesOf([...(await database.run(query))]) === expected, sql);
      }
    }
  } finally {
    BagJoin.prototype.push = push;
  }
  assert.ok(searched.size >= BANDS.length - 2, [...searched].join("\n"));
});

test.run();
