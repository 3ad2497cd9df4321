// Times the loading of edge lists beside DuckDB's read_csv on one thread. docs/benchmarks.md gives the method.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** How a vertex is written. Each kind takes another path through the reader and the dictionary. */
const SPELLINGS = {
  "small integers": (vertex: number) => `${vertex}`,
  "12-digit integers": (vertex: number) => `${1e11 + 7919 * vertex}`,
  text: (vertex: number) => `v${vertex}`,
};
type Spelling = keyof typeof SPELLINGS;

const CASES: readonly (readonly [Spelling, rows: number])[] = [
  ["small integers", 1_250_000],
  ["small integers", 2_500_000],
  ["small integers", 5_000_000],
  ["12-digit integers", 5_000_000],
  ["text", 5_000_000],
];
const ROWS_PER_VERTEX = 5;
const REPEATS = 3;

/** The number of rows, and for each column the sum of its cells' last six digits. */
type Checksum = number[];
const lastDigits = (cell: unknown) => Number(String(cell).replace("v", "").slice(-6));

interface Measurement {
  readonly ms: number;
  readonly megabytes: number;
  readonly checksum: Checksum;
}

/** Each prepares its engine. What it returns is timed, and what that returns is not. */
const LOADERS: Record<string, () => Promise<(file: string) => Promise<() => Promise<Checksum>>>> = {
  async jaguar() {
    const [{ readTable }, { Database }] = await Promise.all([import("#tables"), import("#planner")]);
    return async (file) => {
      const table = await readTable(file);
      new Database().add("E", table);
      const sum = (column: ArrayLike<unknown>) =>
        Array.from(column, lastDigits).reduce((total, cell) => total + cell, 0);
      return async () => [table.rowCount, ...table.columns.map(sum)];
    };
  },
  async duckdb() {
    const { DuckDBInstance } = await import("@duckdb/node-api");
    const connection = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
    return async (file) => {
      await connection.run("CREATE TABLE E AS FROM read_csv($1)", [file]);
      const sums = ["src", "dst"].map((name) => `sum(right(replace(${name}::text, 'v', ''), 6)::int)`);
      return async () =>
        (await connection.runAndReadAll(`SELECT count(*), ${sums} FROM E`)).getRows().flat().map(Number);
    };
  },
};

async function measureHere(loader: string, file: string): Promise<Measurement> {
  const load = await LOADERS[loader]?.();
  assert(load, `there is no loader ${loader}`);
  const [start, bytesBefore] = [performance.now(), process.memoryUsage.rss()];
  const check = await load(file);
  const ms = performance.now() - start;
  return { ms, megabytes: (process.resourceUsage().maxRSS * 1024 - bytesBefore) / 1e6, checksum: await check() };
}

/** The median run. Each has a process of its own, so that it starts cold and has its own peak of memory. */
function measure(loader: string, file: string, expected: Checksum): Measurement {
  const command = [...process.execArgv, fileURLToPath(import.meta.url), loader, file];
  const runs = Array.from(
    { length: REPEATS },
    (): Measurement => JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" })),
  );
  for (const { checksum } of runs) assert.deepEqual(checksum, expected, `${loader} misread ${file}`);
  const median = runs.sort((left, right) => left.ms - right.ms)[REPEATS >> 1];
  assert(median);
  return median;
}

function writeEdges(file: string, spelling: Spelling, rows: number): Checksum {
  let state = 1;
  const vertex = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return SPELLINGS[spelling](Math.floor((state / 2 ** 32) * (rows / ROWS_PER_VERTEX)));
  };
  let [sources, targets, text] = [0, 0, ""];
  writeFileSync(file, "src\tdst\n");
  for (let row = 1; row <= rows; row++) {
    const [source, target] = [vertex(), vertex()];
    [sources, targets, text] = [
      sources + lastDigits(source),
      targets + lastDigits(target),
      `${text}${source}\t${target}\n`,
    ];
    if (row % 10_000 > 0 && row < rows) continue;
    appendFileSync(file, text);
    text = "";
  }
  return [rows, sources, targets];
}

function printTable(): void {
  const folder = mkdtempSync(join(tmpdir(), "jaguar-loading-"));
  try {
    console.log(
      "| Vertices | Rows | Jaguar, ms | DuckDB, ms | Ratio | Jaguar, ns a row | Jaguar, peak MB | DuckDB, peak MB |",
    );
    console.log("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (const [spelling, rows] of CASES) {
      const file = join(folder, "edges.tsv");
      const expected = writeEdges(file, spelling, rows);
      const [ours, theirs] = [measure("jaguar", file, expected), measure("duckdb", file, expected)];
      const whole = [ours.ms, theirs.ms, (ours.ms * 1e6) / rows, ours.megabytes, theirs.megabytes].map((figure) =>
        figure.toFixed(0),
      );
      const cells = [spelling, rows.toLocaleString("en"), ...whole.toSpliced(2, 0, (ours.ms / theirs.ms).toFixed(2))];
      console.log(`| ${cells.join(" | ")} |`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [loader, file] = process.argv.slice(2);
if (loader && file) console.log(JSON.stringify(await measureHere(loader, file)));
else printTable();
