// What is special to ClickHouse: its addresses, its types, its scratch tables, and shards that fail.
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { connect } from "#stores";
import { linesOf, range } from "../support/random-cases.js";
import { when } from "../support/shared.js";
import { refuses } from "../support/tables.js";
import { newAuthority } from "./authority.js";
import { ask, clickhouse, cluster, load, servers, withOwnServers, withProxy } from "./clickhouse.js";
import { rowsOf, using } from "./engines.js";
import { start } from "./process.js";
import { CYCLE, stars, typed } from "./stars.js";

const [withServer, withCluster] = [clickhouse.only(test), cluster.only(test)];
const PAIRS = { pair: ["a INTEGER, b INTEGER", range(100).map((at) => [at % 10, at % 7])] };
// The first atom leaves scratch tables behind, and the second takes hours.
const SLOW = "Q(a, i) :- pair(a, _), slow(i).";
const SLOW_VIEW = "CREATE VIEW slow AS SELECT max(number + sleep(0.05)) AS i FROM numbers(1000000000000)";

const onEach = (url, urls = servers) =>
  urls.map((server) => Object.assign(new URL(server), { pathname: new URL(url).pathname }).href);
const SCRATCH =
  "SELECT name FROM system.tables WHERE database = currentDatabase() AND name LIKE 'jaguar%' ORDER BY name";
const scratchAt = async (url, urls) =>
  (await Promise.all(onEach(url, urls).map((server) => ask(server, SCRATCH)))).flat(2);

withServer("ClickHouse: its own types keep their order, and integers of two types join by value", async () => {
  const columns =
    "u UInt64, i Int8, z Enum8('small' = 1, 'large' = 2), d Date, at DateTime, tags Array(String), p Decimal(38, 2)";
  const rows = [
    [2n ** 64n - 1n, -1, "large", "2024-02-29", "2024-02-29 00:00:00", "['a']", "123456789012345678901234.50"],
    [2n ** 64n - 2n, 7, "small", "2023-01-01", "2024-02-29 12:00:00", "[]", "-0.25"],
    [7, 7, "small", "2023-01-01", "2020-01-01 00:00:00", "[]", "0.75"],
  ];
  const url = await clickhouse.load({});
  await ask(url, `CREATE TABLE t (${columns}) ENGINE = Memory`);
  await ask(url, `INSERT INTO t FORMAT TabSeparated\n${rows.map((row) => `${row.join("\t")}\n`).join("")}`);
  await using(url, async (engine) => {
    const gives = async (sql, ...expected) => assert.equal(await rowsOf(engine, sql), expected, sql);
    await gives("SELECT sum(u), max(z), max(CAST(tags AS text)), sum(p) FROM t", [
      2n ** 65n + 4n,
      "large",
      "[]",
      123456789012345678901235n,
    ]);
    await gives("SELECT DISTINCT a.u FROM t a, t b WHERE a.u = b.i", [7]);
    await gives("SELECT i FROM t WHERE at = d AND at >= '2024-02-29' AND i = '-1' AND p > 0.5", [-1]);
    await gives("SELECT count(*) FROM t WHERE d + INTERVAL '1 month' = DATE '2023-02-01' AND z IN ('small')", [2]);
    await gives("SELECT EXTRACT(year FROM d), sum(i) / count(*) FROM t GROUP BY 1 ORDER BY 1", [2023, 7], [2024, -1]);
    await gives("SELECT count(*) FROM t a, t b WHERE a.d - b.d > INTERVAL '99999 days'", [0]);
    await refuses(
      rowsOf(engine, "SELECT count(*) FROM t a, t b WHERE a.at - b.at < INTERVAL '2 hours'"),
      /ClickHouse cannot compute a comparison with this interval; give it in seconds/,
    );
    await refuses(
      rowsOf(engine, "SELECT d + INTERVAL '1 month 2 days' FROM t"),
      /ClickHouse cannot compute an interval/,
    );
  });
});

const isCurrent = servers.length > 0 && Number.parseInt((await ask(servers[0], "SELECT version()"))[0][0], 10) > 21;

