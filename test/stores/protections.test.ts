// Encryption and logins, beside psql itself, on a server whose certificate names localhost and 127.0.0.2.
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { JaguarError } from "#hypergraph";
import { folderWith } from "../support/cli.js";
import { refuses } from "../support/tables.js";
import { newAuthority } from "./authority.js";
import { ask, postgres, rowsOf, servers, using } from "./engines.js";
import { ownPostgres } from "./own-servers.js";
import { installedWith, start, withVariables } from "./process.js";

const withPostgres = postgres.only(test);
const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
const LOGINS = { anyone: "trust", scram: "scram-sha-256", hashed: "md5", clear: "password" };
const HBA = [
  ...Object.entries(LOGINS).map(([role, method]) => `host all ${role} 127.0.0.0/8 ${method}`),
  "hostssl all only_tls 127.0.0.0/8 trust",
  "hostnossl all only_plain 127.0.0.0/8 trust",
  "hostssl all holder 127.0.0.0/8 cert",
].join("\n");
const SETUP = `
  CREATE ROLE scram LOGIN PASSWORD 'hunter2'; CREATE ROLE clear LOGIN PASSWORD 'hun:ter2';
  SET password_encryption = md5; CREATE ROLE hashed LOGIN PASSWORD 'hunter2';
  CREATE ROLE anyone LOGIN; CREATE ROLE only_tls LOGIN; CREATE ROLE only_plain LOGIN; CREATE ROLE holder LOGIN;
  CREATE VIEW me AS SELECT coalesce(version, 'plain') AS how FROM pg_stat_ssl WHERE pid = pg_backend_pid();
  GRANT SELECT ON me TO PUBLIC`;
const ME = "SELECT how FROM me";

async function setUp() {
  const [ours, theirs] = [newAuthority("ours"), newAuthority("theirs")];
  const certificate = ours.issue("server", "DNS:localhost,IP:127.0.0.2");
  const lists = { empty: ours.revoke(), revoked: ours.revoke(certificate), foreign: theirs.revoke() };
  const server = await ownPostgres({ ...certificate, ca: ours.ca }, HBA);
  test.after(server.stop);
  await ask({ host: server.folder, port: server.port, user: "owner", database: "postgres" }, SETUP);
  return { server, ours, theirs, lists, holder: ours.issue("holder") };
}

const { server, ours, theirs, lists, holder } = servers.length > 0 ? await setUp() : {};
const home = folderWith();

const addressOf = (settings) =>
  Object.entries({ host: "localhost", port: server.port, dbname: "postgres", user: "anyone", ...settings })
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");

const howWeGetIn = (settings, variables = {}) =>
  withVariables({ HOME: home, ...variables }, async () => {
    const [[how]] = await using(addressOf(settings), (engine) => rowsOf(engine, ME));
    return how;
  });

function howPsqlGetsIn(settings, variables = {}) {
  const env = { ...process.env, HOME: home, ...variables };
  const { status, stdout } = spawnSync("psql", ["-XwAtc", ME, addressOf(settings)], { env, encoding: "utf8" });
  return status === 0 ? stdout.trim() : "refused";
}

/** Each case is settings, and perhaps variables. Gives the different outcomes. */
async function agreesWithPsql(cases) {
  const outcomes = new Set();
  for (const [settings, variables] of cases) {
    const expected = howPsqlGetsIn(settings, variables);
    const found = await howWeGetIn(settings, variables).catch((error) => {
      if (!(error instanceof JaguarError)) throw error;
      return expected === "refused" ? expected : error.message;
    });
    assert.is(found, expected, JSON.stringify([settings, variables]));
    outcomes.add(found);
  }
  return [...outcomes].sort();
}

const inEachMode = (variants) => MODES.flatMap((sslmode) => variants.map((more) => [{ sslmode, ...more }]));

withPostgres("each sslmode lets in, encrypts and refuses as in psql", async () => {
  const sslrootcert = ours.ca;
  const cases = inEachMode([
    {},
    { sslrootcert },
    { sslrootcert, host: "127.0.0.1" },
    { sslrootcert, host: "127.0.0.2" },
    { sslrootcert, host: "elsewhere.invalid", hostaddr: "127.0.0.2" },
    { sslrootcert, hostaddr: "127.0.0.1" },
    { sslrootcert: theirs.ca },
    { sslrootcert, sslcrl: lists.revoked },
    { sslrootcert, user: "only_tls" },
    { sslrootcert, user: "only_plain" },
  ]);
  assert.equal(await agreesWithPsql(cases), ["TLSv1.3", "plain", "refused"]);
});

