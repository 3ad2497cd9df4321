// Jaguar beside DuckDB, Kuzu and hand-written loops. docs/benchmarks.md gives the method.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { measurer, type Results } from "./engines/measure.js";
import { loopsTable, peerTable, summary } from "./engines/tables.js";
import type { ContenderName, Workload } from "./engines/workload.js";
import { graphWorkloads, hardCycle, hasShared, keyCycle, keyJoin, sparseTriangle } from "./engines/workloads.js";

const { values: flags } = parseArgs({
  options: { only: { type: "string", default: "" }, cap: { type: "string", default: "30" }, out: { type: "string" } },
});
const scratch = mkdtempSync(join(tmpdir(), "jaguar-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const measure = measurer(scratch, Number(flags.cap));
const ALL: ContenderName[] = ["jaguar", "single", "duckdb", "kuzu"];

async function measureAll(workloads: readonly Workload[], contendersOf = (_: Workload) => ALL): Promise<Results[]> {
  const all = [];
  for (const workload of workloads) {
    if (new RegExp(flags.only).test(`${workload.data} ${workload.name}`))
      all.push(await measure(workload, contendersOf(workload)));
  }
  return all;
}

if (!hasShared) console.error("No ../shared: using generated graphs, and skipping the hard cycles.");
const graphs = graphWorkloads(scratch);
const cells = await measureAll(graphs, ({ name }) =>
  ["triangle", "cycle-4"].includes(name) ? [...ALL, "loops"] : ALL,
);

const triangles = graphs.filter(({ name }) => name === "triangle");
const mostTriangles = triangles.sort((a, b) => (a.expected ?? 0) - (b.expected ?? 0)).slice(-1);
const others = await measureAll([
  keyJoin(scratch),
  keyCycle(scratch),
  sparseTriangle(scratch),
  ...mostTriangles.map((workload) => ({ ...workload, name: "triangle, listed", list: true })),
  ...(hasShared ? [hardCycle(scratch, "skewed", 4, 300_000), hardCycle(scratch, "stars", 4, 100_000)] : []),
]);
const large = await measureAll(hasShared ? [hardCycle(scratch, "stars", 4, 1_000_000)] : [], () => ["jaguar"]);

const page = `# Jaguar beside DuckDB and Kuzu

Written by \`npm run bench -- --out docs/benchmark-engines.md\`, on Node ${process.versions.node} with ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}.
[Benchmarks](benchmarks.md#engines) gives the method. Times are milliseconds; \`capped\` and \`failed\` count as ${flags.cap} s.
The gain is the faster peer's time over Jaguar's, in brackets where it does not count. Peaks are Jaguar's, DuckDB's and Kuzu's.

## Counting patterns in graphs

${summary(cells)}

${peerTable(cells)}

## Key joins, a sparse graph, listing, and hard cycles

${peerTable([...others, ...large])}

## Beside hand-written loops

${loopsTable(cells)}
`;
if (flags.out) writeFileSync(flags.out, page);
console.log(page);
