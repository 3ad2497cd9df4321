import { readdirSync, readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatDegree, formatRule, InputError } from "#hypergraph";
import { Database } from "#memory";
import { widths } from "#solver";
import { parseSchema, readQuery } from "#sql";
import { readTable } from "#tables";
import { shared, withShared } from "../support/shared.js";
import { refuses } from "../support/tables.js";

const schema = `
  CREATE TABLE a (id int PRIMARY KEY, code text UNIQUE, x int);
  CREATE TABLE b (id int, part int, code text, x int, PRIMARY KEY (id, part));`;

const rule = async (sql, options) => formatRule(await readQuery(sql, options));
const dependencies = async (text) => (await readQuery(text, { schema })).degrees.map(formatDegree);

test("tells SQL from a rule, whatever stands before it", async () => {
  for (const start of ["", "\ufeff\n", "-- why\n", "/* a\nb */", "# note\n"]) {
    assert.is(await rule(`${start}SeLeCt DISTINCT x FROM t;`), "Q(t_x) :- t(x: t_x).");
  }
  assert.is(await rule("select(x) :- from(x)."), "select(x) :- from(x).");
});

test("merges equal columns, and frees only the variables that the result needs", async () => {
  const from = "FROM r JOIN s ON r.b = s.b, t WHERE s.b = t.b AND r.a < t.c AND t.d = 1";
  const body = "r(b: r_b, a: r_a), s(b: r_b), t(b: r_b, c: t_c), r_a < t_c.";
  assert.is(await rule(`SELECT DISTINCT t.c ${from}`), `Q(t_c) :- ${body}`);
  assert.is(await rule(`SELECT MIN(t.c) ${from}`), `Q() :- ${body}`);
  assert.is(await rule(`SELECT COUNT(*) ${from}`), `Q(r_b, r_a, t_c) :- ${body}`);
});

test("keeps names as they were written, in any quotes", async () => {
  const { select, atoms } = await readQuery('SELECT o.Größe, o."a ""b""" AS `From`, o.order FROM [Order Lines] AS o');
  assert.equal(
    select.columns.map(({ name }) => name),
    ["Größe", "From", "order"],
  );
  assert.equal([atoms[0].relation, atoms[0].columns], ["Order Lines", ["Größe", 'a "b"', "order"]]);
});

test("takes reserved words for names, wherever PostgreSQL would stop at them", async () => {
  assert.is(
    await rule("SELECT DISTINCT end, user FROM order [o] WHERE desc != -1"),
    "Q(o_end, o_user) :- order(end: o_end, user: o_user).",
  );
  const { select } = await readQuery("SELECT total AS Total, SUM(n) Year, MIN(n), SUM(n) / 2 FROM t GROUP BY 1");
  assert.equal(
    select.columns.map(({ name }) => name),
    ["Total", "Year", "min(n)", "sum(n) / 2"],
  );
});

test("nests comments, and hands on a table's qualifier", async () => {
  const asked = [];
  const columnsOf = (...name) => asked.push(name) && ["Id", "id"];
  const sql = "/* /* */ */ SELECT Id FROM app.Orders /* a /* b */ WHERE id = 1 -- */";
  const [atom] = (await readQuery(sql, { columnsOf, foldsNames: true })).atoms;
  assert.equal(
    [atom.relation, atom.schema, atom.columns, atom.filter, asked],
    ["Orders", "app", ["id"], undefined, [["orders", "app"]]],
  );
});

test("reads literals exactly", async () => {
  const { atoms } = await readQuery(
    "SELECT x FROM t WHERE x IN (-9007199254740993, 1e3, .5, 007, '007', '7', 'it''s; --')",
  );
  assert.equal(atoms[0].filter.values, [-9007199254740993n, 1000, 0.5, 7, "007", "7", "it's; --"]);
});

test("turns keys into dependencies only where they hold", async () => {
  assert.equal(await dependencies("SELECT a.x FROM a JOIN b USING (id)"), ["a_id -> a_x"]);
  assert.equal(await dependencies("SELECT b.id, part, x FROM b"), ["b_id, b_part -> b_x"]);
  assert.equal(await dependencies("SELECT code, x FROM a"), []);
  assert.equal(await dependencies("SELECT a.x FROM a JOIN b USING (code)"), ["a_code -> a_x"]);
  assert.equal(await dependencies("Q(x) :- A(i, _, x), b(i, _, c, x)."), ["i -> x"]);
  await refuses(dependencies("Q(x) :- a(i, x)."), /gives a the columns id, code, x, but this atom has 2/);
});

