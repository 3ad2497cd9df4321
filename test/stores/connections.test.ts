// How many of PostgreSQL's connections a run takes, whose they are, and what happens while it waits for one.
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { connect } from "#stores";
import { Turns } from "../../packages/stores/src/postgres/turns.js";
import { linesOf, range } from "../support/random-cases.js";
import { refuses } from "../support/tables.js";
import { newAuthority } from "./authority.js";
import { ask, postgres, rowsOf, servers, using } from "./engines.js";
import { ownPgBouncer } from "./own-servers.js";
import { start, withVariables } from "./process.js";

const withPostgres = postgres.only(test);
const TABLES = `
  CREATE TABLE t AS SELECT generate_series(1, 3) AS a; CREATE TABLE many AS SELECT generate_series(1, 200) AS i;
  CREATE TABLE event AS SELECT TIMESTAMPTZ '2024-03-01 02:00+00' AS at;
  CREATE VIEW slow AS SELECT 1 AS a FROM pg_sleep(600)`;
const [SMALL, LARGE, SLOW] = ["Q(a) :- t(a).", "Q(x, y) :- many(x), many(y).", "Q(a) :- slow(a)."];
const OTHERS = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()";
const SLEEPERS = `SELECT 1 ${OTHERS} AND wait_event = 'PgSleep'`;

async function untilAsleep(url) {
  while ((await ask(url, SLEEPERS)).length === 0) await sleep(10);
}

/** Runs the command, and kills it if it hangs. */
function command(url, query, flags = [], env = {}) {
  const run = start(["run", query, "--db", url, ...flags], env);
  const guard = setTimeout(() => run.child.kill("SIGKILL"), 20_000);
  return { ...run, ended: run.ended.finally(() => clearTimeout(guard)) };
}

async function behindPgBouncer(mode, work) {
  const url = await postgres.create(TABLES);
  const bouncer = await ownPgBouncer(servers[0], mode, newAuthority("ours").issue("localhost"));
  await work(bouncer.via(url), url).finally(bouncer.stop);
}

for (const [mode, sslmode] of [
  ["transaction", "require"],
  ["session", "disable"],
]) {
  withPostgres(`PgBouncer in ${mode} mode: one connection is enough to run, to report and to stop`, () =>
    behindPgBouncer(mode, async (pooled, direct) => {
      const url = `${pooled}?sslmode=${sslmode}`;
      const done = await command(url, "SELECT count(*) FROM t a, t b WHERE a.a = b.a").ended;
      assert.equal([done.status, done.stdout.split("\n")[1]], [0, "3"], done.stderr);
      assert.match(done.stderr, /subw/);

      const interrupted = command(url, SLOW);
      await untilAsleep(direct);
      interrupted.child.kill("SIGINT");
      assert.is((await interrupted.ended).status, 3);
      assert.equal(await ask(direct, SLEEPERS), []);
    }),
  );
}

withPostgres("PgBouncer: limits hold while no connection is free, and settings stay in their transaction", () =>
  behindPgBouncer("transaction", async (url) => {
    const zoneOf = () => ask(url, "SHOW timezone");
    const before = await zoneOf();
    const rows = await withVariables({ PGTZ: "America/New_York", PGDATESTYLE: "SQL, DMY" }, () =>
      using(`${url}?statement_timeout=60000`, (engine) =>
        rowsOf(engine, "SELECT at FROM event WHERE at < '02/03/2024' AND at > '28/02/2024'"),
      ),
    );
    assert.equal([rows, await zoneOf()], [[["2024-02-29 21:00:00-05"]], before]);

    const other = new pg.Client(url);
    await other.connect();
    await using(url, async (engine) => {
      await other.query("BEGIN");
      const late = await command(url, SMALL, ["--timeout", "0.5"]).ended;
      assert.equal([late.status, late.stdout], [3, ""]);
      await refuses(engine.count(parseQuery(SMALL), { timeout: 0.1 }), /time limit/, "RunStopped");
      const waiting = engine.count(parseQuery(SMALL));
      await other.query("ROLLBACK");
      assert.is((await waiting).count, 3n);
      const two = await Promise.all(range(2).map(() => engine.run(parseQuery(SMALL))));
      for (const answers of two) assert.is((await linesOf(answers)).length, 3);
    }).finally(() => other.end());
  }),
);

withPostgres(
  "150 overlapping calls share ten connections, even if their answers are read only afterwards",
  async () => {
    const url = await postgres.create(TABLES);
    const opened = async () => (await ask(url, `SELECT 1 ${OTHERS} AND application_name = 'jaguar'`)).length;
    await using(url, async (engine) => {
      const calls = range(150).map((at) => engine[at % 2 ? "count" : "run"](parseQuery(SMALL)));
      const results = await Promise.all(calls);
      for (const result of results) assert.is(Number(result.count ?? (await linesOf(result)).length), 3);
      await refuses(linesOf(results[0]), /only once/);
      const used = await opened();
      assert.ok(used >= 10 && used <= 20, `${used} connections`);

      // Answers that are too many to be read ahead keep their connections, and let others by.
      const unread = await Promise.all(range(12).map(() => engine.run(parseQuery(LARGE))));
      assert.is((await engine.count(parseQuery(SMALL))).count, 3n);
      assert.is(new Set(await linesOf(unread[0])).size, 40_000);
    });
  },
);

test("a call is refused once every connection has long been held by answers that nobody reads", async () => {
  const { signal } = new AbortController();
  const turns = new Turns(1, 2, 300);
  const [first] = [await turns.take(signal), await turns.take(signal)];
  await refuses(turns.take(signal), /all 2 that may be used hold answers that nobody reads/, "DatabaseError");
  const waiting = turns.take(signal).then(() => "admitted");
  assert.is(await Promise.race([waiting, first.during(sleep(400, "at work"))]), "at work");
  first.end();
  assert.is(await waiting, "admitted");
});

withPostgres("an application's own pool is used, left open, and left as it was", async () => {
  const url = await postgres.create(TABLES);
  const pool = new pg.Pool({ connectionString: url, max: 1 });
  const STATE = "SELECT pg_backend_pid(), current_setting('enable_nestloop'), now() = statement_timestamp(), 1 AS one";
  const before = (await pool.query(STATE)).rows;
  await using(pool, async (engine) => {
    const results = await Promise.all(range(3).map(() => engine.run(parseQuery(SMALL))));
    for (const answers of results) assert.equal(await linesOf(answers), ["[1]", "[2]", "[3]"]);
    assert.equal(await rowsOf(engine, "SELECT CAST(at AS date), 0.5 FROM event"), [["2024-03-01", 0.5]]);
    await refuses(engine.count(parseQuery(SLOW), { timeout: 0.3 }), /time limit/, "RunStopped");
    assert.equal(await ask(url, SLEEPERS), []);

    const taken = await pool.connect();
    await refuses(engine.count(parseQuery(SMALL), { timeout: 0.1 }), /time limit/, "RunStopped");
    taken.release();
    await engine.run(parseQuery(LARGE));
  });
  assert.equal((await pool.query(STATE)).rows, before);
  await refuses(connect(new pg.Client(url)), /is given as a pg\.Pool/);
  await pool.end();
  await refuses(connect(pool), /cannot connect to PostgreSQL at the given pool/, "DatabaseError");
});

test.run();
