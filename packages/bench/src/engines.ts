// Jaguar beside DuckDB, Ladybug and hand-written loops. docs/benchmarks.md gives the method.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { bands, lookups, skewedGraphs, withoutGrowth } from "./engines/generated.js";
import { Measurer, type Results } from "./engines/measure.js";
import { processTable } from "./engines/processes.js";
import { growth, lookupTable, loopsTable, losses, peerTable, summary, threadsTable } from "./engines/tables.js";
import type { ContenderName, Workload } from "./engines/workload.js";
import { cyclesByVertex, graphWorkloads, hardCycle, hasShared } from "./engines/workloads.js";
import { workloadsNamed } from "./workloads/folders.js";
import { workloadsTable } from "./workloads/table.js";

const { values: flags } = parseArgs({
  options: {
    only: { type: "string", default: "" },
    cap: { type: "string", default: "30" },
    repeat: { type: "string", default: "1" },
    race: { type: "boolean", default: false },
    "skip-harder": { type: "boolean", default: false },
    "few-singles": { type: "boolean", default: false },
    out: { type: "string" },
  },
});
const scratch = mkdtempSync(join(tmpdir(), "jaguar-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const measurer = new Measurer(scratch, {
  capMs: 1000 * Number(flags.cap),
  repeatMs: 1000 * Number(flags.repeat),
  race: flags.race,
  skipHarder: flags["skip-harder"],
});

const isChosen = ({ data, name }: Workload) => new RegExp(flags.only).test(`${data} ${name}`);

async function measureAll(workloads: readonly Workload[], contendersOf: (workload: Workload) => ContenderName[]) {
  const all: Results[] = [];
  for (const workload of workloads.filter(isChosen)) all.push(await measurer.measure(workload, contendersOf(workload)));
  return all;
}

function everyone({ name, data }: Workload): ContenderName[] {
  const hasSingle = !flags["few-singles"] || /^(stars|skewed) \d/.test(data);
  // A table in Ladybug needs a key of one column.
  if (name === "two-column key") return ["jaguar", "duckdb"];
  // The likely winner goes first, which saves time in a race.
  const peers: ContenderName[] = /diamond|clique/.test(name) ? ["ladybug", "duckdb"] : ["duckdb", "ladybug"];
  return ["jaguar", ...(hasSingle ? (["single"] as const) : []), ...peers];
}
const besideDuckDB = (): ContenderName[] => ["jaguar", "duckdb"];
const named = (workloads: readonly Workload[], pattern: RegExp) =>
  workloads.filter(({ data, name }) => pattern.test(`${data} ${name}`));

if (!hasShared) console.error("No ../shared: using generated graphs, and skipping the workloads and the hard cycles.");
const workloads = workloadsTable(
  hasShared ? workloadsNamed([]).filter((name) => new RegExp(flags.only).test(name)) : [],
);
const graphs = graphWorkloads(scratch);
const mostTriangles = named(graphs, / triangle$/)
  .sort((a, b) => (a.expected ?? 0) - (b.expected ?? 0))
  .slice(-1);
const sparse = withoutGrowth(scratch);
const others = await measureAll(
  [
    ...sparse,
    ...mostTriangles.map((workload) => ({ ...workload, name: "triangle, listed", list: true })),
    ...(hasShared ? [hardCycle(scratch, "skewed", 4, 300_000), hardCycle(scratch, "stars", 4, 100_000)] : []),
  ],
  everyone,
);
const hardest = await measureAll(hasShared ? [hardCycle(scratch, "stars", 4, 1_000_000)] : [], () => ["jaguar"]);
// The loops check the count where DuckDB is capped.
const large = await measureAll(skewedGraphs(scratch), () => ["jaguar", "duckdb", "loops"]);
const hubs = named(graphs, /^(Wiki-Vote|as-caida\d*|skewed) cycle-[45]$/);
const grouped = await measureAll(hubs.map(cyclesByVertex), besideDuckDB);
const banded = await measureAll(bands(scratch), besideDuckDB);
const lookedUp = await measureAll(lookups(scratch), besideDuckDB);
const whole = [...named(graphs, /^(Wiki-Vote|skewed) (triangle|cycle-4)$/), ...named(sparse, / triangle$/)];
const processes = processTable(whole.filter(isChosen), scratch);
const cells = await measureAll(graphs, (workload) =>
  /^(triangle|cycle-4)$/.test(workload.name) ? [...everyone(workload), "loops"] : everyone(workload),
);
const all = [...cells, ...others, ...hardest, ...large, ...grouped, ...banded];

const notes = [
  `Times are milliseconds. A peer that is \`capped\` or \`failed\` counts as ${flags.cap} s, and a gain over such peers alone is a lower bound.`,
  "The cap is raised to twice Jaguar's time where that is longer, and to 12 times for the cycles at each vertex.",
  `Short runs are repeated for ${flags.repeat} s. The gain is the faster peer's time over Jaguar's, in brackets where it does not count.`,
  "Peaks are Jaguar's, and then those of the peers in the row.",
  flags.race && "A peer is `outrun` if it was stopped after twice the other peer's first run and 0.1 s more.",
  flags["skip-harder"] &&
    "A peer is `skipped`, and counts as capped without being run, on a query that holds a cycle at least as long as one whose plain count it could not finish in the same graph.",
  flags["few-singles"] && "`single` is measured on the hard cycles alone.",
];

const page = `# Jaguar beside DuckDB and Ladybug

Written by \`npm run bench -- ${process.argv.slice(2).join(" ")}\`, in ${Math.ceil(process.uptime() / 60)} minutes,
on Node ${process.versions.node} with ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}.
[Benchmarks](benchmarks.md#engines) gives the method.

${notes.flatMap((note) => (note ? `- ${note}` : [])).join("\n")}

${losses(all)}

## Workloads that others wrote, beside DuckDB

${workloads}

## Counting patterns in graphs

${summary(cells)}

${peerTable(cells)}

## Key joins, sparse graphs, listing, and hard cycles

${peerTable([...others, ...hardest])}

## Large skewed graphs

${growth(large)}

${peerTable(large)}

## Cycles at each vertex, beside GROUP BY

${peerTable(grouped)}

## Band joins and overlaps

${peerTable(banded)}

## Lookups by parameter

The times are for one lookup. Jaguar keeps its index here, and DuckDB runs a prepared statement without one.

${lookupTable(lookedUp)}

## Whole processes, from a CSV file to the count

${processes}

## One thread beside all

${threadsTable(all)}

## Beside hand-written loops

${loopsTable([...cells, ...large])}
`;
if (flags.out) writeFileSync(flags.out, page);
console.log(page);