test("allows many nulls in a UNIQUE column, and refuses data that breaks a key", async () => {
  const b = [[1, 1, "k", 0]];
  const count = async (a, text) => {
    const db = new Database()
      .add("a", a, { columns: ["id", "code", "x"] })
      .add("b", b, { columns: ["id", "part", "code", "x"] });
    return (await db.count(await readQuery(text, { schema }))).count;
  };
  const a = [
    [1, null, 1],
    [2, null, 2],
    [3, "k", 3],
  ];
  assert.is(await count(a, "SELECT code, x FROM a"), 3n);
  assert.is(await count(a, "SELECT a.x FROM a JOIN b USING (code)"), 1n);
  assert.is(await count(a, "Q(x) :- a(_, c, x), b(_, _, c, _)."), 1n);
  await refuses(count([...a, [3, "m", 4]], "SELECT id, x FROM a"), /a_id/);
});

test("reads the schemas that PostgreSQL, MySQL and SQLite dump", () => {
  const dumps = [
    `SET client_encoding = 'UTF8';
     CREATE FUNCTION f() RETURNS int AS $$ BEGIN CREATE TABLE no (x int); END $$;
     CREATE TABLE public.t (id bigint NOT NULL, key character varying(9) DEFAULT 'a,b', n numeric(4, 2) CHECK (n > 0));
     ALTER TABLE ONLY public.t ADD CONSTRAINT t_pkey PRIMARY KEY (id);
     CREATE UNIQUE INDEX i ON public.t USING btree (key, n DESC);
     CREATE UNIQUE INDEX partial ON t (n) WHERE n > 1;
     CREATE UNIQUE INDEX computed ON t (lower(key));`,
    "CREATE TABLE IF NOT EXISTS `t` (`id` int unsigned AUTO_INCREMENT, `key` varchar(9), `n` double, PRIMARY KEY (`id`), UNIQUE KEY `u` (`key`, `n`), KEY `k` (`n`)) ENGINE=InnoDB;",
    "CREATE TABLE [t] ([id] INTEGER PRIMARY KEY AUTOINCREMENT, [key] NVARCHAR(9), [n] REAL, CONSTRAINT u UNIQUE ([KEY], n), FOREIGN KEY (n) REFERENCES o (n));",
  ];
  const columns = [
    { name: "id", numeric: true, type: "number", nullable: false },
    { name: "key", numeric: false, type: "text", nullable: true },
    { name: "n", numeric: true, type: "number", nullable: true },
  ];
  for (const dump of dumps) {
    const declared = columns.with(2, { ...columns[2], ...(dump.includes("numeric") && { exact: true }) });
    assert.equal(parseSchema(dump).tables, [{ name: "t", columns: declared, keys: [["id"], ["key", "n"]] }]);
  }
  assert.throws(
    () => parseSchema("CREATE TABLE t (a int,\n UNIQUE (b))", { file: "s.sql" }),
    /s.sql:2:10: this key names no column/,
  );
});

const REFUSED = {
  "SELECT * FROM a FULL OUTER JOIN b USING (id)": "an outer join",
  "SELECT * FROM a ANTI JOIN b USING (id)": "ANTI JOIN",
  "SELECT * FROM a ASOF INNER JOIN b USING (id)": "1:17: ASOF JOIN",
  "SELECT * FROM a OUTER JOIN b USING (id)": "syntax error",
  "SELECT * FROM a LEFT INNER JOIN b USING (id)": "syntax error",
  "SELECT x[id] FROM a": "a subscript",
  "SELECT x [id] FROM a": "a subscript",
  "SELECT COUNT(*) OVER () FROM a": "window",
  "SELECT id, MIN(x) FROM a": "the column id needs GROUP BY",
  "SELECT id FROM a GROUP BY x": "the column id needs GROUP BY",
  "SELECT DISTINCT id FROM a ORDER BY x": "must be selected too",
  "SELECT x FROM a GROUP BY ROLLUP (x)": "ROLLUP",
  "SELECT DISTINCT ON (x) id FROM a": "DISTINCT ON",
  "SELECT x FROM a ORDER BY 2": "no column at position 2",
  "SELECT x FROM a ORDER BY x FETCH FIRST 2 ROWS WITH TIES": "WITH TIES",
  "SELECT x FROM a LIMIT -1": "a whole number",
  "SELECT stddev(x) FROM a": "the aggregate STDDEV",
  "SELECT sqrt(x) FROM a": "the function SQRT",
  "SELECT x::uuid FROM a": "a cast to uuid",
  "SELECT x ^ 2 FROM a": "the operator ^",
  "SELECT SUM(MIN(x)) FROM a": "inside another",
  "SELECT x FROM a WHERE SUM(x) > 1": "use HAVING",
  "SELECT x FROM a WHERE code LIKE 'a!' ESCAPE '!'": "ends with its escape",
  "SELECT x FROM a WHERE x IN (SELECT x, id FROM b)": "a subquery of 2 columns",
  "SELECT x FROM (SELECT x FROM a GROUP BY id) t": "needs GROUP BY",
  "SELECT (SELECT x, id FROM b) FROM a": "has one column, and not 2",
  "SELECT (SELECT SUM(a.x) FROM b) FROM a": "an aggregate of an outer query's columns",
  "SELECT x, (SELECT MAX(x) FROM b WHERE b.id = a.id) FROM a GROUP BY x": "the column id needs GROUP BY",
  "SELECT x FROM a UNION SELECT x, id FROM b": "have 1 and 2",
  "SELECT ARRAY(SELECT x FROM b) FROM a": "an array",
  "SELECT TOP 3 PERCENT x FROM a": "PERCENT",
  "SELECT EXTRACT(fortnight FROM x) FROM a": "EXTRACT with fortnight",
  "SELECT x FROM a TABLESAMPLE SYSTEM (5)": "TABLESAMPLE",
  "SELECT * FROM generate_series(1, 3) g(i)": "a function in FROM",
  "WITH RECURSIVE r AS (SELECT x FROM a UNION SELECT x FROM r) SELECT x FROM r": "recursion",
  "MATCH (a)-[:K]->(b) RETURN count(*)": "Cypher",
  "PREFIX f: <http://example.org/> SELECT ?a WHERE { ?a f:knows ?b }": "SPARQL",
  "SELECT ?a WHERE { ?a <k> ?b }": "SPARQL",
  "SELECT 'é😀', x FROM a WHERE x = = 1": "1:34: syntax error",
  "SELECT 'é😀', y FROM a": "1:15: a has no column y",
  "SELECT * FROM a, b WHERE a.x = b.x(+)": "an outer join",
  "SELECT x FROM a MINUS SELECT x FROM b": "MINUS",
  "SELECT x FROM a WHERE code REGEXP 'x'": "REGEXP",
  "SELECT x FROM 'a.csv'": "--table NAME=FILE",
  'SELECT x FROM a WHERE code = "open"': "text goes in 'single quotes'",
  "DELETE FROM a": "starts with DELETE",
  "SELECT x FROM a; SELECT x FROM b": "a second statement",
  "SELECT x FROM a, b": "1:8: the column x is ambiguous; write a.x or b.x",
  "SELECT a.y FROM a": "a has no column y; it has id, code, x",
  "SELECT c.x FROM a": "no table here is called c",
  "SELECT * FROM a, a": "stands twice",
  "SELECT * FROM a JOIN b": "incomplete",
  "SELECT * FROM other": "give --schema",
  "SELECT x\nFROM a\nWHERE x = = 1": "3:11: syntax error",
  "SELECT x FROM a WHERE code = 'open": "never closed",
};

