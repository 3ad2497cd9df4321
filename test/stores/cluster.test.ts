// What is special to ClickHouse: its addresses, its types, its scratch tables, and shards that fail.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { inspect } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { connect } from "#stores";
import { root } from "../support/cli.js";
import { linesOf, range } from "../support/random-cases.js";
import { refuses } from "../support/tables.js";
import { ask, clickhouse, cluster, load, servers } from "./clickhouse.js";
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
    await gives("SELECT sum(u), max(z), max(tags), sum(p) FROM t", [
      2n ** 65n + 4n,
      "large",
      "[]",
      123456789012345678901235n,
    ]);
    await gives("SELECT DISTINCT a.u FROM t a, t b WHERE a.u = b.i", [7]);
    await gives("SELECT i FROM t WHERE at = d AND at >= '2024-02-29' AND i = '-1' AND p > 0.5", [-1]);
    await gives("SELECT count(*) FROM t WHERE d + INTERVAL '1 month' = DATE '2023-02-01' AND z IN ('small')", [2]);
    await gives("SELECT EXTRACT(year FROM d), sum(i) / count(*) FROM t GROUP BY 1 ORDER BY 1", [2023, 7], [2024, -1]);
    await refuses(
      rowsOf(engine, "SELECT d + INTERVAL '1 month 2 days' FROM t"),
      /ClickHouse cannot compute an interval/,
    );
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

withServer("ClickHouse: a stream that fails after its first rows is an error", async () => {
  const url = new URL(await clickhouse.load(PAIRS));
  const relay = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const headers = { authorization: request.headers.authorization };
    const text = await (await fetch(`http://${url.host}${request.url}`, { method: "POST", body, headers })).text();
    response.end(
      body.includes("AS mark") ? `${text.split("\n")[0]}\nCode: 1. DB::Exception: the disk is gone\n` : text,
    );
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const relayed = Object.assign(new URL(url), { port: relay.address().port }).href;
  const run = using(relayed, (engine) => rowsOf(engine, "Q(a) :- pair(a, _)."));
  await refuses(run, /the disk is gone/, "DatabaseError").finally(() => relay.close());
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

withCluster("a cluster: a timeout and Ctrl-C stop the statement and leave nothing behind", async () => {
  const url = await cluster.load(PAIRS);
  await ask(url, SLOW_VIEW);
  await using(url, (engine) => refuses(engine.count(parseQuery(SLOW), { timeout: 1.5 }), /time limit/, "RunStopped"));
  const interrupted = start(["run", SLOW, "--db", url, "--trace"]);
  await interrupted.until("stderr", /INSERT INTO .*"slow"/);
  assert.ok((await scratchAt(url)).length > 0);
  interrupted.child.kill("SIGINT");
  const { status, stderr } = await interrupted.ended;
  assert.is(status, 3, stderr);
  assert.not.match(stderr, new URL(url).password);
  assert.equal(await scratchAt(url), []);
  assert.equal(await ask(url, "SELECT query FROM system.processes WHERE query_id LIKE 'jaguar%'"), []);
});

withCluster("a cluster: a shard that stops in mid-run is an error, never a short answer", async () => {
  // These servers are the test's own, and last until its input closes.
  const tell = 'echo "$JAGUAR_CLICKHOUSE $JAGUAR_CLICKHOUSE_PIDS"; cat';
  const own = spawn(join(root, ".ci/clickhouse"), ["sh", "-c", tell], { stdio: ["pipe", "pipe", "ignore"] });
  try {
    const words = String((await once(own.stdout, "data"))[0])
      .trim()
      .split(" ");
    const stopping = async (shards, tables, query, output, moment) => {
      const urls = words.slice(0, shards);
      const url = await load(urls, tables);
      const run = start(["run", query, "--db", url, "--trace", "--quiet"]);
      await run.until(output, moment);
      process.kill(Number(words[2 + shards]), "SIGKILL");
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
  } finally {
    own.stdin.end();
    await once(own, "close");
  }
});

test.run();
