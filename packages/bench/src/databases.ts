// Jaguar driving an engine, beside the same engine on plain SQL. Build first, and run it under `.ci/postgres` and
// `.ci/clickhouse`, which supply the servers. --only takes a pattern for the engine, the data or the query.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { runBounded } from "./databases/bounded.js";
import { ShardedCycle, servers } from "./databases/cluster.js";
import { duckdbHost, postgresHost } from "./databases/hosts.js";
import { jaguarOn, type RaceCap, race, timed } from "./databases/race.js";
import { CYCLE, CYCLES, hasHardCycles, sales, stars, starsFolder } from "./databases/workloads.js";
import { figure, markdownTable } from "./support/markdown.js";
import { median } from "./support/median.js";

// Without --cap, plain SQL is stopped once it has shown Jaguar to be this many times faster.
const ENOUGH_GAIN = 11;
const LEAST_CAP = 5;
const [ROWS, MANY_ROWS] = [100_000, 1_000_000];

const { values: flags } = parseArgs({ options: { only: { type: "string", default: "" }, cap: { type: "string" } } });
if (flags.cap !== undefined && !(Number(flags.cap) > 0))
  throw new Error("--cap takes the seconds that plain SQL may run");
const cap: RaceCap = (ours) => Number(flags.cap ?? Math.max(LEAST_CAP, Math.ceil((ENOUGH_GAIN * ours) / 1000)));
const isWanted = (...names: string[]) => new RegExp(flags.only, "i").test(names.join(" "));
const scratch = mkdtempSync(join(tmpdir(), "jaguar-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const [postgres] = process.env.JAGUAR_POSTGRES?.split(" ") ?? [];
if (!postgres) console.error("No PostgreSQL: skipping it. Run this under .ci/postgres.");
if (servers.length < 3) console.error("No cluster: skipping it. Run this under .ci/clickhouse.");
if (!hasHardCycles) console.error("No ../shared: skipping the hard cycles.");
const hasCluster = servers.length >= 3 && hasHardCycles;

function print(header: string[], rows: string[][], labels: number): void {
  if (rows.length > 0) console.log(`${markdownTable(header, rows, labels)}\n`);
}

/** The plain time, and its ratio to Jaguar's. */
function beside(ours: number, theirs: number, seconds: number): string[] {
  const [ms, over] = Number.isFinite(theirs) ? [theirs, ""] : [1000 * seconds, "over "];
  return [over + figure(ms), over + figure(ms / ours)];
}

const races: string[][] = [];
for (const host of [duckdbHost(scratch), ...(postgres ? [postgresHost(postgres)] : [])]) {
  for (const [at, dataset] of [...(hasHardCycles ? [stars(scratch, ROWS)] : []), sales(true), sales(false)].entries()) {
    let url: string | undefined;
    for (const task of dataset.tasks.filter(({ name }) => isWanted(host.name, dataset.name, name))) {
      url ??= await host.create(`bench_${at}`, dataset.statements(host));
      const { ours, theirs, seconds, statements } = await race(host, url, task, cap);
      const figures = [statements, ours[0] ?? 0, median(ours)].map(figure);
      races.push([host.name, dataset.name, task.name, ...figures, ...beside(median(ours), median(theirs), seconds)]);
    }
  }
}
print(
  ["Engine", "Data", "Query", "Statements", "Jaguar's first run, ms", "Jaguar, ms", "Plain SQL, ms", "Plain / Jaguar"],
  races,
  3,
);

const sharings: string[][] = [];
for (const shards of hasCluster && isWanted("ClickHouse shards") ? [1, 2, 3] : []) {
  const cluster = await new ShardedCycle(shards).load(starsFolder(scratch, ROWS));
  const runAt = async (url: string) => {
    const jaguar = await jaguarOn(url, { query: CYCLE, list: true, expected: CYCLES });
    return jaguar.run().finally(jaguar.close);
  };
  const { result, moved, written } = await cluster.figuresOf(() => runAt(cluster.loggedUrl));
  // The log slows each statement, so the time is that of a run without it.
  const { ms } = await runAt(cluster.url);
  const seconds = cap(ms);
  // Plain SQL does the same work however it is shared out, so it runs only where it has the most servers.
  const plain = shards === 3 ? beside(ms, await timed(CYCLES, () => cluster.plain(seconds)), seconds) : ["", ""];
  const figures = [shards, result.statements, moved, written.reduce((sum, rows) => sum + rows), ms];
  sharings.push([`stars 4 ${ROWS}`, ...figures.map(figure), ...plain]);
}
print(
  ["Data", "Shards", "Statements", "Rows moved", "Rows written", "Jaguar, ms", "Plain SQL, ms", "Plain / Jaguar"],
  sharings,
  1,
);

const bounded: string[][] = [];
function addBounded(engine: string, run: ReturnType<typeof runBounded>, shares = "") {
  if (run.answers !== CYCLES) throw new Error(`${run.answers} answers, not ${CYCLES}`);
  bounded.push([
    engine,
    `stars 4 ${MANY_ROWS}`,
    ...[run.answers, run.ms / 1000, run.heap / 1e6, run.resident / 1e6].map(figure),
    shares,
  ]);
}
if (hasHardCycles && isWanted("DuckDB bounded")) {
  const host = duckdbHost(scratch);
  addBounded(
    "DuckDB, held to 1 GB",
    runBounded(await host.create("bounded", stars(scratch, MANY_ROWS).statements(host)), CYCLE),
  );
}
if (hasCluster && isWanted("ClickHouse bounded")) {
  const cluster = await new ShardedCycle(3).load(starsFolder(scratch, MANY_ROWS));
  const { result, written } = await cluster.figuresOf(async () => runBounded(cluster.url, CYCLE));
  const total = written.reduce((sum, rows) => sum + rows);
  addBounded("ClickHouse, 3 shards", result, written.map((rows) => `${Math.round((100 * rows) / total)}%`).join(", "));
}
print(
  [
    "Engine",
    "Data",
    "Answers",
    "Seconds",
    "Peak JavaScript heap, MB",
    "Peak process, MB",
    "Rows written by each shard",
  ],
  bounded,
  2,
);
