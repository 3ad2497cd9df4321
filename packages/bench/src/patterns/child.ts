// Runs one job, which comes on standard input, and prints the measurements as JSON.
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { readTable } from "#tables";
import type { Measured, PatternJob } from "./job.js";

// A count that takes longer than this gains little from being compiled already, and is not repeated.
const MOST_REPEATED_MS = 2000;

let input = "";
for await (const text of process.stdin) input += text;
const { tables, match, questions, repeats }: PatternJob = JSON.parse(input);

const database = new Database({ keepIndexes: false });
for (const { name, file, undirected } of tables) database.add(name, await readTable(file), { undirected });

const measured: Measured[] = [];
for (const { name, rule, expected } of questions) {
  const timed = async () => {
    const start = performance.now();
    const { count, trace } = await database.count(parseQuery(rule), { match });
    if (String(count) !== expected) throw new Error(`${name} gave ${count}, not ${expected}`);
    return { ms: performance.now() - start, way: trace.step.kind === "sum" ? "inversion" : "search" };
  };
  const first = await timed();
  const { ms } = repeats && first.ms < MOST_REPEATED_MS ? await timed() : first;
  measured.push({ name, way: first.way, firstMs: first.ms, ms, megabytes: process.resourceUsage().maxRSS / 1024 });
}
console.log(JSON.stringify(measured));
