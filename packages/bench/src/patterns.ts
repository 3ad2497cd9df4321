// Copies of the 29 connected patterns of 3 to 5 vertices, and labelled patterns of up to 32. Every count is checked.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readTable } from "#tables";
import { loops } from "./engines/loops.js";
import type { Measured, PatternJob } from "./patterns/job.js";
import { bundled } from "./support/bundle.js";
import { figure, markdownTable } from "./support/markdown.js";
import { geometricMean } from "./support/means.js";
import { median } from "./support/median.js";
import { shared } from "./support/shared.js";

const TIMED_GRAPH = "Wiki-Vote.txt";
const UNIT_RUNS = 5;

interface PatternShape {
  readonly edges: string;
  readonly copies: Readonly<Record<string, string>>;
}

if (!existsSync(shared("data/graphs/patterns.json"))) {
  console.log(`skipped: there is no ${shared("data/graphs/patterns.json")}`);
  process.exit(0);
}
const readJson = (path: string) => JSON.parse(readFileSync(shared(path), "utf8"));
const child = bundled(new URL("patterns/child.ts", import.meta.url), []);
const measure = (job: PatternJob): Measured[] =>
  JSON.parse(execFileSync(process.execPath, [child], { input: JSON.stringify(job), encoding: "utf8" }));

function copiesIn(graph: string, shapes: readonly PatternShape[], repeats: boolean): Measured[] {
  const questions = shapes.map(({ edges, copies }) => {
    const atoms = edges.split(" ").map((edge) => `E(${[...edge]})`);
    const rule = `Q(${[...new Set(edges.replaceAll(" ", ""))]}) :- ${atoms}.`;
    return { name: edges, rule, expected: copies[graph] ?? "" };
  });
  const tables = [{ name: "E", file: shared(`data/graphs/${graph}`), undirected: true }];
  return measure({ tables, match: "copies", questions, repeats });
}

/** The milliseconds that hand-written loops take for the plain count of 4-cycles, once they are compiled. */
async function unitOf(graph: string): Promise<number> {
  const [sources = [], targets = []] = (await readTable(shared(`data/graphs/${graph}`))).columns;
  const pairs = Array.from(sources).flatMap((source, row) => [
    `${source},${targets[row]}\n`,
    `${targets[row]},${source}\n`,
  ]);
  const folder = mkdtempSync(join(tmpdir(), "jaguar-patterns-"));
  const files = { E: join(folder, "E.csv") };
  writeFileSync(files.E, [...new Set(pairs)].join(""));
  const count = await loops(
    { data: graph, name: "4-cycle", rule: "Q(a, b, c, d) :- E(a, b), E(b, c), E(c, d), E(d, a).", files },
    folder,
  );
  rmSync(folder, { recursive: true });
  const times: number[] = [];
  while (times.length < UNIT_RUNS) {
    const start = performance.now();
    await count();
    times.push(performance.now() - start);
  }
  return median(times);
}

const shapes: PatternShape[] = readJson("data/graphs/patterns.json");
const others = Object.keys(shapes[0]?.copies ?? {}).filter((graph) => graph !== TIMED_GRAPH);
const groups: [string, Measured[]][] = others.map((graph) => [graph, copiesIn(graph, shapes, false)]);
const labelled: { name: string; count: string; query: string }[] = readJson("data/yeast/queries.json");
groups.push([
  "yeast",
  measure({
    tables: ["E", "L"].map((name) => ({ name, file: shared(`data/yeast/${name}.csv`), undirected: name === "E" })),
    match: "injective",
    questions: labelled.map(({ name, query, count }) => ({ name, rule: query, expected: count })),
    repeats: false,
  }),
]);

const unit = await unitOf(TIMED_GRAPH);
const timed = shapes.flatMap((shape) => copiesIn(TIMED_GRAPH, [shape], true));
const units = (ms: number) => (ms / unit).toFixed(2);

console.log(`Copies in undirected ${TIMED_GRAPH}, a process for each pattern. One unit is ${figure(unit)} ms.\n`);
console.log(
  markdownTable(
    ["Edges", "Counted by", "First run, units", "Second run, units", "Peak MB"],
    [
      ...timed.map(({ name, way, firstMs, ms, megabytes }) => [
        name,
        way,
        units(firstMs),
        units(ms),
        figure(megabytes),
      ]),
      [
        "Geometric mean",
        "",
        ...(["firstMs", "ms"] as const).map((key) => units(geometricMean(timed.map((each) => each[key])))),
        "",
      ],
    ],
    2,
  ),
);
console.log("\nThe other data sets, a process for each.\n");
console.log(
  markdownTable(
    ["Data", "Slowest query", "Right counts", "Median ms", "Slowest ms"],
    groups.map(([data, measured]) => {
      const slowest = measured.reduce((most, each) => (each.ms > most.ms ? each : most));
      return [data, slowest.name, measured.length, figure(median(measured.map(({ ms }) => ms))), figure(slowest.ms)];
    }),
    2,
  ),
);
