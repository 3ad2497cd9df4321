// Scratch databases in ClickHouse, filled over plain HTTP. `.ci/clickhouse` starts three servers, and `.ci/chdb` one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { root } from "../support/cli.js";
import { when } from "../support/shared.js";

export const servers = process.env.JAGUAR_CLICKHOUSE?.split(" ") ?? [];

const TYPES = {
  INTEGER: "Int32",
  SMALLINT: "Int16",
  BIGINT: "Int64",
  TEXT: "String",
  FLOAT8: "Float64",
  REAL: "Float32",
  DATE: "Date",
  // It has no such type, and times with two digits of hours sort as text.
  TIME: "String",
  TIMESTAMP: "DateTime",
};
const quoted = (name) => `\`${name.replace(/[\\`]/g, "\\$&")}\``;
const cellOf = (value) => (typeof value === "string" ? `"${value.replaceAll('"', '""')}"` : (value ?? "\\N"));

/** The rows of a statement, as text. */
export async function ask(url, sql) {
  const { host, username, password, pathname } = new URL(url);
  const response = await fetch(
    `http://${host}/?database=${pathname.slice(1)}&insert_distributed_sync=1&fsync_metadata=0`,
    {
      method: "POST",
      body: sql,
      headers: { authorization: `Basic ${btoa(`${username}:${password}`)}` },
    },
  );
  const text = await response.text();
  if (!response.ok) throw new Error(`${text} in ${sql.slice(0, 200)}`);
  return text
    .split("\n")
    .slice(0, -1)
    .map((line) => line.split("\t").map((cell) => (cell === "\\N" ? null : cell)));
}

/** Standard types become nullable ones, and constraints go. ClickHouse's own types stay. */
function columnsOf(standard) {
  return standard
    .replace(/, UNIQUE \(.*\)| PRIMARY KEY| UNIQUE/g, "")
    .replace(/"((?:[^"]|"")*)"|\b(?:DECIMAL(\(.*?\))|[A-Z][A-Z8]+\b)/g, (type, name, digits) =>
      name === undefined
        ? `Nullable(${digits ? `Decimal${digits}` : TYPES[type]})`
        : quoted(name.replaceAll('""', '"')),
    );
}

let databases = 0;

/** With several shards, rows go to them at random. Every third table is left whole on the first. */
export async function load(servers, tables) {
  const shards = servers.length;
  const database = `test_${process.pid}_${++databases}`;
  const urls = servers.map((server) => Object.assign(new URL(server), { pathname: database }).href);
  await Promise.all(servers.map((server) => ask(server, `CREATE DATABASE ${database}`)));
  for (const [at, [name, [columns, rows]]] of Object.entries(tables).entries()) {
    const isSharded = shards > 1 && at % 3 !== 2;
    const local = isSharded ? `part_${at}` : quoted(name);
    const create = `CREATE TABLE ${local} (${columnsOf(columns)}) ENGINE = Memory`;
    await Promise.all(urls.slice(0, isSharded ? shards : 1).map((url) => ask(url, create)));
    if (isSharded)
      await ask(
        urls[0],
        `CREATE TABLE ${quoted(name)} AS ${local} ENGINE = Distributed(shards${shards}, ${database}, ${local}, rand())`,
      );
    // Version 18 reads no decimal in quotes, and text needs none around one.
    const lines = rows
      .map((row) => `${row.map((cell) => (/^-?\d+\.\d+$/.test(cell) ? cell : cellOf(cell)))}\n`)
      .join("");
    if (lines) await ask(urls[0], `INSERT INTO ${quoted(name)} FORMAT CSV\n${lines}`);
  }
  const ports = urls.map((url) => new URL(url).port);
  return shards > 1 ? `${urls[0]}?cluster=shards${shards}&ports=${ports}` : urls[0];
}

/** Three more servers for some work, which gets their URLs, process ids and HTTPS ports. `.ci/clickhouse` tells the variables. */
export async function withOwnServers(variables, work) {
  // They last until this input closes.
  const tell = 'echo "$JAGUAR_CLICKHOUSE,$JAGUAR_CLICKHOUSE_PIDS,$JAGUAR_CLICKHOUSE_HTTPS"; cat';
  const options = { env: { ...process.env, ...variables }, stdio: ["pipe", "pipe", "ignore"] };
  const own = spawn(join(root, ".ci/clickhouse"), ["sh", "-c", tell], options);
  try {
    const lists = String((await once(own.stdout, "data"))[0]).trim();
    await work(...lists.split(",").map((list) => list.split(" ")));
  } finally {
    own.stdin.end();
    await once(own, "close");
  }
}

/**
 * Does some work with a URL that leads through a proxy. `reply` gets each statement, and a function that passes one on
 * to a server. It gives { status, headers, body }.
 */
export async function withProxy(url, reply, work) {
  const proxy = createServer(async (request, response) => {
    const pass = async (body, server = url) => {
      const sent = { method: "POST", body, headers: { authorization: request.headers.authorization } };
      const far = await fetch(`http://${new URL(server).host}${request.url}`, sent);
      const headers = Object.fromEntries([...far.headers].filter(([name]) => name.startsWith("x-clickhouse")));
      return { status: far.status, headers, body: await far.text() };
    };
    const { status = 200, headers, body } = await reply(Buffer.concat(await request.toArray()).toString(), pass);
    response.writeHead(status, headers).end(body);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  return work(Object.assign(new URL(url), { port: proxy.address().port }).href).finally(() => proxy.close());
}

export const clickhouse = {
  name: "ClickHouse",
  only: (test) => when(servers.length > 0, "no ClickHouse (run under .ci/clickhouse or .ci/chdb)", test),
  load: (tables) => load(servers.slice(0, 1), tables),
};

export const cluster = {
  name: "a cluster",
  exists: servers.length >= 3,
  only: (test) => when(cluster.exists, "no cluster (run under .ci/clickhouse)", test),
  load: (tables) => load(servers.slice(0, 3), tables),
};
