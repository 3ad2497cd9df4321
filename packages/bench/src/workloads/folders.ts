// Folders of tables and SQL that others wrote.
import { readdirSync, readFileSync } from "node:fs";
import type { readQuery } from "#sql";
import type { readTable } from "#tables";
import { built, entry } from "../engines/jaguar.js";
import { duckdbAfter, quotedText } from "../support/racing.js";
import { shared } from "../support/shared.js";

/** Each is a folder's name, and perhaps how the names of its queries begin. */
const WORKLOADS = ["jcch", "stats", "ratings", "ce-cyclic", "ce-acyclic"];

const io: { readQuery: typeof readQuery; readTable: typeof readTable } = await entry("io");

/** The workloads whose names begin with one of these words, or all if there is none. */
export const workloadsNamed = (words: readonly string[]) =>
  WORKLOADS.filter((name) => words.length === 0 || words.some((word) => name.startsWith(word)));

/** Loads a workload's tables into Jaguar and into DuckDB. A query's `rows` are its published answer. */
export async function openWorkload(workload: string) {
  const [name, start = ""] = workload.split("-");
  const folder = shared(`data/workloads/${name}`);
  const tables = readdirSync(folder).flatMap((file) => /^(.*)\.parquet$/.exec(file)?.[1] ?? []);
  const database = new built.Database();
  for (const table of tables) database.add(table, await io.readTable(`${folder}/${table}.parquet`));
  const queries: { name: string; sql: string; rows?: unknown[][] }[] = JSON.parse(
    readFileSync(`${folder}/queries.json`, "utf8"),
  );
  return {
    database,
    queries: queries.filter((query) => query.name.startsWith(start)),
    read: (sql: string) => io.readQuery(sql, { columnsOf: (table) => database.columnsOf(table) }),
    askDuckDB: await duckdbAfter(
      tables.map((table) => `CREATE TABLE "${table}" AS FROM ${quotedText(`${folder}/${table}.parquet`)}`),
    ),
  };
}