when(
  isCurrent,
  "no current ClickHouse (run under .ci/chdb)",
  test,
)("ClickHouse: early dates, fine timestamps and merged numbers keep their values", async () => {
  const url = await clickhouse.load({});
  const columns = "d Date32, s DateTime, ms DateTime64(3), n SimpleAggregateFunction(sum, UInt64)";
  await ask(url, `CREATE TABLE t (${columns}) ENGINE = Memory`);
  // The first date is 2^32 seconds before the first timestamp.
  await ask(
    url,
    `INSERT INTO t VALUES ('1960-01-01', '2096-02-06 06:28:16', '2024-01-01 00:00:00.250', 9),
        ('2024-01-01', '2024-01-01 00:00:00', '1960-01-01 00:00:00', 10), ('1969-12-31', '1970-01-01 00:00:00', '2024-01-01 00:00:00', 100)`,
  );
  await using(url, async (engine) => {
    for (const sql of [
      "SELECT max(n), sum(n) FROM t WHERE n > 9 OR n < 10",
      "SELECT a.n, b.n FROM t a, t b WHERE a.s = b.ms ORDER BY a.n, b.n",
      "SELECT a.n, b.n FROM t a, t b WHERE a.d = b.s ORDER BY a.n, b.n",
      "SELECT a.n, b.n FROM t a, t b WHERE a.d = b.ms ORDER BY a.n, b.n",
      "SELECT d FROM t WHERE d < s ORDER BY d",
    ]) {
      assert.equal((await rowsOf(engine, sql)).map(String), (await ask(url, sql)).map(String), sql);
    }
  });
});

withServer("ClickHouse: no message holds the password, and a statement that fails is a typed error", async () => {
  const url = await clickhouse.load(PAIRS);
  const { host, password } = new URL(url);
  for (const address of [
    `clickhouse://jaguar:hunter2@${host}`,
    `clickhouse://hunter2@${host}/?password=hunter2`,
    `clickhouse://jaguar:1/hunter2@${host}`,
  ]) {
    const error = await connect(address).then(assert.unreachable, (thrown) => thrown);
    assert.match(error.message, /cannot connect to ClickHouse|is not of the form/);
    assert.not.match(inspect(error), "hunter2");
  }
  await ask(url, "CREATE VIEW broken AS SELECT toInt32(concat('x', toString(assumeNotNull(a)))) AS i FROM pair");
  await using(url, async (engine) => {
    await refuses(rowsOf(engine, "Q(i) :- broken(i)."), /a statement failed in ClickHouse.*x0/, "DatabaseError");
    assert.is((await rowsOf(engine, "Q(a) :- pair(a, _).")).length, 10);
    assert.not.match(inspect(engine, { depth: 9, showHidden: true }), password);
  });
  assert.equal(await ask(url, SCRATCH), []);
});

withServer("ClickHouse: a failure under the status 200 is an error, whichever statement meets it", async () => {
  const url = await clickhouse.load(PAIRS);
  const body = "Code: 241. DB::Exception: the disk is gone\n";
  const headers = { "X-ClickHouse-Exception-Code": "241" };
  const afterRows = (start) => async (passed) => ({ body: `${(await passed()).body}${start}${body}` });
  const [INSERT, COUNT, ANSWERS] = [/^INSERT/, /^SELECT .*count\(\*\) FROM \S+$/, /^SELECT '\w+' AS mark, t\.c0 /];
  for (const [statement, fail, cause = /the disk is gone/] of [
    [INSERT, () => ({ headers, body })],
    [INSERT, () => ({ body })],
    [INSERT, () => ({ headers }), /error 241/],
    [COUNT, afterRows("")],
    [COUNT, () => ({}), /cut short/],
    [ANSWERS, afterRows("")],
    [ANSWERS, afterRows("\r\n__exception__\r\nabcdefghijklmnop\r\n")],
  ]) {
    const reply = (sql, pass) => (statement.test(sql) ? fail(() => pass(sql)) : pass(sql));
    const run = (proxied) => using(proxied, (engine) => rowsOf(engine, "Q(a) :- pair(a, _)."));
    await refuses(withProxy(url, reply, run), cause, "DatabaseError");
  }
  assert.equal(await ask(url, SCRATCH), []);
});

