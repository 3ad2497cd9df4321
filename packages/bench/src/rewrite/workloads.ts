import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import type { readTable } from "#tables";
import { built, entry } from "../engines/jaguar.js";
import { figure, markdownTable } from "../support/markdown.js";
import { geometricMean } from "../support/means.js";
import { linesOf } from "../support/results.js";
import { shared } from "../support/shared.js";
import { bestRun, duckdbAfter, handover, quotedText } from "./racing.js";

const CAP_MS = 1000 * Number(process.env.CAP ?? 10);
const SLOW_MS = 50;
const io: { readTable: typeof readTable } = await entry("io");

/** Each choice is a workload, perhaps with a pattern for the names of its queries, as in `ce/^acyclic`. */
export async function rewriteWorkloads(chosen: readonly string[]): Promise<string> {
  const rows = [];
  for (const choice of chosen.length > 0 ? chosen : ["jcch", "stats", "ratings", "ce/^cyclic", "ce/^acyclic"])
    rows.push([choice, ...(await measure(choice))]);
  return markdownTable(["Workload", "Queries", "Rewritten", "Mean gain", `Least gain over ${SLOW_MS} ms`], rows);
}

async function measure(choice: string): Promise<string[]> {
  const [workload, pattern = ""] = choice.split("/");
  const folder = shared(`data/workloads/${workload}`);
  const tables = readdirSync(folder).flatMap((file) => /^(.*)\.parquet$/.exec(file)?.[1] ?? []);
  const data = new built.Database();
  for (const table of tables) data.add(table, await io.readTable(`${folder}/${table}.parquet`));
  const ask = await duckdbAfter(
    tables.map((table) => `CREATE TABLE "${table}" AS FROM ${quotedText(`${folder}/${table}.parquet`)}`),
  );
  const queries: { name: string; sql: string; rows?: unknown[][] }[] = JSON.parse(
    readFileSync(`${folder}/queries.json`, "utf8"),
  );

  const results = [];
  for (const { name, sql, rows } of queries.filter(({ name }) => new RegExp(pattern).test(name))) {
    const start = performance.now();
    const rewriting = await handover.rewrite(sql, { dialect: "duckdb", data }).catch((error: unknown) => {
      if (!(error instanceof Error && error.name === "InputError")) throw error;
    });
    const planning = performance.now() - start;
    // A query that is refused or printed as it was stays the same query.
    if (!rewriting?.isRewritten) {
      console.error(`${name}: ${rewriting ? "as it was" : "refused"}, after ${figure(planning)} ms`);
      results.push({ gain: 1, isRewritten: false, isSlow: false });
      continue;
    }
    const [ours, plain] = [await bestRun(ask, rewriting.sql, CAP_MS), await bestRun(ask, sql, CAP_MS)];
    const right = rows ?? plain.rows;
    if (right && ours.rows) assert.deepEqual(linesOf(ours.rows), linesOf(right), name);
    console.error(`${name}: ${figure(ours.ms)} ms for ${figure(plain.ms)} ms, after ${figure(planning)} ms`);
    results.push({ gain: plain.ms / ours.ms, isRewritten: true, isSlow: Math.max(plain.ms, ours.ms) > SLOW_MS });
  }
  const slow = results.filter(({ isSlow }) => isSlow).map(({ gain }) => gain);
  return [
    String(results.length),
    String(results.filter(({ isRewritten }) => isRewritten).length),
    figure(geometricMean(results.map(({ gain }) => gain))),
    slow.length > 0 ? Math.min(...slow).toFixed(2) : "",
  ];
}
