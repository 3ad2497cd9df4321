// Whole processes, from a CSV file to the printed count.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { figure, markdownTable } from "../support/markdown.js";
import { median } from "../support/median.js";
import { sqlOf } from "./peers.js";
import type { Workload } from "./workload.js";

const ROUNDS = 3;
const bench = fileURLToPath(new URL("../..", import.meta.url));
const DUCKDB = `
  const [file, sql] = process.argv.slice(1);
  require("@duckdb/node-api").DuckDBInstance.create(":memory:").then(async (instance) => {
    const connection = await instance.connect();
    await connection.run("CREATE TABLE E AS FROM read_csv($1, header = false, names = ['c0', 'c1'])", [file]);
    console.log(String((await connection.runAndReadAll(sql)).getRows()[0][0]));
  });`;

/** For workloads over one table of edges. */
export function processTable(workloads: readonly Workload[], scratch: string): string {
  const rows = workloads.map((workload) => {
    const [query, file] = [join(scratch, "query.cq"), workload.files.E ?? ""];
    writeFileSync(query, workload.rule);
    const commands = [
      ["../../dist/jaguar.js", "run", query, "--table", `E=${file}`, "--count", "--quiet"],
      ["-e", DUCKDB, file, sqlOf(workload)],
    ];
    const times = commands.map((): number[] => []);
    let expected = workload.expected;
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, args] of commands.entries()) {
        const start = performance.now();
        const count = Number(execFileSync(process.execPath, args, { cwd: bench, encoding: "utf8", env: {} }));
        times[at]?.push(performance.now() - start);
        expected ??= count;
        assert.equal(count, expected);
      }
    }
    const [ours = 0, theirs = 0] = times.map(median);
    return [workload.data, workload.name, figure(ours), figure(theirs), figure(theirs / ours)];
  });
  return markdownTable(["Data", "Query", "Jaguar", "DuckDB", "Gain"], rows, 2);
}
