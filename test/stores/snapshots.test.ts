// What PostgreSQL's snapshots do not cover: tables that are emptied, rewritten or swapped while a run reads them.
import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { connect } from "#stores";
import { ask, postgres, queryOn, rowsOf, using } from "./engines.js";

const withPostgres = postgres.only(test);
const ROWS = "SELECT generate_series(0, 9) AS x";
const TABLES = `
  CREATE TABLE a AS SELECT i % 10 AS x FROM generate_series(1, 100) AS i; CREATE TABLE b AS ${ROWS};
  CREATE VIEW viewed AS SELECT * FROM b; CREATE MATERIALIZED VIEW kept AS SELECT * FROM b;
  CREATE TABLE parted (x integer) PARTITION BY RANGE (x); CREATE TABLE part PARTITION OF parted DEFAULT;
  INSERT INTO parted ${ROWS}; CREATE TABLE spare (x integer)`;
const RELOAD = `TRUNCATE b; INSERT INTO b ${ROWS}`;
const SWAP = "ALTER TABLE b RENAME TO old; ALTER TABLE spare RENAME TO b; ALTER TABLE old RENAME TO spare";
// After each of these, as before it, the join has 100 rows.
const CHANGES = [
  ["b", RELOAD],
  ["viewed", RELOAD],
  ["parted", `TRUNCATE part; INSERT INTO part ${ROWS}`],
  ["parted", `DROP TABLE part; CREATE TABLE part PARTITION OF parted DEFAULT; INSERT INTO part ${ROWS}`],
  ["kept", "REFRESH MATERIALIZED VIEW kept"],
  ["b", `INSERT INTO spare ${ROWS}; ${SWAP}; DELETE FROM spare`],
  ["b", "ALTER TABLE b ADD COLUMN IF NOT EXISTS y float DEFAULT random(); ALTER TABLE b DROP COLUMN y"],
];
const joinWith = (table) => `SELECT count(*) FROM a, ${table} t WHERE a.x = t.x`;

/** In one transaction, which gives up if a run holds its table. Tells whether it was made. */
const change = (url, sql) => spawnSync("psql", ["-Xq", url, "-c", `SET lock_timeout = 20; ${sql}`]).status === 0;

withPostgres("a table that is replaced as a run begins is read whole, and later it cannot be", async () => {
  const url = await postgres.create(TABLES);
  for (const [table, sql] of CHANGES) {
    for (const [moment, isMade] of [
      [/FROM "\w+"\."public"\."a"/, true],
      [/count\(\*\).* FROM "\w+"\."public"\."a"/, false],
    ]) {
      let wasMade: boolean | undefined;
      const onStatement = (statement) => {
        if (moment.test(statement)) wasMade ??= change(url, sql);
      };
      const rows = await using(url, (engine) => rowsOf(engine, joinWith(table)), { onStatement });
      assert.equal([rows, wasMade], [[[100]], isMade], `${sql}, at ${moment}`);
    }
  }
});

withPostgres("a command waits for a reload that has begun, and keeps its tables for the report", async () => {
  const url = await postgres.create(TABLES);
  const job = new pg.Client(url);
  await job.connect();
  await job.query(`BEGIN; ${RELOAD}`);
  const engine = await connect(url, {}, true);
  try {
    const counting = engine.count(await queryOn(engine, "SELECT * FROM a, b WHERE a.x = b.x"));
    while ((await ask(url, "SELECT 1 FROM pg_locks WHERE NOT granted")).length === 0) await sleep(10);
    await job.query("COMMIT");
    const { count, report } = await counting;
    assert.equal([count, change(url, RELOAD), (await report()).N], [100n, false, 110]);

    // Calls that overlap have the one snapshot too.
    await job.query("DELETE FROM b");
    const both = await Promise.all([rowsOf(engine, joinWith("b")), rowsOf(engine, joinWith("viewed"))]);
    assert.equal(both, [[[100]], [[100]]]);
  } finally {
    await Promise.all([job.end(), engine.close()]);
  }
});

withPostgres("a role that may read only some columns can run, though it cannot LOCK", async () => {
  const url = new URL(await postgres.create(TABLES));
  const [owner, role] = [url.href, `reader_${url.pathname.slice(1)}`];
  await ask(owner, `CREATE ROLE ${role} LOGIN PASSWORD '${url.password}'; GRANT SELECT (x) ON a, b TO ${role}`);
  let wasMade: boolean | undefined;
  const onStatement = (statement) => {
    if (statement.includes('"public"."a" ')) wasMade ??= change(owner, RELOAD);
  };
  url.username = role;
  const rows = await using(url.href, (engine) => rowsOf(engine, joinWith("b")), { onStatement });
  assert.equal([rows, wasMade], [[[100]], true]);
});

test.run();
