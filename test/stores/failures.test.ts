// What a user meets when a run ends badly, and what it leaves behind.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createConnection, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { connect } from "#stores";
import { command, folderWith, jaguar, root } from "../support/cli.js";
import { linesOf } from "../support/random-cases.js";
import { refuses } from "../support/tables.js";
import { ask, duckdb, onEachEngine, postgres, using } from "./engines.js";
import { installedWith, start } from "./process.js";

const each = onEachEngine(test);
const withPostgres = postgres.only(test);

const TABLES = `
  CREATE TABLE pair AS SELECT i % 10 AS a, i % 7 AS b FROM generate_series(1, 100) AS numbers(i);
  CREATE TABLE many AS SELECT i FROM generate_series(1, 1000) AS numbers(i);
  CREATE VIEW slow AS SELECT max(a.i + b.i * c.i + d.i) AS i FROM many a, many b, many c, many d`;
// The first atom leaves a temporary table behind, and the second takes hours.
const SLOW = "Q(a, i) :- pair(a, _), slow(i).";
const MILLION = "Q(x, y) :- many(x), many(y).";

const OURS = "FROM pg_stat_activity WHERE application_name = 'jaguar' AND datname = current_database()";

/** No temporary table, no session, no spill folder and no lock is left. */
async function assertClean(kind, url, spill) {
  if (spill) assert.equal(readdirSync(spill), []);
  if (kind === duckdb) return duckdb.change(url, "CREATE OR REPLACE TABLE probe (a INTEGER)");
  for (let tries = 0; tries < 100 && (await ask(url, `SELECT 1 ${OURS}`)).length > 0; tries++) await sleep(20);
  assert.equal(await ask(url, `SELECT query ${OURS}`), []);
  assert.equal(await ask(url, "SELECT relname FROM pg_class WHERE relname LIKE 'jaguar%'"), []);
}

each("success, a wrong query, a timeout and Ctrl-C leave nothing behind", async (kind) => {
  const [url, spill] = [await kind.create(TABLES), folderWith()];
  const content = () => (kind === duckdb ? readFileSync(url.slice("duckdb:".length)) : Buffer.of());
  const before = content();
  const run = (...args) => start(["run", ...args, "--db", url, "--trace"], { TMPDIR: spill });

  assert.is((await run("Q(a) :- pair(a, _).", "--count", "--quiet").ended).stdout, "10\n");
  assert.is((await run("Q(a) :- pair(a, b). deg(b | a) <= 2.").ended).status, 2);
  const late = await run(SLOW, "--timeout", "0.5").ended;
  assert.equal([late.status, late.stdout], [3, ""]);
  assert.match(late.stderr, /time limit of 0.5 s/);

  const interrupted = run(SLOW);
  await interrupted.until("stderr", /CREATE TEMPORARY TABLE .*"slow"/);
  interrupted.child.kill("SIGINT");
  const { status, stderr } = await interrupted.ended;
  assert.is(status, 3, stderr);
  assert.match(stderr, /stopped on request/);
  assert.ok(before.equals(content()));
  await assertClean(kind, url, spill);
});

each("answers stream, runs overlap, and closing stops them all", async (kind) => {
  const url = await kind.create(TABLES);
  const engine = await connect(url);
  const batches = (await engine.run(parseQuery(MILLION))).batches();
  const { value: first } = await batches.next();
  assert.ok(first.length > 0 && first.length < 10_000);

  const small = await engine.run(parseQuery("Q(a) :- pair(a, _)."));
  assert.is((await linesOf(small)).length, 10);
  await refuses(linesOf(small), /only once/);
  const controller = new AbortController();
  const aborted = engine.count(parseQuery(SLOW), { signal: controller.signal });
  const closed = refuses(engine.count(parseQuery(SLOW)), /was closed/, "RunStopped");
  await sleep(150);
  controller.abort();
  await refuses(aborted, /on request/, "RunStopped");

  await engine.close();
  await closed;
  await refuses(batches.next(), /was closed/, "RunStopped");
  await refuses(engine.count(parseQuery(MILLION)), /was closed/);
  await assertClean(kind, url);
});

each("the first of 10^12 answers come without the rest being found", async (kind) => {
  const url = await kind.create(
    "CREATE TABLE e AS SELECT a, b FROM generate_series(1, 32) AS x(a), generate_series(1, 32) AS y(b)",
  );
  const path = parseQuery(
    "Q(a, b, c, d, e, f, g, h) :- e(a, b), e(b, c), e(c, d), e(d, e), e(e, f), e(f, g), e(g, h).",
  );
  await using(url, async (engine) => {
    const answers = await engine.run(path);
    for await (const row of answers) {
      assert.is(row.length, 8);
      break;
    }
    const { work } = (await answers.report()).actual;
    assert.ok(work < 100_000, `${work} steps`);
  });
});

