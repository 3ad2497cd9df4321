// SQL gives what the engine itself gives for it: with its types, casts, names, LIKE and time zone.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { faultIn } from "../generator/compare.js";
import { range } from "../support/random-cases.js";
import { refuses } from "../support/tables.js";
import { typedTables } from "../support/typed-tables.js";
import { duckdb, onEachEngine, postgres, queryOn, rowsOf, using } from "./engines.js";

const CASES = Number(process.env.JAGUAR_CASES ?? 25);
const each = onEachEngine(test);

/** Each query must have a row, so that none passes by finding nothing. */
function agreesWithEngine(kind, url, queries) {
  return kind.directly(url, (own) =>
    using(url, async (engine) => {
      for (const sql of queries) {
        const [expected, isOrdered] = [await own(sql), sql.includes("ORDER BY")];
        assert.ok(expected.length > 0, `no row for ${sql}`);
        const rows = await rowsOf(engine, sql).catch((error) => assert.unreachable(`${error.message} in ${sql}`));
        const sortedBy = isOrdered ? range(expected[0].length) : [];
        assert.is(faultIn(rows, expected, { sortedBy }), undefined, sql);
      }
    }),
  );
}

each("random joins and filters over every type give DuckDB's own rows", async (kind) => {
  const { statements, query } = typedTables(Number(process.env.JAGUAR_SEED ?? 1));
  const queries = range(CASES).map(query);
  const reference = await duckdb.create(statements.join(";"));
  const url =
    kind === duckdb
      ? reference
      : `${await kind.create(`SET timezone = 'UTC'; ${statements.join(";")}`)}?options=-c%20timezone%3DUTC`;
  let answered = 0;
  await duckdb.directly(reference, (own) =>
    using(url, async (engine) => {
      for (const { sql, plain } of queries) {
        const expected = plain(await own(sql));
        assert.equal(plain(await rowsOf(engine, sql)), expected, sql);
        answered += expected.length > 0;
      }
    }),
  );
  assert.ok(answered > CASES / 3);
});

const TYPED = `
  CREATE TYPE size AS ENUM ('small', 'medium', 'large');
  CREATE TABLE t (id INTEGER, big BIGINT, price DECIMAL(9, 2), r REAL, f FLOAT8, s TEXT, d DATE, ts TIMESTAMP, u UUID, ok BOOLEAN, z size);
  INSERT INTO t VALUES
    (1, 7, 1.50, 0.1, 'NaN', '1e+3', '2024-02-29', '2024-02-29 00:00', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', true, 'medium'),
    (2, 9, 2.25, 2.5, 0.5, '1000', '2023-12-31', '2024-02-29 12:00', NULL, false, 'large'),
    (4, 4, NULL, NULL, 'Infinity', 'a_b', NULL, NULL, NULL, NULL, 'small'),
    (4, 1, 0.10, 1, -1, 'axb', '2024-01-31', '2024-01-31 00:00', NULL, true, 'small'),
    (7, 2, 3.00, 1, NULL, 'a\\xb', '2024-01-01', '2023-01-01 08:00', NULL, true, NULL)`;

each("constants take their column's type, and a type has its own order and arithmetic", async (kind) =>
  agreesWithEngine(kind, await kind.create(TYPED), [
    "SELECT * FROM t",
    "SELECT id FROM t WHERE ts >= '2024-02-29T00:00:00' OR ts = d",
    "SELECT id FROM t WHERE ts IN ('2024-01-31', '2024-02-29') AND d < TIMESTAMP '2024-02-29 01:00'",
    "SELECT id FROM t WHERE u = 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11' AND ok = 't' AND id = '01' AND price = '1.5'",
    "SELECT s FROM t WHERE s = '1e+3' OR s > '9'",
    "SELECT count(*), count(f), max(f) FROM t WHERE r = 0.1 OR f > 0",
    "SELECT s FROM t WHERE s LIKE 'a\\_b'",
    "SELECT s FROM t WHERE s LIKE 'a#_b' ESCAPE '#' OR s LIKE '%\\x%' ESCAPE ''",
    "SELECT min(z), max(z), min(d), max(ts), min(s) FROM t",
    "SELECT z, count(*) FROM t WHERE z IN ('small', 'large') OR z IS NULL GROUP BY z ORDER BY z DESC",
    "SELECT a.id, b.id FROM t a, t b WHERE a.z < b.z AND a.d <= b.ts",
    "SELECT id / 2, id * 1.0 / 3, big % 4, -price, round(price, 1), CAST(price AS INTEGER), upper(s) || '!' FROM t",
    "SELECT sum(id) / count(*), sum(big) / count(*), sum(id * big) / 4, avg(price), sum(price) / 3, count(*) / 2 FROM t",
    "SELECT sum(a.id * b.id) / 7, sum(a.price * (1 - b.price)), sum(a.id / b.id) FROM t a, t b WHERE a.ok = b.ok",
    "SELECT EXTRACT(year FROM d), count(*), max(d + INTERVAL '1 month') FROM t GROUP BY EXTRACT(year FROM d)",
    "SELECT CASE WHEN ok THEN 'yes' ELSE 'no' END, coalesce(d, '2000-01-01'), nullif(id, 4), id > 2, substring(s, 2, 2) FROM t",
    "SELECT count(*), coalesce(max(s), 'none'), max(id) - min(id), sum(price) FROM t WHERE id > 99",
    "SELECT id FROM t WHERE id NOT IN (1, NULL) OR NOT (ok AND id > 1) ORDER BY id LIMIT 2 OFFSET 0",
  ]),
);

