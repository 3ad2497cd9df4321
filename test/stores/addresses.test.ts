// Getting in, without giving a password away or disturbing whoever else has the database open.
import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { connect } from "#stores";
import { withHiddenPasswords } from "../../packages/cli/src/process/addresses.js";
import { folderWith, jaguar } from "../support/cli.js";
import { refuses } from "../support/tables.js";
import { duckdb, postgres, rowsOf, using } from "./engines.js";
import { withVariables } from "./process.js";

const TABLE = { t: ["a INTEGER", [[1], [2], [2]]] };
const countAt = async (url) =>
  (await using(url, (engine) => rowsOf(engine, "SELECT count(*) FROM t WHERE a > 0")))[0][0];

postgres.only(test)("PostgreSQL: what psql accepts works, or is refused with its cause", async () => {
  const url = await postgres.load(TABLE);
  const { hostname, port, username, password, pathname } = new URL(url);
  const [login, name] = [`${username}:${password}`, pathname.slice(1)];
  const services = `[other]\nport=1\n[ours]\nhost=${hostname}\nport=${port}\nuser=${username}\npassword=${password}\n`;
  const empty = folderWith({ services });
  process.env.PGSERVICEFILE = join(empty, "services");
  try {
    for (const address of [
      `${url}?sslmode=prefer`,
      `${url}?sslmode=allow&connect_timeout=5&application_name=me@home`,
      `${url}?options=-c%20default_transaction_read_only%3Don`,
      `postgresql://${login}@${encodeURIComponent(empty)}:${port},${hostname}:${port}/${name}?target_session_attrs=read-write`,
      `postgresql://?host=${hostname}&port=${port}&dbname=${name}&user=${username}&password=${password}`,
      `hostaddr=${hostname} port = ${port} dbname='${name}' user=${username} password=${password}`,
      `postgres:///${name}?service=ours`,
    ]) {
      assert.is(await countAt(address), 3, address);
    }
    await refuses(countAt(`${url}?sslmode=require`), /does not support SSL/, "DatabaseError");
    await refuses(countAt(`${url}?sslmode=maybe`), /sslmode must be/);
    await refuses(countAt(`${url}?gssencmode=require`), /gssencmode/);
    await refuses(countAt(`${url}?service=theirs`), /service theirs is defined in neither/);
    await refuses(countAt(`${url}_not`), /does not exist/, "DatabaseError");
  } finally {
    delete process.env.PGSERVICEFILE;
  }
});

postgres.only(test)("PostgreSQL: other programs' parameters keep working, and an unknown one is refused", async () => {
  const url = await postgres.create(`
    CREATE TABLE t AS SELECT 1 AS a; CREATE TABLE u AS SELECT 1 AS a;
    CREATE SCHEMA "App"; CREATE TABLE "App".t AS SELECT generate_series(1, 2) AS a`);
  assert.is(await countAt(`${url}?schema=public&pgbouncer=true&connection_limit=1&pool_timeout=20`), 1);
  assert.is(await countAt(`${url}?keepalives=1&client_encoding=utf8&statement_timeout=60000&ssl=false`), 1);
  assert.equal(await using(`${url}?schema=App`, (engine) => rowsOf(engine, "SELECT count(*) FROM t, u")), [[2]]);

  await refuses(countAt(`${url}?sslMode=verify-full`), /unknown parameter sslMode; write sslmode/);
  await refuses(countAt(`${url}?ssl-mode=require`), /unknown parameter ssl-mode; write sslmode/);
  await refuses(countAt(`${url}?verify-full`), /unknown parameter verify-full/);
  await refuses(countAt(`${url}?channel_binding=required`), /channel_binding must be one of/);
  await refuses(countAt(`${url}?password=hun&ter2`), /^(?!.*ter2).*unknown parameter after password/);
  const services = "[typo]\nsslMode=require\n[spaced]\n# a note\nsslmode = require\n";
  await withVariables({ PGSERVICEFILE: join(folderWith({ services }), "services") }, async () => {
    await refuses(countAt(`${url}?service=typo`), /the service typo in .* has an unknown parameter sslMode/);
    await refuses(countAt(`${url}?service=spaced`), /services.*5.*NAME=VALUE/);
  });
});

test("no message holds a password, wherever the address was put", async () => {
  const addresses = [
    "postgres://ada:hunter2@db/shop",
    "clickhouse://ada:a/hunter2@@db",
    "postgres://db/shop?password=hunter2",
    "host=db password='a hunter2'",
  ];
  const args = addresses.flatMap((address) =>
    [address, `--db=${address}`, `--table=E=${address}`, `duckdb:${address}`].slice(0, address.includes("//") ? 4 : 2),
  );
  assert.not.match(String(withHiddenPasswords(args)), "hunter2");
  const data = ["SELECT a FROM t WHERE password = 'x'", "Q(a) :- t(a, 'ftp://a:b@c').", "--param", "link=ftp://a:b@c"];
  assert.equal(withHiddenPasswords(data), data);

  for (const misplaced of [
    ["decompose", "Q(a) :- e(a).", `--db=${addresses[0]}`],
    ["run", "Q(a) :- e(a).", "--data", addresses[0]],
  ]) {
    const { status, stderr } = jaguar(misplaced);
    assert.is(status, 2);
    assert.match(stderr, "ada:***@db");
  }
  await refuses(connect(`duckdb:${addresses[0]}`), /ada:\*\*\*@db/);
});

/** As another process finds it. On Linux, the list of locks tells that without starting one. */
function isLocked(path) {
  if (process.platform === "linux") {
    return (
      new RegExp(` ${process.pid} \\w+:\\w+:${statSync(path).ino} `).test(readFileSync("/proc/locks", "utf8")) ||
      probe(path)
    );
  }
  return probe(path);
}

const probe = (path) =>
  spawnSync(process.execPath, ["-e", "require('@duckdb/node-api').DuckDBInstance.create(process.argv[1])", path])
    .status !== 0;

duckdb.only(test)("DuckDB: a lock that the application holds on the file stays as it is", async () => {
  const url = await duckdb.load(TABLE);
  const path = url.slice("duckdb:".length);
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const writer = await DuckDBInstance.create(path);
  await refuses(connect(url), /this program has it open for writing/, "DatabaseError");
  assert.ok(isLocked(path));
  writer.closeSync();

  const [first, second] = [await connect(url), await connect(url)];
  await first.close();
  assert.ok(isLocked(path));
  await second.close();
  assert.not(isLocked(path));

  const reader = await DuckDBInstance.create(path, { access_mode: "READ_ONLY" });
  assert.is(await countAt(url), 3);
  assert.ok(isLocked(path));
  reader.closeSync();
});

test.run();
