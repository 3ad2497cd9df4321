// The engines that run rewritten statements. `load` takes tables as name: [columns, rows], and gives a function from SQL to
// its rows. `respelled` turns the generator's SQL into what a user of that engine would have written.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import * as clickhouse from "../stores/clickhouse.js";
import { postgres, tableSql } from "../stores/engines.js";
import { folderWith } from "../support/cli.js";
import { when } from "../support/shared.js";
import { openDuckDB, withDuckDB } from "../support/tables.js";

const creating = (tables) =>
  Object.entries(tables)
    .map(([name, table]) => tableSql(name, ...table))
    .join("");

/** Runs a client that prints tabs between cells, and NULL for null. */
function client(program, args) {
  return async (input) => {
    const { status, stdout, stderr } = spawnSync(program, args, { input, encoding: "utf8", maxBuffer: 2 ** 28 });
    if (status !== 0) throw new Error(stderr.slice(-400));
    const lines = stdout.split("\n").slice(0, -1);
    return lines.map((line) => line.split("\t").map((cell) => (cell === "NULL" ? null : cell)));
  };
}

let [connection, databases] = [null, 0];
const socket = process.env.JAGUAR_MARIADB;
const [version] = clickhouse.servers.length > 0 ? await clickhouse.ask(clickhouse.servers[0], "SELECT version()") : [];

export const ENGINES = {
  duckdb: {
    only: withDuckDB,
    async load(tables) {
      connection ??= await openDuckDB();
      await connection.run(`CREATE SCHEMA s${++databases}; USE s${databases}; ${creating(tables)}`);
      return async (sql, values) => (await connection.run(sql, values)).getRows();
    },
  },
  postgres: {
    only: postgres.only,
    async load(tables) {
      const url = await postgres.load(tables);
      return (sql) => postgres.directly(url, (own) => own(sql));
    },
  },
  sqlite: {
    only: (test) => when(spawnSync("sqlite3", ["-version"]).status === 0, "no sqlite3", test),
    async load(tables) {
      const args = ["-bail", "-tabs", "-noheader", "-nullvalue", "NULL", join(folderWith(), "test.sqlite")];
      await client("sqlite3", args)(`BEGIN; ${creating(tables)} COMMIT;`);
      return client("sqlite3", ["-readonly", ...args]);
    },
    respelled: (sql) =>
      sql
        .replaceAll("DATE '", "'")
        .replace(/EXTRACT\(YEAR FROM (.*?)\)/g, "CAST(strftime('%Y', $1) AS INTEGER)")
        .replace(/(?<!LIMIT \d+) OFFSET/g, " LIMIT -1 OFFSET"),
  },
  mysql: {
    only: (test) => when(socket !== undefined, "no MariaDB (run under .ci/mariadb)", test),
    async load(tables) {
      const args = [
        "--no-defaults",
        `--socket=${socket}`,
        "--default-character-set=utf8mb4",
        "--batch",
        "--raw",
        "--skip-column-names",
      ];
      const name = `test_${process.pid}_${++databases}`;
      const standard = "SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES';\n";
      await client(
        "mariadb",
        args,
      )(
        `CREATE DATABASE ${name} COLLATE utf8mb4_bin; USE ${name}; ${standard}${creating(tables).replaceAll(" TEXT", " VARCHAR(99)")}`,
      );
      return client("mariadb", [...args, name]);
    },
    respelled: (sql) =>
      sql
        .replaceAll("AS TEXT", "AS CHAR")
        .replaceAll("IS NOT DISTINCT FROM", "<=>")
        .replace(
          /(c\d+) (ASC|DESC) NULLS (FIRST|LAST)/g,
          (_, key, way, nulls) => `@${key} ${nulls === "FIRST" ? "DESC" : "ASC"}, ${key} ${way}`,
        )
        .replace(
          /^(.*) ORDER BY (@.*)$/,
          (_, query, order) => `SELECT * FROM (${query}) q ORDER BY ${order.replace(/@(\w+)/g, "$1 IS NULL")}`,
        ),
  },
  clickhouse: {
    only: (test) => when(Number.parseInt(version, 10) >= 25, "no current ClickHouse (run under .ci/chdb)", test),
    async load(tables) {
      const url = await clickhouse.load(clickhouse.servers.slice(0, 1), tables);
      return (sql) => clickhouse.ask(url, sql);
    },
    // Its own correlated subqueries and NOT IN depart from the standard, so DuckDB judges those.
    trustsOwn: (sql) => !/\(SELECT (?!DISTINCT)/.test(sql),
  },
};

export function onEachDialect(
  test,
  name,
  body,
  dialects = process.env.JAGUAR_DIALECTS?.split(" ") ?? Object.keys(ENGINES),
) {
  for (const dialect of dialects)
    ENGINES[dialect].only(test)(`${dialect}: ${name}`, () => body(dialect, ENGINES[dialect]));
}