withServer("ClickHouse: FINAL merges replaced rows, and elsewhere it stays an alias", async () => {
  const url = await clickhouse.load({});
  await ask(url, "CREATE TABLE r (k Int32, v Int32) ENGINE = ReplacingMergeTree ORDER BY k");
  await ask(url, "SYSTEM STOP MERGES");
  try {
    for (const rows of ["(1, 10), (2, 20)", "(1, 11)"]) await ask(url, `INSERT INTO r VALUES ${rows}`);
    await using(url, async (engine) => {
      for (const [from, sum] of [
        ["r FINAL", 31],
        ["r final WHERE k = 1", 11],
        ["r", 41],
        ['r AS "final"', 41],
      ]) {
        const sql = `SELECT sum(v) FROM ${from}`;
        assert.equal([await rowsOf(engine, sql), await ask(url, sql)], [[[sum]], [[String(sum)]]], sql);
      }
      await refuses(rowsOf(engine, "SELECT count(*) FROM r FINAL, r s"), /both with FINAL and without/);
      await refuses(rowsOf(engine, "SELECT count(*) FROM r AS s FINAL"), /syntax error in SQL at "FINAL"/);
    });
  } finally {
    await ask(url, "SYSTEM START MERGES");
  }
  const memory = new Database().add("r", { v: [1, 2] });
  assert.equal(await rowsOf(memory, "SELECT sum(final.v) FROM r final"), [[3]]);
});

withServer("ClickHouse: what is read as text is not sorted as text, and bytes are not printed alike", async () => {
  const url = await clickhouse.load({});
  await ask(url, "CREATE TABLE t (tags Array(Int32), s String) ENGINE = Memory");
  await ask(url, "INSERT INTO t VALUES ([9], '\\xff'), ([10], '\\xfe'), ([1, 2], '\\xef\\xbf\\xbd')");
  await using(url, async (engine) => {
    for (const sql of ["SELECT max(tags) FROM t", "SELECT tags FROM t ORDER BY tags", "SELECT length(tags) FROM t"]) {
      await refuses(rowsOf(engine, sql), /t\.tags is of the type Array\(Int32\), which is read as text/);
    }
    assert.equal(await rowsOf(engine, "SELECT tags, s FROM t WHERE length(tags) = 2"), [["[1,2]", "\ufffd"]]);
    // The stand-in for an HTTP interface that .ci/chdb has cannot pass bytes on.
    if (cluster.exists) await refuses(rowsOf(engine, "SELECT s FROM t"), /not UTF-8/);
    const { count, report } = await engine.count(parseQuery("Q(s) :- t(_, s)."));
    assert.equal([count, (await report()).N], [3n, 3]);
  });
});

withServer("ClickHouse: a Cloud service is refused unless it has one replica", async () => {
  const url = await clickhouse.load(PAIRS);
  const cloud = (replicas) => async (sql, pass) => {
    const settings = "SELECT 'cloud_mode' AS name, '1' AS value";
    const hosts = `SELECT toString(number) AS host_name, 'default' AS cluster FROM numbers(${replicas})`;
    return pass(sql.replace("system.settings", `(${settings})`).replace("system.clusters", `(${hosts})`));
  };
  const run = (proxied) => using(proxied, (engine) => rowsOf(engine, "SELECT count(*) FROM pair"));
  await refuses(withProxy(url, cloud(3), run), /ClickHouse Cloud.*single replica/);
  assert.equal(await withProxy(url, cloud(1), run), [[100]]);
});

withServer("ClickHouse: in a replicated database, a run whose lease is on another replica is not swept", async () => {
  const url = await clickhouse.load(PAIRS);
  const run = `jaguar_scratch_${Math.floor(Date.now() / 1000) - 600}_${"c".repeat(16)}`;
  for (const name of ["1", "lease"]) await ask(url, `CREATE TABLE ${run}_${name} (at DateTime) ENGINE = Memory`);
  const work = (url) => using(url, (engine) => rowsOf(engine, "Q(a) :- pair(a, _)."));
  await withProxy(
    url,
    (sql, pass) => pass(sql.replace("engine FROM system.databases", "'Shared' FROM system.databases")),
    work,
  );
  assert.is((await ask(url, SCRATCH)).length, 2);
  await work(url);
  assert.equal(await ask(url, SCRATCH), []);
});

