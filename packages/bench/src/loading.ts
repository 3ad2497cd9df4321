// Times the loading of edge lists beside DuckDB's read_csv on one thread. docs/benchmarks.md gives the method.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Checksum, LoadMeasurement } from "./loading/load-once.js";
import { bundled } from "./support/bundle.js";

/** How a vertex is written. Each kind takes another path through the reader and the dictionary. */
const SPELLINGS = {
  "small integers": (vertex: number) => ["", vertex] as const,
  "12-digit integers": (vertex: number) => ["", 1e11 + 7919 * vertex] as const,
  text: (vertex: number) => ["v", vertex] as const,
};
type KeySpelling = keyof typeof SPELLINGS;

const CASES: readonly (readonly [KeySpelling, rows: number])[] = [
  ["small integers", 1_250_000],
  ["small integers", 5_000_000],
  ["12-digit integers", 5_000_000],
  ["text", 1_250_000],
  ["text", 5_000_000],
];
const LOADERS = ["one thread", "all cores", "duckdb"];
const ROWS_PER_VERTEX = 5;
/** One run of each takes about a minute in all. An argument asks for the median of more. */
const REPEATS = Number(process.argv[2] ?? 1);

const script = bundled(new URL("./loading/load-once.ts", import.meta.url), ["@duckdb/node-api"]);

/** The median run. Each has a process of its own, so that it starts cold and has its own peak of memory. */
function measure(loader: string, file: string, expected: Checksum): LoadMeasurement {
  const runs = Array.from({ length: REPEATS }, (_, repeat): LoadMeasurement => {
    const command = [script, loader, file, ...(repeat === 0 ? ["check"] : [])];
    const run = JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
    if (repeat === 0) assert.deepEqual(run.checksum, expected, `${loader} misread ${file}`);
    return run;
  });
  const median = runs.sort((left, right) => left.ms - right.ms)[REPEATS >> 1];
  assert(median);
  return median;
}

function writeEdges(file: string, spelling: KeySpelling, rows: number): Checksum {
  let [state, text] = [1, "src\tdst\n"];
  const sums = [0, 0];
  writeFileSync(file, "");
  for (let cell = 0; cell < 2 * rows; cell++) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const [prefix, number] = SPELLINGS[spelling](Math.floor((state / 2 ** 32) * (rows / ROWS_PER_VERTEX)));
    sums[cell % 2] = (sums[cell % 2] ?? 0) + (number % 1e6);
    text += `${prefix}${number}${cell % 2 === 0 ? "\t" : "\n"}`;
    if (text.length < 2 ** 15) continue;
    appendFileSync(file, text);
    text = "";
  }
  appendFileSync(file, text);
  return [rows, ...sums];
}

const folder = mkdtempSync(join(tmpdir(), "jaguar-loading-"));
try {
  const titles = [
    "One thread, ms",
    "All cores, ms",
    "DuckDB, ms",
    "One thread over DuckDB",
    "ns a row",
    "Peak MB",
    "DuckDB, peak MB",
  ];
  console.log(`| Vertices | Rows | ${titles.join(" | ")} |\n|---|--:|${"--:|".repeat(titles.length)}`);
  for (const [spelling, rows] of CASES) {
    const file = join(folder, "edges.tsv");
    const expected = writeEdges(file, spelling, rows);
    const [one, all, theirs] = LOADERS.map((loader) => measure(loader, file, expected));
    assert(one && all && theirs);
    const whole = (...figures: number[]) => figures.map((figure) => figure.toFixed(0));
    const cells = [
      ...whole(one.ms, all.ms, theirs.ms),
      (one.ms / theirs.ms).toFixed(2),
      ...whole((one.ms * 1e6) / rows, one.megabytes, theirs.megabytes),
    ];
    console.log(`| ${spelling} | ${rows.toLocaleString("en")} | ${cells.join(" | ")} |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
