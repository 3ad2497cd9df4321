import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { rewrite } from "#rewrite";
import { duckdb, postgres, using } from "../stores/engines.js";
import { CYCLE, stars, typed } from "../stores/stars.js";
import { folderWith, jaguar } from "../support/cli.js";
import { range } from "../support/random-cases.js";
import { refuses } from "../support/tables.js";
import { ENGINES, onEachDialect } from "./engines.js";

const COLUMNS = { columns: ["v0", "v1"] };
const SCHEMA = "CREATE TABLE e (v0 INTEGER, v1 INTEGER)";
const PATH = "SELECT COUNT(*) FROM e a, e b, e c WHERE a.v1 = b.v0 AND b.v1 = c.v0";
const databaseOf = (tables) =>
  Object.entries(tables).reduce((data, [name, rows]) => data.add(name, rows, COLUMNS), new Database());
const textOf = (rows) => rows.map((row) => row.map((cell) => String(cell).replace(/\.0+$/, "")).join()).sort();
const hub = range(40).flatMap((at) => [
  [0, at + 1],
  [at + 1, 0],
]);

onEachDialect(test, "splits that a sample gave find the heavy keys of other data", async (dialect, engine) => {
  const { sql, isRewritten } = await rewrite(CYCLE, { dialect, data: databaseOf(stars(300)) });
  assert.ok(isRewritten);
  assert.match(sql, /-- Split on \w: a key is heavy if it has over \d+ values/);
  const moved = Object.entries(stars(400)).map(([name, rows]) => [
    name,
    rows.map((row) => row.map((value) => value + 77)),
  ]);
  assert.equal(textOf(await (await engine.load(typed(Object.fromEntries(moved))))(sql)), ["76,76,76,76"]);
});

onEachDialect(test, "groups and a condition across a hard cycle wait for its few answers", async (dialect, engine) => {
  const text = "Q(a, sum(c)) :- r0(a, b), r1(b, c), r2(c, d), r3(d, a), a <= c, b >= d, not r0(c, d).";
  const tables = {
    ...stars(300),
    r0: [...stars(300).r0, [-1, -2]],
    r1: [...stars(300).r1, [-2, -1], [-1, 0]],
    r2: [...stars(300).r2, [0, -1]],
  };
  const { sql } = await rewrite(text, { dialect, data: databaseOf(tables) });
  assert.match(sql, "answers_");
  assert.equal(
    textOf(await (await engine.load(typed(tables)))(sql)),
    textOf([...(await databaseOf(tables).run(parseQuery(text)))]),
  );
});

onEachDialect(test, "names and values stay text, and no step hides a table", async (dialect, engine) => {
  const [table, column, value] = ['t"; DROP `x` --\n*/', "se`l\"ect 'A'", "it's \\' -- é"];
  const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
  const ask = await engine.load({
    [table]: [
      `${quoted(column)} TEXT, k INTEGER`,
      [
        [value, 1],
        [value, 1],
        ["other", 1],
      ],
    ],
    count_by_a_k: ["k INTEGER", [[1], [1], [1]]],
  });
  const text = `SELECT COUNT(*) AS ${quoted(table)} FROM ${quoted(table)} a, count_by_a_k b WHERE a.k = b.k AND a.${quoted(column)} = $value`;
  const { sql } = await rewrite(text, { dialect, parameters: { value } });
  assert.match(sql, "count_by_a_k_2");
  assert.equal(textOf(await ask(sql)), ["6"]);
});

onEachDialect(
  test,
  "copies in an undirected graph are counted by inversion, loops and all",
  async (dialect, engine) => {
    const edges = [...range(7).flatMap((one) => range(one).map((other) => [one, other])), [1, 1], [3, 2], [6, 7]];
    const text = "Q(count(*)) :- e(a, b), e(b, c), e(c, d), e(d, f), e(f, a).";
    const { sql } = await rewrite(text, { dialect, schema: SCHEMA, undirected: ["e"], match: "copies" });
    assert.match(sql, "10 symmetries");
    // Any five of a clique of seven, in any of twelve rings.
    assert.equal(textOf(await (await engine.load(typed({ e: edges })))(sql)), [String(21 * 12)]);
  },
);

onEachDialect(test, "a count past 2^64 fails, and a divided sum keeps its type", async (dialect, engine) => {
  const ask = await engine.load(typed({ e: range(1000).map((at) => [0, at]) }));
  const star = (arms) =>
    `SELECT COUNT(*) FROM ${range(arms).map((at) => `e t${at}`)} WHERE ${range(arms - 1)
      .map((at) => `t${at}.v0 = t${at + 1}.v0`)
      .join(" AND ")}`;
  assert.equal(textOf(await ask((await rewrite(star(6), { dialect })).sql)), [`1${"000".repeat(6)}`]);
  const tooMany = await ask((await rewrite(star(7), { dialect })).sql).catch((error) => error);
  assert.match(tooMany.message, /range|overflow|convert/i);
  const divided = "SELECT SUM(a.v1) / 16, COUNT(*) / 16 FROM e a, e b WHERE a.v0 = b.v0 AND a.v1 < 9 AND b.v1 < 9";
  const later = `SELECT s / 16 FROM (${divided.replace(/SUM.* FROM/, "SUM(a.v1) AS s FROM")}) q`;
  for (const text of [divided, later])
    assert.equal(textOf(await ask((await rewrite(text, { dialect, always: true })).sql)), textOf(await ask(text)));
});