withCluster("ClickHouse: an address that spreads requests over two servers is refused", async () => {
  const url = await load(servers.slice(0, 2), {});
  for (const server of onEach(url, servers.slice(0, 2))) await ask(server, "CREATE VIEW t AS SELECT 1 AS a");
  // As among replicas, a table is made and dropped on both, and its rows are on one.
  const reply = async (sql, pass) => {
    if (/^(?:CREATE|DROP)/.test(sql)) await pass(sql, servers[1]);
    return pass(sql, servers[sql.startsWith("INSERT") ? 1 : 0]);
  };
  const run = (proxied) => using(proxied, (engine) => rowsOf(engine, "SELECT count(*) FROM t"));
  await refuses(withProxy(onEach(url)[0], reply, run), /both shard0 and shard1 answer there/, "DatabaseError");
});

withCluster("a cluster: HTTPS is verified, and shards in three time zones agree", () => {
  const authority = newAuthority("ours");
  const { cert, key } = authority.issue("server", "IP:127.0.0.1");
  const variables = { JAGUAR_CERTIFICATE: cert, JAGUAR_KEY: key, JAGUAR_ZONES: "America/New_York Asia/Tokyo UTC" };
  return withOwnServers(variables, async (urls, _, ports) => {
    // The two instants at the start both print as half past one in New York.
    const seconds = range(60).map((at) => [1730611800 + 3600 * at, "2024-11-03"]);
    const columns = "at TIMESTAMP, day DATE";
    const url = await load(urls, { a: [columns, seconds], b: [columns, seconds.slice(1)] });
    const JOIN = "FROM a, b WHERE a.at = b.at";
    await using(url, async (engine) => {
      assert.equal(await rowsOf(engine, `SELECT count(*) ${JOIN}`), [[59]]);
      const own = await ask(url, "SELECT at FROM b");
      assert.equal((await rowsOf(engine, `SELECT a.at ${JOIN}`)).sort(), own.sort());
      const lone = "SELECT count(*) FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE a.at = b.at)";
      assert.equal(await rowsOf(engine, lone), [[1]]);
      for (const sql of [
        `SELECT max(EXTRACT(day FROM a.at)) ${JOIN}`,
        "SELECT count(*) FROM a, b WHERE a.at < b.day",
      ]) {
        await refuses(rowsOf(engine, sql), /depends on the time zone.*Asia\/Tokyo/);
      }
    });

    const secure = Object.assign(new URL(url), {
      port: ports[0],
      search: `cluster=shards3&ports=${ports}&secure=true`,
    });
    const run = (address, env) => start(["run", `SELECT count(*) ${JOIN}`, "--db", address, "--quiet"], env).ended;
    const trusting = { NODE_EXTRA_CA_CERTS: authority.ca };
    const { stdout, stderr } = await run(secure.href, trusting);
    assert.match(stdout, /\n59\n$/, stderr);
    assert.match((await run(secure.href.replace("127.0.0.1", "localhost"), trusting)).stderr, /altnames/);
    await refuses(connect(secure.href), /cannot connect.*certificate/, "DatabaseError");
    await refuses(connect(`${urls[0]}?sslmode=require`), /unknown parameter sslmode; for HTTPS/);
  });
});

withServer("ClickHouse: a dead run's tables are swept, and a live run's and a user's are not", async () => {
  const url = await clickhouse.load(PAIRS);
  const [dead, live] = ["d", "a"].map((digit) => `jaguar_scratch_1600000000_${digit.repeat(16)}`);
  const young = `jaguar_scratch_${Math.floor(Date.now() / 1000)}_${"b".repeat(16)}_1`;
  const table = (name, time = "now()") => ask(url, `CREATE TABLE ${name} ENGINE = Memory AS SELECT ${time} AS at`);
  const spared = [`${live}_1`, `${live}_lease`, `${dead}_mine`, young, "jaguar_scratch_notes"];
  for (const name of [...spared, `${dead}_1`, `${dead}_1_all`]) await table(name);
  await table(`${dead}_lease`, "now() - 600");
  await using(url, (engine) => rowsOf(engine, "Q(a) :- pair(a, _)."));
  assert.equal((await ask(url, SCRATCH)).flat(), spared);
});