each("a statement that fails is a typed error, and the engine goes on", async (kind) => {
  const url = await kind.create(`${TABLES}; CREATE VIEW broken AS SELECT CAST('x' || i AS INTEGER) AS i FROM many`);
  await using(url, async (engine) => {
    await refuses(engine.count(parseQuery("Q(i) :- broken(i).")), /failed.*x1/, "DatabaseError");
    assert.is((await engine.count(parseQuery(MILLION))).count, 1_000_000n);
  });
});

duckdb.only(test)("DuckDB: a stream that breaks off is an error, and so is a lack of memory", async () => {
  const url = await duckdb.create(TABLES);
  const { DuckDBResult } = await import("@duckdb/node-api");
  const { fetchChunk } = DuckDBResult.prototype;
  await using(url, async (engine) => {
    const answers = await engine.run(parseQuery(MILLION));
    let chunks = 0;
    // This is how the driver tells of a failure in mid-stream.
    DuckDBResult.prototype.fetchChunk = async function () {
      return ++chunks === 3 ? null : fetchChunk.call(this);
    };
    await refuses(linesOf(answers), /sent \d+ of 1000000 answers/, "DatabaseError").finally(() => {
      DuckDBResult.prototype.fetchChunk = fetchChunk;
    });
    const query = parseQuery("Q(a) :- pair(a, _).");
    await refuses(engine.count(query, { memory: 1000 }), /out of memory/, "RunStopped");
    assert.is((await engine.count(query)).count, 10n);
  });
});