withPostgres("a revoked certificate is refused, wherever psql finds the list", async () => {
  const [ca, revoked, foreign] = [ours.ca, lists.revoked, lists.foreign].map((file) => readFileSync(file, "utf8"));
  const hashed = (file) => {
    const folder = folderWith({ "list.crl": readFileSync(file) });
    execFileSync("openssl", ["rehash", folder]);
    return folder;
  };
  const two = (second) => join(folderWith({ two: foreign + readFileSync(second) }), "two");
  const full = { sslmode: "verify-full", sslrootcert: ours.ca };
  const places = (list) => [
    [full, { PGSSLCRL: list }],
    [full, { PGSSLCRL: two(list) }],
    [full, { PGSSLCRLDIR: hashed(list) }],
    [
      { sslmode: "require" },
      { HOME: folderWith({ ".postgresql/root.crt": ca, ".postgresql/root.crl": readFileSync(list) }) },
    ],
  ];
  assert.equal(await agreesWithPsql(places(lists.empty)), ["TLSv1.3"]);
  const refused = [
    ...places(lists.revoked),
    [full, { PGSSLCRL: lists.foreign }],
    [full, { PGSSLCRLDIR: folderWith() }],
  ];
  assert.equal(await agreesWithPsql(refused), ["refused"]);
  await refuses(
    howWeGetIn(full, { HOME: folderWith({ ".postgresql/root.crl": revoked }) }),
    /revoked/,
    "DatabaseError",
  );
  await refuses(howWeGetIn(full, { PGSSLCRL: join(home, "missing.crl") }), /missing\.crl/);
});

withPostgres("psql's other protections hold, from the address and from the environment", async () => {
  const client = { user: "holder", sslcert: holder.cert, sslkey: holder.key };
  const outcomes = await agreesWithPsql([
    [{}, { PGGSSENCMODE: "require" }],
    [{}, { PGGSSENCMODE: "disable" }],
    [{}, { PGSSLMAXPROTOCOLVERSION: "tlsv1.2" }],
    [{ sslmode: "require", ssl_min_protocol_version: "TLSv1.3", ssl_max_protocol_version: "TLSv1.2" }],
    [{ user: "only_plain" }, { PGREQUIRESSL: "1" }],
    [{ user: "only_plain", requiressl: 1 }],
    [{ user: "only_plain", sslmode: "disable" }, { PGREQUIRESSL: "1" }],
    [{ host: server.folder, user: "owner", sslmode: "verify-full" }],
    [{ host: server.folder, user: "owner" }, { PGREQUIREPEER: "nobody" }],
    [{ sslMode: "verify-full" }],
    [{ user: "holder" }],
    [client],
  ]);
  assert.equal(outcomes, ["TLSv1.2", "TLSv1.3", "plain", "refused"]);
  await refuses(howWeGetIn({ ...client, sslcertmode: "disable" }), /certificate/, "DatabaseError");
  await refuses(howWeGetIn({ sslmode: "disable", sslrootcert: "system" }), /sslrootcert=system/);
  await refuses(howWeGetIn({ sslaccept: "strict" }), /certificate/, "DatabaseError");
  assert.is(await howWeGetIn({ ssl: "true" }, { PGSSLMODE: "disable" }), "TLSv1.3");
  const unchecked = { NODE_TLS_REJECT_UNAUTHORIZED: "0", NODE_NO_WARNINGS: "1", HOME: home };
  const { stderr } = await start(["run", ME, "--db", addressOf({ sslmode: "verify-full" })], unchecked).ended;
  assert.match(stderr, /cannot connect.*certificate/);
});

