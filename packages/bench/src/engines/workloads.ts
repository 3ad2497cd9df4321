import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shared } from "../support/shared.js";
import { smallGraphs } from "./generated.js";
import type { Workload } from "./workload.js";

export const hasShared = existsSync(shared("data/graphs/counts.json"));

const range = (count: number) => Array.from({ length: count }, (_, index) => index);

function writeRows(file: string, rows: readonly (readonly (number | string)[])[]): string {
  writeFileSync(file, `${[...new Set(rows.map(String))].join("\n")}\n`);
  return file;
}

function numericRows(file: string): string[][] {
  const lines = readFileSync(file, "utf8").split("\n");
  return lines.filter((line) => /^\d/.test(line)).map((line) => line.trim().split(/[\s,]+/));
}

/** Every query on every graph. All contenders get the same clean file of distinct edges. */
export function graphWorkloads(scratch: string): Workload[] {
  if (!hasShared) return smallGraphs(scratch);
  const { queries, counts }: { queries: Record<string, string>; counts: Record<string, Record<string, number>> } =
    JSON.parse(readFileSync(shared("data/graphs/counts.json"), "utf8"));
  return Object.entries(counts).flatMap(([graph, expected]) => {
    let edges = numericRows(shared(`data/graphs/${graph}`)).map((row) => row.slice(0, 2));
    if (graph.endsWith(".mtx")) edges = edges.slice(1).flatMap((edge) => [edge, edge.toReversed()]);
    const files = { E: writeRows(join(scratch, `${graph}.csv`), edges) };
    const data = graph.replace(/\.\w+$/, "");
    return Object.entries(queries).map(([name, rule]) => ({ data, name, rule, files, expected: expected[name] }));
  });
}

/** A cycle with 7 answers, on which ordinary plans blow up. Its files are written when it is first run. */
export function hardCycle(scratch: string, kind: string, atoms: number, rows: number): Workload {
  const folder = join(scratch, `${kind}-${atoms}-${rows}`);
  const names = range(atoms).map((at) => `R${at + 1}`);
  const fileOf = (name: string) => join(folder, `${name}.csv`);
  const write = () => {
    if (existsSync(folder)) return;
    execFileSync(process.execPath, [shared("tools/hard-cycle.mjs"), kind, String(atoms), String(rows), folder]);
    for (const file of names.map(fileOf)) writeFileSync(file, readFileSync(file, "utf8").replace(/^\D.*\n/, ""));
  };
  return {
    data: `${kind} ${atoms} ${rows}`,
    name: `cycle-${atoms}`,
    expected: 7,
    get rule() {
      write();
      return readFileSync(join(folder, "query.cq"), "utf8");
    },
    get files() {
      write();
      return Object.fromEntries(names.map((name) => [name, fileOf(name)]));
    },
  };
}

/** For a workload that counts the 4-cycles or the 5-cycles of a graph: those at each vertex. */
export function cyclesByVertex({ data, name, files, expected }: Workload): Workload {
  const places = range(name === "cycle-4" ? 4 : 5);
  const next = (at: number) => (at + 1) % places.length;
  const joins = places.map((at) => `t${at}.c1 = t${next(at)}.c0`).join(" AND ");
  return {
    data,
    files,
    name: `${name} by vertex`,
    rule: `Q(x0, count(*)) :- ${places.map((at) => `E(x${at}, x${next(at)})`)}`,
    sql: `SELECT t0.c0, count(*) FROM ${places.map((at) => `E t${at}`)} WHERE ${joins} GROUP BY t0.c0`,
    list: true,
    expectedSum: expected,
    shownGain: 12,
  };
}
