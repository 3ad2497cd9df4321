// Jaguar driving an engine, beside the same engine on plain SQL. Build first; `.ci/postgres` supplies a server.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type * as sql from "#sql";
import type * as stores from "#stores";
import { runBounded } from "./databases/bounded.js";
import { duckdbHost, type Host, postgresHost } from "./databases/hosts.js";
import { type Dataset, hasHardCycles, sales, stars, type Task } from "./databases/workloads.js";
import { median } from "./support/median.js";

// The package as users get it.
const { connect, readQuery }: typeof sql & typeof stores = await import(
  new URL("../../../dist/io.js", import.meta.url).href
);

const MOST_ROUNDS = 101;
// Rounds stop once they have taken this long.
const ENOUGH_MS = 6000;

const { values: flags } = parseArgs({
  options: { only: { type: "string", default: "" }, cap: { type: "string", default: "300" } },
});
const cap = Number(flags.cap);
if (!(cap > 0)) throw new Error("--cap takes the seconds that a plain query may run");
const isWanted = (...names: string[]) => new RegExp(flags.only, "i").test(names.join(" "));
const scratch = mkdtempSync(join(tmpdir(), "jaguar-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const figure = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const printRow = (...cells: string[]) => console.log(`| ${cells.join(" | ")} |`);

/** The two sides take turns, so that both meet the same noise. Every answer is checked. */
async function race(host: Host, url: string, { query: text, plain, list, expected }: Task) {
  const [ours, theirs]: [number[], number[]] = [[], []];
  // Those of the first run. Later ones on a DuckDB file know its catalog, sizes and keys.
  let statements = 0;
  const onStatement = () => (statements += Number(ours.length === 0));
  const [direct, engine] = [await host.open(url), await connect(url, { onStatement })];
  const query = await readQuery(text, { columnsOf: (table) => engine.columnsOf(table) });
  statements = 0;
  const timed = async (work: () => Promise<number | undefined>) => {
    const start = performance.now();
    const answers = await work();
    if (answers !== undefined && answers !== expected) throw new Error(`${answers} answers, not ${expected}: ${text}`);
    return answers === undefined ? Number.POSITIVE_INFINITY : performance.now() - start;
  };
  const byJaguar = async () => {
    if (!list) return Number((await engine.count(query)).count);
    let rows = 0;
    for await (const batch of (await engine.run(query)).batches()) rows += batch.length;
    return rows;
  };
  const byEngine = async () => {
    const reply = await direct.ask(plain, cap);
    return reply && (list ? reply.rows : Number(reply.first));
  };

  for (const start = performance.now(); ours.length < MOST_ROUNDS && performance.now() - start < ENOUGH_MS; ) {
    ours.push(await timed(byJaguar));
    theirs.push(await timed(byEngine));
    if (theirs.includes(Number.POSITIVE_INFINITY)) break;
  }
  await Promise.all([direct.close(), engine.close()]);
  return { ours, theirs, statements };
}

let databases = 0;
const create = (host: Host, dataset: Dataset) => host.create(`bench_${++databases}`, dataset.statements(host));

const [server] = process.env.JAGUAR_POSTGRES?.split(" ") ?? [];
if (!server) console.error("No PostgreSQL: skipping it. Run this under .ci/postgres.");
if (!hasHardCycles) console.error("No ../shared: skipping the hard cycles.");
const duckdb = duckdbHost(scratch);

const times = (all: number[]) => [median(all), all[0] ?? Number.NaN];
let hasHeader = false;

function printRace(names: string[], { ours, theirs, statements }: Awaited<ReturnType<typeof race>>): void {
  if (!hasHeader) {
    printRow(
      "Engine",
      "Data",
      "Query",
      "Statements",
      "Jaguar, ms",
      "first run",
      "Plain SQL, ms",
      "first run",
      "Plain / Jaguar",
    );
    printRow("---", "---", "---", ...new Array<string>(6).fill("--:"));
    hasHeader = true;
  }
  const shown = (ms: number, unit = 1) =>
    Number.isFinite(ms) ? figure(ms / unit) : `over ${figure((1000 * cap) / unit)}`;
  const cells = [...times(ours), ...times(theirs)].map((ms) => shown(ms));
  printRow(...names, String(statements), ...cells, shown(median(theirs), median(ours)));
}

for (const host of [duckdb, ...(server ? [postgresHost(server)] : [])]) {
  for (const dataset of [...(hasHardCycles ? [stars(scratch, 100_000)] : []), sales(true), sales(false)]) {
    let url: string | undefined;
    for (const task of dataset.tasks.filter(({ name }) => isWanted(host.name, dataset.name, name))) {
      url ??= await create(host, dataset);
      printRace([host.name, dataset.name, task.name], await race(host, url, task));
    }
  }
}

const large = stars(scratch, 5_000_000);
for (const { query, expected } of hasHardCycles && isWanted(duckdb.name, large.name, "bounded") ? large.tasks : []) {
  const { answers, ms, heap, resident } = runBounded(await create(duckdb, large), query);
  if (answers !== expected) throw new Error(`${answers} answers, not ${expected}`);
  console.log();
  printRow(
    "Data",
    "DuckDB's limit",
    "Answers",
    "Seconds, with the report",
    "Peak JavaScript heap, MB",
    "Peak process, MB",
  );
  printRow("---", "--:", "--:", "--:", "--:", "--:");
  printRow(large.name, "1 GB", String(answers), ...[ms / 1000, heap / 1e6, resident / 1e6].map(figure));
}