test("a parameter without a value stays open, in each engine's spelling", async () => {
  const text = `${PATH} AND a.v0 = $from AND c.v1 <> $to AND b.v0 <> $from`;
  const found = async (dialect) => {
    const { sql, parameters } = await rewrite(text, { dialect, data: databaseOf({ e: hub }), always: true });
    const marks = sql.match(/\$\w+|\?/g);
    return marks.map((mark, at) => (mark === "?" ? parameters[at] : (parameters[mark.slice(1) - 1] ?? mark.slice(1))));
  };
  for (const dialect of ["duckdb", "postgres", "sqlite", "mysql"])
    assert.equal(await found(dialect), ["from", "to", "from"], dialect);
  await refuses(found("clickhouse"), /needs its type; give --param from=/);
});

onEachDialect(
  test,
  "an open parameter takes its value later, also in a sum and as a limit",
  async (dialect, engine) => {
    const ask = await engine.load(typed({ e: hub }));
    const text =
      "SELECT a.v0, SUM(b.v1 * $by) FROM e a, e b WHERE a.v1 = b.v0 AND b.v1 > $least GROUP BY 1 ORDER BY 1 LIMIT $rows";
    const { sql } = await rewrite(text, { dialect, always: true });
    assert.equal(textOf(await ask(sql, { by: 2, least: 38, rows: 1 })), ["1,158"]);
  },
  ["duckdb"],
);

test("where no gain is expected, the query is printed as it was, with the reason", async () => {
  const data = databaseOf({ e: range(100).map((at) => [at, at + 1]) }).add("t", [["one"]], { columns: ["v0"] });
  const asItWas = async (text, options, reason) => {
    const { sql, isRewritten, remarks } = await rewrite(text, { dialect: "postgres", ...options });
    assert.equal([sql, isRewritten], [text, false]);
    assert.match(remarks[0], reason);
  };
  await asItWas(`-- keys\n${PATH};`, { data }, "No gain is expected on this data");
  await asItWas(PATH, { schema: "CREATE TABLE e (v0 INT PRIMARY KEY, v1 INT)" }, "No gain is expected.");
  await asItWas("SELECT a.v0, c.v1 FROM e a, e b, e c WHERE a.v1 = b.v0 AND b.v1 = c.v0 LIMIT 5", {}, "No gain");
  await asItWas("SELECT COUNT(*) FROM e, t WHERE e.v0 = t.v0", { data, always: true }, "differ in type");
  await asItWas("SELECT (SELECT b.v1 FROM e b WHERE b.v0 = a.v1) FROM e a", { always: true }, "may have several rows");
  assert.ok((await rewrite(PATH, { dialect: "postgres", data: databaseOf({ e: hub }) })).isRewritten);
});

test("a subquery gets the outer values that it compares with from an atom that has its key", async () => {
  const text =
    "SELECT COUNT(*) FROM s, e a WHERE s.v0 = a.v1 AND EXISTS (SELECT 1 FROM e b WHERE b.v0 = a.v0 AND b.v1 <> a.v1)";
  const { sql } = await rewrite(text, { dialect: "duckdb", always: true });
  assert.match(sql, "<>");
  assert.not.match(sql, "CROSS JOIN");
});

test("what cannot be rewritten is refused by name", async () => {
  const always = (text, dialect, options) => rewrite(text, { dialect, always: true, ...options });
  await refuses(always("SELECT rank() OVER () FROM e", "duckdb"), /window/i);
  await refuses(always("SELECT date_trunc('day', v0) FROM e", "mysql"), /MySQL cannot compute DATE_TRUNC/);
  await refuses(always("SELECT v0 + INTERVAL '1 day' FROM e", "sqlite"), /SQLite cannot compute a cast to interval/);
  await refuses(
    always("SELECT v0 FROM e WHERE v0 = $1 UNION SELECT v1 FROM e", "clickhouse", { parameters: [1] }),
    /several joins/,
  );
  await refuses(always(parseQuery(CYCLE), "duckdb"), /needs the names of the columns of r\d; give --schema/);
  await refuses(always(PATH, "oracle"), /the dialect must be one of duckdb, postgres, sqlite, mysql, clickhouse/);
});

for (const [dialect, kind] of Object.entries({ duckdb, postgres })) {
  ENGINES[dialect].only(test)(
    `${dialect}: tables in the database give the splits, and their names as it spells them`,
    async () => {
      const tables = Object.entries(stars(300)).map(([name, rows]) => [
        name.toUpperCase(),
        ['"From" INTEGER, "To" INTEGER', rows],
      ]);
      const url = await kind.load(Object.fromEntries(tables));
      const { sql } = await using(url, (data) => rewrite(CYCLE, { dialect, data }));
      assert.match(sql, "-- Split on");
      assert.equal(textOf(await kind.directly(url, (own) => own(sql))), ["-1,-1,-1,-1"]);
    },
  );
}

test("the command puts the statement on standard output, and remarks on standard error", async () => {
  const cwd = folderWith({ "schema.sql": SCHEMA });
  const text = "Q(a, count(*)) :- e(a, b), e(b, c), c > $least.";
  const { stdout, stderr, status } = jaguar(
    ["rewrite", text, "--dialect", "sqlite", "--schema", "schema.sql", "--param", "least=3"],
    { cwd },
  );
  const { sql, remarks } = await rewrite(text, { dialect: "sqlite", schema: SCHEMA, parameters: { least: 3 } });
  assert.equal([stdout, stderr, status], [`${sql}\n`, `${remarks.join("\n")}\n`, 0]);
  assert.is(jaguar(["rewrite", text]).status, 2);
});

test.run();