each("a schema that the query names is the one that is read", async (kind) => {
  const url = await kind.create(`
    CREATE SCHEMA app; CREATE TABLE app.orders (id INTEGER, note TEXT); INSERT INTO app.orders VALUES (99, 'x');
    CREATE TABLE orders (id INTEGER); INSERT INTO orders VALUES (1), (2), (3); CREATE TABLE app.only_here (id INTEGER)`);
  const [home, path] = kind === duckdb ? ["main", ""] : ["public", "?options=-c%20search_path%3Dapp,public"];
  await agreesWithEngine(kind, url + path, [
    `SELECT * FROM ${home}.orders`,
    "SELECT * FROM APP.Orders",
    "SELECT * FROM orders",
    `SELECT a.id, b.id FROM app.orders a, ${home}.orders b`,
  ]);
  await using(url + path, async (engine) => {
    await refuses(rowsOf(engine, `SELECT count(*) FROM ${home}.only_here`), /only_here/);
    assert.equal(await rowsOf(engine, `SELECT id FROM "app.orders"`), [[99]]);
  });
});

postgres.only(test)("PostgreSQL: letter case, the time zone, domains, collations and inheritance", async () => {
  const url = await postgres.create(`
    CREATE TABLE things (id INTEGER); CREATE TABLE "Things" (id INTEGER); INSERT INTO things VALUES (1); INSERT INTO "Things" VALUES (2);
    CREATE TABLE event (at TIMESTAMPTZ); INSERT INTO event VALUES ('2024-03-01 02:00+00'), ('2024-03-01 12:00+00');
    CREATE VIEW leap_day AS SELECT * FROM event WHERE at::date = '2024-02-29';
    CREATE DOMAIN positive AS INTEGER CHECK (VALUE > 0); CREATE DOMAIN id AS positive;
    CREATE TABLE parent (id id PRIMARY KEY, name TEXT COLLATE "POSIX", doc JSON, tags INTEGER[]); CREATE TABLE child () INHERITS (parent);
    CREATE TABLE other (name CHAR(5) COLLATE "C", word TEXT COLLATE "und-x-icu");
    INSERT INTO parent VALUES (1, 'a', '{}', '{1,2}'); INSERT INTO child VALUES (1, 'a', '{}', NULL), (2, 'b', '[]', '{}');
    INSERT INTO other VALUES ('a', 'apple'), ('c', 'Zebra')`);
  await agreesWithEngine(postgres, `${url}?options=-c%20timezone%3DAmerica/New_York`, [
    `SELECT a.id, b.id FROM Things a, "Things" b`,
    "SELECT * FROM leap_day",
    "SELECT CAST(at AS date), count(*) FROM event WHERE at < '2024-03-01 08:00' GROUP BY CAST(at AS date)",
    "SELECT id / 2, doc, tags FROM parent WHERE tags = '{1, 2}' OR id = 2",
    "SELECT min(word), max(word || '') FROM other WHERE name <> 'b  '",
    "SELECT a.word FROM other a, other b WHERE a.word < b.word ORDER BY a.word",
    `SELECT count(*) FROM things WHERE id IN (${range(70_000)})`,
  ]);
  assert.equal(await using(url, (engine) => rowsOf(engine, "Q(i, n) :- parent(i, n, _, _), other(n, _).")), [[1, "a"]]);
});

each("a join of two types gives the engine's answer, or is refused", async (kind) => {
  const url = await kind.create(`
    CREATE TABLE n (i INTEGER, p DECIMAL(5, 2)); INSERT INTO n VALUES (7, 7);
    CREATE TABLE s (plain TEXT, padded TEXT); INSERT INTO s VALUES ('7', '007')`);
  const halved = "SELECT a.i / 2 FROM n a, n b WHERE a.i = b.p";
  const padded = "SELECT count(*) FROM n, s WHERE i = padded";
  const casting = [
    "SELECT count(*) FROM n, s WHERE i = plain",
    "SELECT plain FROM s WHERE padded = 7 AND padded IN (7, 8)",
  ];
  const spelledOut = "SELECT padded FROM n, s WHERE i = CAST(padded AS INTEGER)";
  await agreesWithEngine(kind, url, [spelledOut, ...(kind === duckdb ? [halved, ...casting] : [])]);
  const [sql, cause] = kind === duckdb ? [padded, /a cell such as 007/] : [halved, /only the first is an integer/];
  await using(url, (engine) => refuses(rowsOf(engine, sql), cause));
});

