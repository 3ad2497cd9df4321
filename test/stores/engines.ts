// Scratch databases for the tests. They are filled through the drivers, and not through the code under test.
import { join } from "node:path";
import pg from "pg";
import { readQuery } from "#sql";
import { connect } from "#stores";
import { folderWith } from "../support/cli.js";
import { when } from "../support/shared.js";

const api = await import("@duckdb/node-api").catch(() => undefined);
/** `.ci/postgres` starts them. */
export const servers = process.env.JAGUAR_POSTGRES?.split(" ") ?? [];

export const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
export const literal = (value) => (typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : String(value));

/** SQL that makes a table. `columns` is what stands between its parentheses. */
export function tableSql(name, columns, rows) {
  const insert = `INSERT INTO ${quoted(name)} VALUES ${rows.map((row) => `(${row.map(literal)})`)};`;
  return `CREATE TABLE ${quoted(name)} (${columns}); ${rows.length > 0 ? insert : ""}`;
}

/** Tables are given as name: [columns, rows]. */
const tablesSql = (tables) =>
  Object.entries(tables)
    .map(([name, table]) => tableSql(name, ...table))
    .join("");

/** Sends SQL to a server on a connection of its own, and gives the rows of a single statement. */
export async function ask(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query({ text: sql, rowMode: "array" })).rows;
  } finally {
    await client.end();
  }
}

export const duckdb = {
  name: "DuckDB",
  only: (test) => when(api !== undefined, "no DuckDB", test),
  /** The URL of a new database, after this SQL. */
  async create(sql, file = "test.duckdb") {
    const path = join(folderWith(), file);
    await duckdb.change(`duckdb:${path}`, sql);
    return `duckdb:${path}`;
  },
  load: (tables) => duckdb.create(tablesSql(tables)),
  /** Does some work with a function that gives the engine's own rows for a query, as text. */
  async directly(url, work) {
    const instance = await api.DuckDBInstance.create(url.slice("duckdb:".length), { access_mode: "READ_ONLY" });
    const connection = await instance.connect();
    const own = async (sql) => (await connection.run(`SELECT CAST(COLUMNS(*) AS VARCHAR) FROM (${sql})`)).getRows();
    return work(own).finally(() => {
      connection.closeSync();
      instance.closeSync();
    });
  },
  async change(url, sql) {
    const instance = await api.DuckDBInstance.create(url.slice("duckdb:".length));
    const connection = await instance.connect();
    await connection.run(`BEGIN; ${sql}; COMMIT`);
    connection.closeSync();
    instance.closeSync();
  },
};

let databases = 0;

export const postgres = {
  name: "PostgreSQL",
  only: (test) => when(servers.length >= 3, "no PostgreSQL (run under .ci/postgres)", test),
  async create(sql, server = servers[0]) {
    const url = new URL(server);
    url.pathname = `test_${process.pid}_${++databases}`;
    await ask(server, `CREATE DATABASE ${url.pathname.slice(1)}`);
    await ask(url.href, sql);
    return url.href;
  },
  load: (tables) => postgres.create(tablesSql(tables)),
  async directly(url, work) {
    const BOOLEAN = 16;
    const getTypeParser = (type) => (type === BOOLEAN ? (text) => String(text === "t") : String);
    const client = new pg.Client({ connectionString: url, types: { getTypeParser } });
    await client.connect();
    return work(async (text) => (await client.query({ text, rowMode: "array" })).rows).finally(() => client.end());
  },
};

/** Registers a test for each engine. */
export function onEachEngine(test, engines = [duckdb, postgres]) {
  return (name, body) => {
    for (const engine of engines) engine.only(test)(`${engine.name}: ${name}`, () => body(engine));
  };
}

export async function using(url, work, options = {}) {
  const engine = await connect(url, options);
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}

export const queryOn = (engine, text) => readQuery(text, { columnsOf: (...name) => engine.columnsOf(...name) });

export async function rowsOf(engine, text, options) {
  const rows = [];
  for await (const batch of (await engine.run(await queryOn(engine, text), options)).batches()) rows.push(...batch);
  return rows;
}
