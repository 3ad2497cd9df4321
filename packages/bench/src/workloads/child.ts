// One workload, in a process of its own. It prints the gain of each query.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import type { readQuery } from "#sql";
import type { readTable } from "#tables";
import { built, entry } from "../engines/jaguar.js";
import { linesOf } from "../support/results.js";
import { shared } from "../support/shared.js";

const CAP_MS = 10_000;
const io: { readQuery: typeof readQuery; readTable: typeof readTable } = await entry("io");

type ResultRows = readonly (readonly unknown[])[];

/** The better of two runs. A run of over a second is not repeated. There are no rows if it met the cap. */
async function race(run: () => Promise<ResultRows | undefined>): Promise<{ ms: number; rows?: ResultRows }> {
  const start = performance.now();
  const rows = await run();
  const first = performance.now() - start;
  if (!rows || first > 1000) return { ms: rows ? first : CAP_MS, rows };
  await run();
  return { ms: Math.min(first, performance.now() - start - first), rows };
}

async function measure(workload: string, only: RegExp): Promise<Record<string, number>> {
  const folder = shared(`data/workloads/${workload}`);
  const database = new built.Database();
  const peer = await (await DuckDBInstance.create(":memory:", { memory_limit: "6GB", temp_directory: "" })).connect();
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".parquet"))) {
    const table = file.slice(0, -".parquet".length);
    database.add(table, await io.readTable(`${folder}/${file}`));
    await peer.run(`CREATE TABLE "${table}" AS FROM read_parquet($1)`, [`${folder}/${file}`]);
  }
  const queries: { name: string; sql: string; rows?: ResultRows }[] = JSON.parse(
    readFileSync(`${folder}/queries.json`, "utf8"),
  );
  const gains: Record<string, number> = {};
  for (const { name, sql, rows } of queries.filter((query) => only.test(query.name))) {
    const read = () => io.readQuery(sql, { columnsOf: (table) => database.columnsOf(table) });
    const ours = await race(async () => [...(await database.run(await read(), { timeout: CAP_MS / 1000 }))]).catch(
      (error: unknown) => {
        if (error instanceof Error && "limit" in error) return { ms: CAP_MS, rows: undefined };
        throw error;
      },
    );
    const theirs = await race(async () => {
      const timer = setTimeout(() => peer.interrupt(), CAP_MS);
      const result = await peer.runAndReadAll(sql).catch(() => undefined);
      clearTimeout(timer);
      return result?.getRows();
    });
    const right = rows ?? theirs.rows;
    if (right && ours.rows) assert.deepEqual(linesOf(ours.rows), linesOf(right), name);
    gains[name] = theirs.ms / ours.ms;
  }
  peer.closeSync();
  return gains;
}

const [workload = "", only = ""] = process.argv.slice(2);
console.log(JSON.stringify(await measure(workload, new RegExp(only))));
