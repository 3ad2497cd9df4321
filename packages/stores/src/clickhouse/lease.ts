// ClickHouse has no temporary table that a cluster can share, so a run that is killed leaves its tables behind. A run
// therefore keeps a lease on each shard: a table to which it adds the time, again and again. Once a lease has run out,
// any later run drops that run's tables.
import { randomBytes } from "node:crypto";
import { clickhouseLiteral as literal, clickhouseQuoted as quoted, SCRATCH_NAME } from "#dialects";
import type { Server } from "./server.js";

export const SECONDS_OF_LEASE = 120;
const SECONDS_OF_LONGEST_RUN = 7 * 24 * 3600;
export const MS_BETWEEN_RENEWALS = 10_000;

export const newRunName = (now: number) => `jaguar_scratch_${now}_${randomBytes(8).toString("hex")}`;

export const leaseOf = (database: string, run: string) => `${quoted(database)}.${run}_lease`;

/** Drops the tables of runs that have ended without doing so. What cannot be dropped is left for another time. */
export async function sweep(server: Server, database: string, signal: AbortSignal): Promise<void> {
  const read = (sql: string) => server.read(sql, { signal });
  const tables = await read(
    `SELECT name, toUInt32(now()) FROM system.tables WHERE database = ${literal(database)} AND name LIKE 'jaguar_scratch_%'`,
  );
  const runs = new Map<string, string[]>();
  const now = Number(tables[0]?.[1]);
  for (const [name] of tables) {
    const [whole, run, start] = SCRATCH_NAME.exec(String(name)) ?? [];
    if (whole && run && now - Number(start) > SECONDS_OF_LEASE) runs.set(run, [...(runs.get(run) ?? []), whole]);
  }
  if (runs.size === 0) return;
  // Here a table is one for all replicas, but only the run's own replica has its lease's rows, and its statements.
  const [[engine] = []] = await read(`SELECT engine FROM system.databases WHERE name = ${literal(database)}`);
  const isReplicated = engine === "Replicated" || engine === "Shared";
  for (const [run, names] of runs) {
    const hasLease = names.includes(`${run}_lease`);
    const [[renewal = 0] = []] = hasLease ? await read(`SELECT toUInt32(max(at)) FROM ${leaseOf(database, run)}`) : [];
    if (now - Number(renewal) <= SECONDS_OF_LEASE) continue;
    const age = now - Number(SCRATCH_NAME.exec(`${run}_lease`)?.[2]);
    if (isReplicated && Number(renewal) === 0 && age < SECONDS_OF_LONGEST_RUN) continue;
    // A run whose reader is slow cannot renew its lease, but its statement is still there.
    if ((await read(`SELECT 1 FROM system.processes WHERE query_id LIKE '${run}%'`)).length > 0) continue;
    for (const name of names.sort()) await read(`DROP TABLE IF EXISTS ${quoted(database)}.${name}`);
  }
}