postgres.only(test)("PostgreSQL: char ignores padding, and no row takes another's spelling", async () => {
  const url = await postgres.create(`
    CREATE EXTENSION citext;
    CREATE TABLE t (id INTEGER PRIMARY KEY, code CHAR(4)); INSERT INTO t VALUES (1, 'x'), (2, 'x'), (3, 'y');
    CREATE TABLE o (id INTEGER, code VARCHAR(9) UNIQUE); INSERT INTO o VALUES (1, 'x  '), (2, 'x'), (3, 'y');
    CREATE TABLE u (id INTEGER, name CITEXT); INSERT INTO u VALUES (1, 'Ada'), (2, 'ADA'), (3, 'Bo');
    CREATE TABLE w (name TEXT); INSERT INTO w VALUES ('Ada'), ('B')`);
  const names = "FROM u a, u b WHERE a.name = b.name";
  await agreesWithEngine(postgres, url, [
    "SELECT count(*) FROM t, o, o p WHERE t.code = o.code AND p.code = t.code",
    "SELECT t.id, o.id FROM t, o WHERE t.code = o.code",
    "SELECT o.code FROM t, o WHERE t.code = o.code AND o.id > 1",
    `SELECT a.id, b.id ${names}`,
    `SELECT a.name, b.name ${names} AND a.id = 3`,
    "SELECT a.name, b.name FROM u a, u b WHERE lower(a.name) = lower(b.name)",
    "SELECT CAST(name AS text), count(*) FROM u GROUP BY CAST(name AS text)",
    "SELECT id FROM u, w WHERE u.name = w.name",
  ]);
  await using(url, async (engine) => {
    await refuses(rowsOf(engine, `SELECT a.name, b.name ${names}`), /u\.name \(citext\).*"ADA" equals "Ada"/);
    const chain = "SELECT count(*) FROM t, o, o p WHERE t.code = o.code AND o.code = p.code";
    await refuses(rowsOf(engine, chain), /"x" equals "x {2}"/);
    await refuses(rowsOf(engine, "SELECT o.code FROM t, o WHERE t.code = o.code"), /"x" equals "x {2}"/);
    assert.is((await rowsOf(engine, "SELECT name FROM (SELECT DISTINCT name FROM u) x")).length, 2);
    assert.equal((await rowsOf(engine, "Q(a, b) :- t(a, c), o(b, c).")).length, 5);
  });
});

postgres.only(test)("PostgreSQL: two local times that are one instant are not counted for the instants", async () => {
  const url = await postgres.create(`
    CREATE TABLE l (at TIMESTAMP); INSERT INTO l VALUES ('2024-03-10 02:30'), ('2024-03-10 03:15'), ('2024-03-10 03:30');
    CREATE TABLE z (at TIMESTAMPTZ); INSERT INTO z VALUES ('2024-03-10 07:15+00'), ('2024-03-10 07:30+00')`);
  const zoned = `${url}?options=-c%20timezone%3DAmerica/New_York`;
  await using(zoned, async (engine) => {
    assert.equal(await rowsOf(engine, "SELECT count(*) FROM z, l WHERE z.at = l.at"), [[3]]);
    await refuses(rowsOf(engine, "SELECT count(DISTINCT z.at) FROM z, l WHERE z.at = l.at"), /would stand in for/);
  });
});

each("a join of two types of timestamp keeps the finer one, and a date is not shown as its midnight", async (kind) => {
  const coarse = kind === duckdb ? "TIMESTAMP_S" : "TIMESTAMP(0)";
  const url = await kind.create(`
    CREATE TABLE a (s ${coarse}, d DATE); INSERT INTO a VALUES ('2024-01-01', '2024-01-01'), ('2024-01-02', '2024-01-02');
    CREATE TABLE b (t TIMESTAMP); INSERT INTO b VALUES ('2024-01-01 00:00:00.25'), ('2024-01-02')`);
  await agreesWithEngine(kind, url, [
    "SELECT s, t FROM a, b WHERE s = t",
    "SELECT s FROM a WHERE s NOT IN (SELECT t FROM b)",
    "SELECT d FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE d = t)",
    "SELECT EXTRACT(year FROM d), count(*) FROM a, b WHERE d = t GROUP BY EXTRACT(year FROM d)",
  ]);
  await using(url, async (engine) => {
    const both = "SELECT d, t FROM a, b WHERE d = t";
    await refuses(rowsOf(engine, both), /would stand in for/);
    assert.is((await engine.count(await queryOn(engine, both))).count, 1n);
    assert.is((await engine.measure(await queryOn(engine, both))).N, 4);
  });
});

test.run();