withServer("ClickHouse: a prediction and a report give the bounds that memory gives", async () => {
  const url = await (cluster.exists ? cluster : clickhouse).load(PAIRS);
  const memory = new Database().add("pair", PAIRS.pair[1]);
  const query = parseQuery("Q(a, b, c) :- pair(a, b), pair(b, c), pair(c, a).");
  const boundsOf = async (engine) => {
    const { count, report } = await engine.count(query);
    return [count, (await report()).N, (await engine.predict(query)).answers.atMost];
  };
  assert.equal(await using(url, boundsOf), await boundsOf(memory));
});

withCluster("a cluster: what cannot work is refused by name", async () => {
  const { href } = new URL(servers[0]);
  await refuses(connect(`${href}?cluster=none`), /knows no cluster none/);
  await refuses(connect(`${href}?cluster=replicas`), /has replicas/);
  await refuses(connect(`${href}?cluster=shards2`), /list them in order, as in \?cluster=shards2&ports=/);
  await refuses(connect(href.replace("//jaguar", "//reader")), /read-only/);
});

withCluster("a cluster: a hard cycle splits in linear work, and heavy keys are copied", async () => {
  const url = await cluster.load(typed(stars(500)));
  const statements = [];
  const run = async (engine) => {
    const answers = await engine.run(parseQuery(CYCLE));
    assert.equal(await linesOf(answers), ["[-1,-1,-1,-1]"]);
    assert.is(answers.trace.step.kind, "split");
  };
  await using(url, run, { onStatement: (sql) => statements.push(sql) });
  assert.ok(statements.some((sql) => /^INSERT INTO \S+_all /.test(sql)));
  assert.ok(statements.some((sql) => /JOIN \(SELECT [^()]* FROM \S+_all\)/.test(sql)));
  assert.equal(await scratchAt(url), []);
});

withCluster(
  "a cluster: a timeout, Ctrl-C and a closed terminal stop the statement and leave nothing behind",
  async () => {
    const url = await cluster.load(PAIRS);
    await ask(url, SLOW_VIEW);
    await using(url, (engine) => refuses(engine.count(parseQuery(SLOW), { timeout: 1.5 }), /time limit/, "RunStopped"));
    for (const signals of [["SIGINT"], ["SIGHUP", "SIGHUP"]]) {
      const interrupted = start(["run", SLOW, "--db", url, "--trace"]);
      await interrupted.until("stderr", /INSERT INTO .*"slow"/);
      assert.ok((await scratchAt(url)).length > 0);
      for (const signal of signals) {
        interrupted.child.kill(signal);
        await sleep(5);
      }
      const { status, stderr } = await interrupted.ended;
      assert.is(status, 3, stderr);
      assert.not.match(stderr, new URL(url).password);
      assert.equal(await scratchAt(url), []);
      assert.equal(await ask(url, "SELECT query FROM system.processes WHERE query_id LIKE 'jaguar%'"), []);
    }
  },
);

withCluster("a cluster: a shard that stops in mid-run is an error, never a short answer", () =>
  withOwnServers({}, async (all, pids) => {
    const stopping = async (shards, tables, query, output, moment) => {
      const urls = all.slice(0, shards);
      const url = await load(urls, tables);
      const run = start(["run", query, "--db", url, "--trace", "--quiet"]);
      await run.until(output, moment);
      process.kill(Number(pids[shards - 1]), "SIGKILL");
      const { status, stderr } = await run.ended;
      assert.is(status, 2, stderr.slice(-500));
      assert.match(stderr, /^jaguar: the run is incomplete: .* ClickHouse at 127\.0\.0\.1:\d+/m);
      assert.equal(await scratchAt(url, urls.slice(0, -1)), []);
    };
    await stopping(3, typed(stars(50)), CYCLE, "stderr", /GROUP BY/);
    await stopping(
      2,
      { many: ["i INTEGER", range(800).map((i) => [i])] },
      "Q(x, y) :- many(x), many(y).",
      "stdout",
      /\d\n/,
    );
  }),
);

test.run();
