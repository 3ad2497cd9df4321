import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shared } from "../support/shared.js";
import type { Workload } from "./workload.js";

export const hasShared = existsSync(shared("data/graphs/counts.json"));

const range = (count: number) => Array.from({ length: count }, (_, index) => index);

function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (Math.imul(state, 22695477) + 1) >>> 0;
    return state / 2 ** 32;
  };
}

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
  if (!hasShared) return generatedGraphWorkloads(scratch);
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

function generatedGraphWorkloads(scratch: string): Workload[] {
  const random = seededRandom();
  const graphs = { even: () => Math.floor(8000 * random()), skewed: () => Math.floor(8000 * random() ** 3) };
  const cycle = (length: number) => range(length).map((at) => `E(x${at}, x${(at + 1) % length})`);
  const rules = {
    triangle: "Q(x, y, z) :- E(x, y), E(y, z), E(x, z)",
    "cycle-4": `Q(x0, x1, x2, x3) :- ${cycle(4)}`,
    "cycle-5": `Q(x0, x1, x2, x3, x4) :- ${cycle(5)}`,
    "on-cycle-4": `Q(x0) :- ${cycle(4)}`,
  };
  return Object.entries(graphs).flatMap(([data, vertex]) => {
    const files = {
      E: writeRows(
        join(scratch, `${data}.csv`),
        range(80_000).map(() => [vertex(), vertex()]),
      ),
    };
    return Object.entries(rules).map(([name, rule]) => ({ data, name, rule, files }));
  });
}

export function hardCycle(scratch: string, kind: string, atoms: number, rows: number): Workload {
  const folder = join(scratch, `${kind}-${atoms}-${rows}`);
  execFileSync(process.execPath, [shared("tools/hard-cycle.mjs"), kind, String(atoms), String(rows), folder]);
  const files = range(atoms).map((at) => {
    const file = join(folder, `R${at + 1}.csv`);
    return [`R${at + 1}`, writeRows(file, numericRows(file))];
  });
  const rule = readFileSync(join(folder, "query.cq"), "utf8");
  return {
    data: `${kind} ${atoms} ${rows}`,
    name: `cycle-${atoms}`,
    rule,
    files: Object.fromEntries(files),
    expected: 7,
  };
}

/** A million sales, each with a key into four smaller tables. */
export function keyJoin(scratch: string): Workload {
  const random = seededRandom();
  const sizes = { Customer: 100_000, Product: 20_000, Day: 2000, Shop: 200 };
  const sales = range(1_000_000).map((id) => [id, ...Object.values(sizes).map((size) => Math.floor(size * random()))]);
  const files: Record<string, string> = { Sale: writeRows(join(scratch, "Sale.csv"), sales) };
  for (const [name, size] of Object.entries(sizes)) {
    files[name] = writeRows(
      join(scratch, `${name}.csv`),
      range(size).map((id) => [id, Math.floor(50 * random())]),
    );
  }
  const rule =
    "Q(i, c, p, d, s, w, x, y, z) :- Sale(i, c, p, d, s), Customer(c, w), Product(p, x), Day(d, y), Shop(s, z)";
  return { data: "1,000,000 sales", name: "key join of five tables", rule, files, expected: sales.length };
}

/** A million items, whose buyer and seller must share a nation: a cycle of foreign keys. */
export function keyCycle(scratch: string): Workload {
  const random = seededRandom();
  const table = (name: string, size: number, ...targets: number[]) => {
    const rows = range(size).map((id) => [id, ...targets.map((target) => Math.floor(target * random()))]);
    return [name, writeRows(join(scratch, `${name}.csv`), rows)] as const;
  };
  const files = Object.fromEntries([
    table("Item", 1_000_000, 250_000, 2000),
    table("Purchase", 250_000, 30_000),
    table("Buyer", 30_000, 25),
    table("Seller", 2000, 25),
  ]);
  const rule = "Q(i, p, s, b, n) :- Item(i, p, s), Purchase(p, b), Buyer(b, n), Seller(s, n)";
  return { data: "1,000,000 items", name: "cycle of four keys", rule, files };
}

/** Two random edges a vertex. No join grows, so there is nothing for a cleverer plan to save. */
export function sparseTriangle(scratch: string): Workload {
  const random = seededRandom();
  const edges = range(1_000_000).map(() => [0, 1].map(() => Math.floor(500_000 * random())));
  const files = { E: writeRows(join(scratch, "sparse.csv"), edges) };
  return { data: "1,000,000 sparse edges", name: "triangle", rule: "Q(a, b, c) :- E(a, b), E(b, c), E(a, c)", files };
}