withPostgres("channel binding is required as in psql, and require_auth chooses the login", async () => {
  const [required, password] = [{ channel_binding: "require", sslrootcert: ours.ca }, "hunter2"];
  const cases = [
    ...MODES.filter((mode) => mode !== "allow").map((sslmode) => [{ ...required, sslmode, user: "scram", password }]),
    ...Object.keys(LOGINS).map((user) => [
      { user, password: user === "clear" ? "hun:ter2" : password, sslmode: "require" },
      { PGCHANNELBINDING: "require" },
    ]),
    [{ ...required, sslmode: "verify-full", user: "clear", password: "hun:ter2" }],
  ];
  assert.equal(await agreesWithPsql(cases), ["TLSv1.3", "refused"]);

  assert.is(await howWeGetIn({ user: "scram", password, require_auth: "md5,scram-sha-256" }), "TLSv1.3");
  assert.is(await howWeGetIn({ user: "hashed", password, require_auth: "!password,!none" }), "TLSv1.3");
  const onlyScram = { PGREQUIREAUTH: "scram-sha-256" };
  await refuses(howWeGetIn({ user: "hashed", password }, onlyScram), /asks for a login by md5/, "DatabaseError");
  await refuses(howWeGetIn({ require_auth: "!none" }), /lets us in without a check/, "DatabaseError");
  await refuses(howWeGetIn({ require_auth: "md5,!none" }), /require_auth must list/);
});

withPostgres("a password is not sent to a server that asks for it in a way that is forbidden", async () => {
  const ASK_IN_CLEAR = Buffer.of(0x52, 0, 0, 0, 8, 0, 0, 0, 3);
  let heard = "";
  const listener = createServer((socket) => {
    socket.on("error", () => {}).once("data", () => socket.end(ASK_IN_CLEAR));
    socket.on("data", (data) => (heard += data));
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  const plain = { host: "127.0.0.1", port: listener.address().port, sslmode: "disable", password: "hunter2" };
  try {
    await refuses(howWeGetIn({ ...plain, channel_binding: "require" }), /channel_binding=require/, "DatabaseError");
    await refuses(howWeGetIn({ ...plain, require_auth: "!password" }), /require_auth/, "DatabaseError");
    assert.not.match(heard, "hunter2");
    await refuses(howWeGetIn(plain), /cannot connect/, "DatabaseError");
  } finally {
    await once(listener.close(), "close");
  }
  assert.match(heard, "hunter2");
});

withPostgres("a password is found where psql finds it, and a missing one is named and ends the command", async () => {
  const lines = ["# a note", "*:1:*:scram:wrong", "localhost:*:postgres:scram:hunter2", "*:*:*:clear:hun\\:ter2", ""];
  const [closed, open] = [0o600, 0o644].map((mode) => {
    const folder = folderWith({ ".pgpass": lines.join("\n") });
    chmodSync(join(folder, ".pgpass"), mode);
    return folder;
  });
  const outcomes = await agreesWithPsql([
    ...["scram", "clear", "hashed"].map((user) => [{ user }, { HOME: closed }]),
    [{ user: "scram", hostaddr: "127.0.0.2" }, { HOME: closed }],
    [{ user: "scram", passfile: join(closed, ".pgpass") }],
    [{ user: "scram" }, { HOME: open }],
  ]);
  assert.equal(outcomes, ["TLSv1.3", "refused"]);
  await refuses(howWeGetIn({ user: "scram" }, { HOME: open }), /until its mode is 600/, "DatabaseError");

  // A command that left its socket open would last until the server has had enough, which is after the child is killed.
  const { child, ended } = start(["run", ME, "--db", addressOf({ user: "scram" })], { HOME: home });
  const guard = setTimeout(() => child.kill("SIGKILL"), 30_000);
  const { status, stderr } = await ended.finally(() => clearTimeout(guard));
  assert.is(status, 2);
  assert.match(stderr, /asks for a password, and none was given; put it in PGPASSWORD or in .*\.pgpass\n$/);
});

withPostgres("the oldest pg that we admit checks the name of an IP address, and cannot bind a channel", async () => {
  const program = join(installedWith({ pg: process.env.JAGUAR_OLDEST_PG }), "dist/jaguar.js");
  const run = (settings) => start(["run", ME, "--quiet", "--db", addressOf(settings)], { HOME: home }, program).ended;
  const full = { sslmode: "verify-full", sslrootcert: ours.ca };
  assert.match((await run({ ...full, host: "127.0.0.1" })).stderr, /certificate is for .*, and not for 127\.0\.0\.1/);
  assert.is((await run({ ...full, host: "127.0.0.2", user: "scram", password: "hunter2" })).stdout, "how\nTLSv1.3\n");
  assert.match((await run({ ...full, channel_binding: "require" })).stderr, /needs pg 8\.14/);
});

test.run();
