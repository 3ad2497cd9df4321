// Times whole processes, from files to the answer, beside DuckDB's. docs/benchmarks.md gives the method.
// Arguments: csv or parquet, how many copies of the rows, how many runs, and the queries.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { median } from "./support/median.js";
import { shared } from "./support/shared.js";

const [format = "parquet", copies = "1", runs = "5", names = "q3,q5,q6"] = process.argv.slice(2);
const source = shared("data/workloads/jcch");
const command = fileURLToPath(new URL("../../../dist/jaguar.js", import.meta.url));
/** The keys that each copy of a table shifts, so that its rows join only those of the same copy. */
const KEYS: Record<string, readonly string[]> = {
  region: [],
  nation: [],
  supplier: ["s_suppkey"],
  customer: ["c_custkey"],
  orders: ["o_orderkey", "o_custkey"],
  lineitem: ["l_orderkey", "l_suppkey"],
};
const KEYS_PER_COPY = 1_000_000;

const PEER = `const { DuckDBInstance } = require(process.argv[2]);
DuckDBInstance.create().then(async (instance) => {
  const rows = (await (await instance.connect()).runAndReadAll(process.argv[3])).getRows();
  console.log(["", ...rows.map(String)].join("\\n"));
});`;
// Where the system tells it, since a child's own figure starts from that of its parent.
const PEAK = `const fs = require("node:fs");
if (require("node:worker_threads").isMainThread) process.on("exit", () => {
  const status = fs.existsSync("/proc/self/status") ? fs.readFileSync("/proc/self/status", "utf8") : "";
  fs.writeSync(3, /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
});`;

async function writeTables(folder: string): Promise<void> {
  const duckdb = await (await DuckDBInstance.create()).connect();
  for (const [table, keys] of Object.entries(KEYS)) {
    const shifted = keys.map((key) => `(${key} + ${KEYS_PER_COPY} * copy)::INTEGER AS ${key}`);
    const rows = (copy: number) =>
      `SELECT * ${keys.length > 0 ? `REPLACE (${shifted.join().replaceAll("copy", `${copy}`)})` : ""} FROM '${source}/${table}.parquet'`;
    const all = Array.from({ length: keys.length > 0 ? Number(copies) : 1 }, (_, copy) => rows(copy));
    const options = format === "parquet" ? "(COMPRESSION zstd)" : "";
    await duckdb.run(`COPY (${all.join(" UNION ALL ")}) TO '${folder}/${table}.${format}' ${options}`);
  }
}

function measure(folder: string, args: readonly string[]) {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ["-r", join(folder, "peak.cjs"), ...args], {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    encoding: "utf8",
  });
  const ms = performance.now() - start;
  assert.equal(status, 0, String(output[2]));
  // DuckDB reads a CSV file's decimals as doubles, so fractions are compared to ten digits.
  const rounded = String(output[1]).replace(/\d+\.\d+/g, (number) => `${Number(Number(number).toPrecision(10))}`);
  return { ms, megabytes: Number(output[3]) / 1024, rows: rounded.trimEnd().split("\n").slice(1) };
}

async function compare(folder: string): Promise<void> {
  const data = format === "parquet" && copies === "1" ? source : folder;
  if (data === folder) await writeTables(folder);
  writeFileSync(join(folder, "peer.cjs"), PEER);
  writeFileSync(join(folder, "peak.cjs"), PEAK);
  const driver = createRequire(import.meta.url).resolve("@duckdb/node-api");
  const queries: { name: string; sql: string }[] = JSON.parse(readFileSync(join(source, "queries.json"), "utf8"));
  console.log("| Files | Copies | Query | Jaguar, ms | DuckDB, ms | Ratio | Peak MB | DuckDB, peak MB |");
  console.log("|---|--:|---|--:|--:|--:|--:|--:|");
  for (const { name, sql } of queries.filter((query) => names.split(",").includes(query.name))) {
    const tables = Object.keys(KEYS).filter((table) => new RegExp(`\\b${table}\\b`).test(sql));
    const views = tables.map((table) => `${table} AS (FROM '${data}/${table}.${format}')`);
    const pairs = Array.from({ length: Number(runs) }, () => {
      const ours = measure(folder, [command, "run", sql, "--data", data, "--quiet"]);
      const theirs = measure(folder, [join(folder, "peer.cjs"), driver, `WITH ${views.join()} ${sql}`]);
      // Copies tie with one another under ORDER BY, and differ only in the key that comes first.
      const comparable = (rows: string[]) =>
        rows.map((row) => row.replace(/^\d+,/, (key) => `${Number.parseInt(key, 10) % KEYS_PER_COPY},`));
      assert.deepEqual(comparable(ours.rows), comparable(theirs.rows), name);
      return [ours.ms, theirs.ms, ours.megabytes, theirs.megabytes];
    });
    const [ours = 0, theirs = 0, ...peaks] = [0, 1, 2, 3].map((at) => median(pairs.map((pair) => pair[at] ?? 0)));
    const figures = [ours.toFixed(0), theirs.toFixed(0), (ours / theirs).toFixed(2), ...peaks.map(Math.round)];
    console.log(`| ${format} | ${copies} | ${name} | ${figures.join(" | ")} |`);
  }
}

if (existsSync(source)) {
  const folder = mkdtempSync(join(tmpdir(), "jaguar-files-"));
  await compare(folder).finally(() => rmSync(folder, { recursive: true }));
} else console.log(`skipped: ${source} is absent`);
