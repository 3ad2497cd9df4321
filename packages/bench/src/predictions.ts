// Forecasts beside the runs that they predict. docs/benchmarks.md gives the method. Words on the command line choose cells.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readColumns } from "./engines/columns.js";
import { built } from "./engines/jaguar.js";
import { hasShared } from "./engines/workloads.js";
import { type Cell, cellsIn } from "./predictions/cells.js";
import { figure, markdownTable } from "./support/markdown.js";
import { median } from "./support/median.js";
import { openWorkload, workloadsNamed } from "./workloads/folders.js";

const SECONDS_FOR_A_RUN = 8;

/** Each call gets a new database, so that none finds the indexes of another. */
async function timed<Result>(
  { files }: Cell,
  call: (database: InstanceType<typeof built.Database>) => Promise<Result>,
) {
  const database = new built.Database();
  for (const [name, file] of Object.entries(files)) database.add(name, Object.fromEntries(readColumns(file).entries()));
  const start = performance.now();
  return { result: await call(database), ms: performance.now() - start };
}

async function measured(cell: Cell) {
  const query = built.parseQuery(cell.rule);
  const { result: forecast, ms: predictMs } = await timed(cell, (database) => database.predict(query));
  const { result: run, ms: runMs } = await timed(cell, (database) =>
    database.count(query, { timeout: SECONDS_FOR_A_RUN }).catch((error: Error) => {
      if (error.name !== "RunStopped") throw error;
    }),
  );
  const { atMost, estimate, low, high, method, bounds } = forecast.answers;
  const truth = run ? Number(run.count) : Number.NaN;
  if (truth !== (cell.expected ?? truth) && run) throw new Error(`${cell.data} ${cell.name}: wrong count ${truth}`);
  if (atMost < truth) throw new Error(`${cell.data} ${cell.name}: the bound ${atMost} is below the truth ${truth}`);
  const work = (await run?.report({ timeout: 0 }))?.actual.work ?? Number.NaN;
  const { reference } = cell;
  return {
    ...cell,
    truth,
    method,
    predictMs,
    runMs,
    bound: atMost / truth,
    estimate: (estimate ?? Number.NaN) / truth,
    isCovered: low !== null && high !== null && low <= truth && truth <= high,
    work: (forecast.work.estimate ?? Number.NaN) / work,
    gaps: reference
      ? [Number(bounds.norms) / reference.norms - 1, Number(bounds.moments) / reference.twoSided - 1]
      : [],
  };
}

/** For a workload of counts, the median of the bounds over the published answers. */
async function medianBoundOn(workload: string): Promise<number> {
  const { database, queries, read } = await openWorkload(workload);
  const ratios = [];
  for (const { name, sql, rows } of queries) {
    const [truth, { answers }] = [Number(rows?.[0]?.[0]), await database.predict(await read(sql))];
    if (answers.atMost < truth) throw new Error(`${name}: the bound ${answers.atMost} is below the truth ${truth}`);
    if (truth > 0) ratios.push(answers.atMost / truth);
  }
  return median(ratios);
}

const scratch = mkdtempSync(join(tmpdir(), "jaguar-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const words = process.argv.slice(2);
async function measuredAll(cells: readonly Cell[]) {
  const rows = [];
  for (const cell of cells) {
    if (words.every((word) => new RegExp(word).test(`${cell.data} ${cell.name}`))) rows.push(await measured(cell));
  }
  return rows;
}
const cells = cellsIn(scratch);
const usual = await measuredAll(cells.usual);
const all = [...usual, ...(await measuredAll(cells.long))];

const ratio = (value: number) => (Number.isNaN(value) ? "–" : value < 10 ? value.toFixed(2) : figure(value));
const header = ["Data", "Query", "Estimated by", "Answers", "Bound", "Estimate", "Work", "Predict, ms", "Run, ms"];
const table = all.map((row) => [
  row.data,
  row.name,
  row.method ?? "–",
  Number.isNaN(row.truth) ? "stopped" : figure(row.truth),
  ...[row.bound, row.estimate, row.work].map(ratio),
  ...[row.predictMs, row.runMs].map(figure),
]);
console.log(`${markdownTable(header, table, 3)}\n\nBound, estimate and work are multiples of the truth.\n`);

const isWithin = (factor: number, value: number) => value <= factor && value >= 1 / factor;
const tally = (rows: typeof all, test: (row: (typeof all)[number]) => boolean) =>
  `${rows.filter(test).length} of ${rows.length}`;
const referenced = usual.filter(({ reference }) => reference);
const long = all.filter(({ runMs }) => runMs > 1000);
const sampled = all.filter(({ method, truth }) => method !== "counted" && !Number.isNaN(truth));
const summary = {
  "Cells whose bounds from norms and moments are within 0.1% of the reference": tally(referenced, ({ gaps }) =>
    gaps.every((gap) => Math.abs(gap) <= 0.001),
  ),
  "Median bound on those cells, times the truth": ratio(median(referenced.map(({ bound }) => bound))),
  "Estimates within 2 times, on those cells": tally(referenced, ({ estimate }) => isWithin(2, estimate)),
  "Intervals that hold the truth, where sampled": tally(sampled, ({ isCovered }) => isCovered),
  "Work within 4 times, without the longer runs": tally(usual, ({ work }) => isWithin(4, work)),
  "Runs over a second that are predicted in a fifth of their time": tally(
    long,
    (row) => 5 * row.predictMs <= row.runMs,
  ),
};
const lines = Object.entries(summary);
for (const workload of hasShared ? workloadsNamed(words).filter((name) => name.startsWith("ce")) : [])
  lines.push([`Median bound on ${workload}, times the truth`, ratio(await medianBoundOn(workload))]);
console.log(markdownTable(["Summary", ""], lines));