/** A relay to the server, as a network that can fail. */
async function relayTo(url) {
  const { hostname, port } = new URL(url);
  const sockets = [];
  const server = createServer((near) => {
    const far = createConnection(Number(port), hostname);
    for (const socket of [near, far]) sockets.push(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const relayed = Object.assign(new URL(url), { port: server.address().port }).href;
  const cut = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return { url: relayed, cut, stall: () => sockets.map((socket) => socket.unpipe().pause()) };
}

withPostgres("PostgreSQL: a connection lost in mid-run is an error, never a short answer", async () => {
  const url = await postgres.create(TABLES);
  const assertLost = ({ status, stderr }) => {
    assert.is(status, 2, stderr);
    assert.match(stderr, /jaguar: the run is incomplete: lost the connection to PostgreSQL at 127\.0\.0\.1:\d+\/test/);
    assert.not.match(stderr, new URL(url).password);
  };

  const folder = folderWith({ "out.csv": "as it was" });
  const ended = start(["run", SLOW, "--db", url, "--trace", "--output", join(folder, "out.csv")]);
  await ended.until("stderr", /CREATE TEMPORARY TABLE .*"slow"/);
  await ask(url, `SELECT pg_terminate_backend(pid) ${OURS}`);
  assertLost(await ended.ended);
  assert.equal([readdirSync(folder), readFileSync(join(folder, "out.csv"), "utf8")], [["out.csv"], "as it was"]);

  const relay = await relayTo(url);
  const cutOff = start(["run", MILLION, "--db", relay.url]);
  await cutOff.until("stdout", /\d\n/);
  relay.cut();
  assertLost(await cutOff.ended);
  await assertClean(postgres, url);
});

withPostgres(
  "PostgreSQL: a terminal that closes stops the statement, and the command ends as after Ctrl-C",
  async () => {
    const [url, folder] = [await postgres.create(TABLES), folderWith()];
    // The terminal goes with `script`. Its shell stays, to pass the signal on and to note the status.
    const run = `"$NODE" "$COMMAND" run "$QUERY" --db "$URL" --trace & trap 'kill -HUP $!' HUP; wait; wait $!; echo $? >status`;
    const env = { ...process.env, SHELL: "/bin/sh", NODE: process.execPath, COMMAND: command, QUERY: SLOW, URL: url };
    const terminal = spawn("script", ["-qc", run, "/dev/null"], { cwd: folder, env });
    let shown = "";
    terminal.stdout.on("data", (text) => (shown += text));
    while (!/CREATE TEMPORARY TABLE .*"slow"/.test(shown) && terminal.exitCode === null) await sleep(5);
    terminal.kill("SIGKILL");
    const status = () => (readdirSync(folder).includes("status") ? readFileSync(join(folder, "status"), "utf8") : "");
    for (let tries = 0; tries < 1000 && status() === ""; tries++) await sleep(20);
    assert.is(status(), "3\n");
    await assertClean(postgres, url);
  },
);

withPostgres("PostgreSQL: a timeout ends a run whose server has fallen silent", async () => {
  const relay = await relayTo(await postgres.create(TABLES));
  const onStatement = (sql) => sql.includes("CREATE") && relay.stall();
  const run = (engine) => engine.count(parseQuery("Q(a) :- pair(a, _)."), { timeout: 0.5 });
  await refuses(using(relay.url, run, { onStatement }), /time limit/, "RunStopped").finally(relay.cut);
});

withPostgres("PostgreSQL: a run reads one snapshot, and a command's report reads the same", async () => {
  const url = await postgres.create("CREATE TABLE r AS SELECT 1 AS a; CREATE TABLE s AS SELECT 1 AS a");
  const query = parseQuery("Q(a) :- r(a), s(a).");
  const grow = (value) => ask(url, `INSERT INTO r VALUES (${value}); INSERT INTO s VALUES (${value})`);
  await using(url, async (engine) => {
    // These tables are read in place, and only when the answers are asked for.
    const answers = await engine.run(query);
    await grow(2);
    assert.equal(await linesOf(answers), ["[1]"]);
    assert.is((await engine.count(query)).count, 2n);
  });
  const pinned = await connect(url, {}, true);
  await grow(3);
  const { count, report } = await pinned.count(query);
  assert.equal([count, (await report()).N], [2n, 4]);
  await pinned.close();
});

withPostgres("PostgreSQL: no message or report holds the password", async () => {
  const url = await postgres.create(TABLES);
  const { password, host } = new URL(url);
  const report = join(folderWith(), "report.json");
  const good = jaguar(["run", "Q(a) :- pair(a, _).", "--db", url, "--trace", "--report", report]);
  assert.is(good.status, 0, good.stderr);
  assert.not.match(good.stderr + readFileSync(report, "utf8"), password);
  assert.not.match(await using(url, async (engine) => inspect(engine, { depth: 9, showHidden: true })), password);

  const wrong = [
    `postgres://jaguar:hunter2@${host}/postgres`,
    `postgres://jaguar@${host}/postgres?password=hunter2`,
    `postgres://hunter2:hunter2@${host}/postgres`,
    `postgres://jaguar:hunter2/x@${host}/postgres`,
    `postgres://jaguar:12#hunter2@${host}/postgres`,
    `postgres://jaguar:12/hunter2?x=y@${host}/postgres`,
    `host=${host.replace(":", " port=")} user=jaguar password='hunter2'`,
    `postgress://jaguar:hunter2@${host}/postgres`,
  ];
  for (const address of wrong) {
    const error = await connect(address).then(assert.unreachable, (thrown) => thrown);
    assert.match(error.message, /password authentication failed|postgres:\/\/USER/);
    assert.not.match(inspect(error), "hunter2");
  }
});

test("a missing driver is named with its install command, and a missing file is not created", () => {
  const folder = installedWith({}, { "a.duckdb": "" });
  const complaint = (...flags) => {
    const args = [join(folder, "dist/jaguar.js"), "run", "Q(x) :- t(x).", "--db", ...flags];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
    assert.is(status, 2, stderr);
    return stderr;
  };
  assert.match(complaint("duckdb:a.duckdb"), "run: npm install @duckdb/node-api");
  assert.match(complaint(`postgres:///none?host=${folder}`), "run: npm install pg");
  assert.match(complaint("duckdb:b.duckdb"), "b.duckdb");
  assert.not(readdirSync(folder).includes("b.duckdb"));
  assert.match(complaint("duckdb:a.duckdb", "--data", "."), "leave out --table and --data");
});

test("npm admits every release of DuckDB's driver, and a run refuses one that is too old", () => {
  const { name, version, peerDependencies, peerDependenciesMeta } = JSON.parse(
    readFileSync(join(root, "package.json")),
  );
  const application = folderWith({
    "package.json": JSON.stringify({ dependencies: { [name]: "*" } }),
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, version, peerDependencies, peerDependenciesMeta }),
    "node_modules/@duckdb/node-api/package.json": JSON.stringify({ name: "@duckdb/node-api", version: "1.5.2-r.2" }),
  });
  const listing = spawnSync("npm", ["ls", "--all", "--offline"], { cwd: application, encoding: "utf8" });
  assert.equal([listing.status, listing.stdout.includes("node-api@1.5.2-r.2")], [0, true], listing.stderr);

  const old = folderWith({ "package.json": "{}", "index.js": "exports.version = () => 'v1.3.4';" });
  const cwd = installedWith({ "@duckdb/node-api": old }, { "a.duckdb": "" });
  const args = ["dist/jaguar.js", "run", "Q(x) :- t(x).", "--db", "duckdb:a.duckdb"];
  assert.match(spawnSync(process.execPath, args, { cwd, encoding: "utf8" }).stderr, "DuckDB v1.3.4 is too old");
});

test.run();