test("refuses all else by name, and says where", async () => {
  const wrong = [];
  for (const [sql, message] of Object.entries(REFUSED)) {
    const error = await readQuery(sql, { schema, file: "q.sql" }).catch((error) => error);
    if (!(error instanceof InputError && error.message.includes(message))) wrong.push(`${sql} gave ${error.message}`);
  }
  assert.equal(wrong, []);
});

test("takes long lists, and refuses what is past its limits", async () => {
  const list = Array.from({ length: 50_000 }, (_, at) => at);
  assert.equal((await readQuery(`SELECT x FROM t WHERE x IN (${list})`)).atoms[0].filter.values, list);
  await refuses(readQuery(`SELECT x FROM t WHERE ${"(".repeat(50_000)}`), /more than 100 deep/, "LimitError");
  await refuses(readQuery(`SELECT x FROM t WHERE ${"x = 1 OR ".repeat(5000)} x = 2`), /10000 tokens/, "LimitError");
  await refuses(readQuery(`SELECT x FROM t${" ".repeat(1_000_000)}`), /longer than/, "LimitError");
});

withShared(test)("gives a subw for every query of the Join Order Benchmark", async () => {
  const read = (file) => readFileSync(shared(`data/job/${file}`), "utf8");
  const schema = parseSchema(read("schema.sql"));
  const files = readdirSync(shared("data/job")).filter((file) => /^\d/.test(file));
  assert.is(files.length, 113);
  for (const file of files) {
    const query = await readQuery(read(file), { file, schema });
    assert.is(query.atoms.length, /\bFROM\b([^;]*?)\bWHERE\b/.exec(read(file))[1].split(",").length, file);
    assert.is((await widths(query, { only: ["subw"] })).subw.exact, "1", file);
  }
});

withShared(test)("gives LSQB's counts", async () => {
  const read = (file) => readFileSync(shared(`data/lsqb/sql/${file}.sql`), "utf8");
  const schema = parseSchema(read("schema"));
  const published = { example: [8, 3, 6, 8, 3, 8, 11, 2, 4], "sf0.003": [20608, 281, 0, 3047, 4973, 33201] };
  for (const [folder, expected] of Object.entries(published)) {
    const db = new Database();
    for (const table of schema.tables) {
      const rows = await readTable(shared(`data/lsqb/${folder}/${table.name}.csv`), { schema: table });
      db.add(table.name, rows, { undirected: table.name === "Person_knows_Person" });
    }
    const counts = [];
    for (const at of expected.keys())
      counts.push([...(await db.run(await readQuery(read("views") + read(`q${at + 1}`), { schema })))][0][0]);
    assert.equal(counts, expected);
  }
});

test.run();
