// Where a world's tables are put: in a store under test, and in the reference.
import { Database } from "#memory";
import { connect } from "#stores";
import { clickhouse, cluster } from "../stores/clickhouse.js";
import { duckdb, postgres, tableSql } from "../stores/engines.js";
import { openDuckDB } from "../support/tables.js";
import { DECLARATION, NAMES, TYPES } from "./worlds.js";

export const DATABASES = { duckdb, postgres, clickhouse: cluster.exists ? cluster : clickhouse };

// One database in memory serves all worlds, so that its tables are replaced and its indexes are met again.
const reused = new Database();
let reference = null;

/** A large float may have no fraction to show what it is. DuckDB gives exact numbers of that size as bigints. */
const withLargeFloatsMarked = (cell) =>
  Number.isInteger(cell) && Math.abs(cell) > 2 ** 32 ? cell.toExponential() : cell;

/** Debian's ClickHouse can crash on a decimal of over 18 digits, so ClickHouse gets the last 15 of each. */
function declaredFor(store, rows) {
  if (store !== "clickhouse") return [DECLARATION, rows];
  const at = NAMES.indexOf("m");
  const shorter = (row) => row.with(at, row[at]?.replace(/\d+(?=\d{13}\.)/, "") ?? null);
  return [DECLARATION.replace("DECIMAL(22,2)", "DECIMAL(18,2)"), rows.map(shorter)];
}

/** ClickHouse cuts a quotient of decimals to their scale, where the reference divides floats. */
export const spelledFor = (store, text) =>
  store === "clickhouse" ? text.replace(/t\d\.p(?= \/)|(?<=\/ )t\d\.p/g, "CAST($& AS FLOAT8)") : text;

/** `ask` gives the reference's rows for some SQL. `fails` tells whether the store's own engine fails on it. */
export async function host(store, tables) {
  reference ??= await openDuckDB();
  const declared = Object.entries(tables).map(([name, rows]) => [name, declaredFor(store, rows)]);
  await reference.run(
    declared.map(([name, table]) => `DROP TABLE IF EXISTS ${name}; ${tableSql(name, ...table)}`).join(""),
  );
  const ask = async (sql) => (await (await reference.run(sql)).getRows()).map((row) => row.map(withLargeFloatsMarked));
  if (store === "memory") {
    for (const [name, rows] of Object.entries(tables)) reused.add(name, rows, { columns: NAMES, types: TYPES });
    return { engine: reused, ask, fails: async () => false, close: async () => {} };
  }
  const kind = DATABASES[store];
  const url = await kind.load(Object.fromEntries(declared));
  const engine = await connect(url);
  const fails = async (sql) =>
    store === "postgres" &&
    kind
      .directly(url, (own) => own(sql))
      .then(
        () => false,
        () => true,
      );
  return { engine, ask, fails, close: () => engine.close() };
}
