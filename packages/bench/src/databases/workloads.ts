import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { shared } from "../support/shared.js";
import type { Host } from "./hosts.js";

const HARD_CYCLE = shared("tools/hard-cycle.mjs");
export const hasHardCycles = existsSync(HARD_CYCLE);

export interface Dataset {
  readonly name: string;
  statements(host: Host): string[];
  readonly tasks: readonly DatabaseTask[];
}

/** One question, as Jaguar is asked it and as the engine is. */
export interface DatabaseTask {
  readonly name: string;
  readonly query: string;
  readonly plain: string;
  readonly list: boolean;
  readonly expected: number;
}

export const CYCLE = "Q(a, b, c, d) :- R1(a, b), R2(b, c), R3(c, d), R4(d, a).";
export const CYCLES = 7;

/** The folder of the hard cycle's files, which are written when first asked for. */
export function starsFolder(scratch: string, rows: number): string {
  const folder = join(scratch, `stars-${rows}`);
  if (!existsSync(folder)) execFileSync(process.execPath, [HARD_CYCLE, "stars", "4", String(rows), folder]);
  return folder;
}

export function stars(scratch: string, rows: number): Dataset {
  const tables = ["R1", "R2", "R3", "R4"];
  const plain =
    "SELECT R1.src, R2.src, R3.src, R4.src FROM R1, R2, R3, R4 " +
    "WHERE R1.dst = R2.src AND R2.dst = R3.src AND R3.dst = R4.src AND R4.dst = R1.src";
  return {
    name: `stars 4 ${rows}`,
    statements(host) {
      const folder = starsFolder(scratch, rows);
      return tables.flatMap((table) => [
        `CREATE TABLE ${table} (src INTEGER, dst INTEGER)`,
        ...host.load(table, join(folder, `${table}.csv`)),
      ]);
    },
    tasks: [{ name: "4-cycle, listed", query: CYCLE, plain, list: true, expected: CYCLES }],
  };
}

const SALES = 300_000;
const DIMENSIONS = { customer: 30_000, product: 6000, shop: 200 };

/** Sales, each with a key into three smaller tables. */
export function sales(declaresKeys: boolean): Dataset {
  const id = `id INTEGER${declaresKeys ? " PRIMARY KEY" : ""}`;
  const names = Object.keys(DIMENSIONS);
  const scattered = (range: number, salt: number) =>
    `(CAST(i AS BIGINT) * ${2654435761 + 2 * salt} % 4294967291) % ${range}`;
  const series = (count: number) => `FROM generate_series(0, ${count - 1}) AS numbers(i)`;
  const statements = [
    `CREATE TABLE sale (${id}, ${names.map((name) => `${name}_id INTEGER`)})`,
    `INSERT INTO sale SELECT i, ${Object.values(DIMENSIONS).map(scattered)} ${series(SALES)}`,
    ...Object.entries(DIMENSIONS).flatMap(([name, size], at) => [
      `CREATE TABLE ${name} (${id}, kind INTEGER)`,
      `INSERT INTO ${name} SELECT i, ${scattered(50, at)} ${series(size)}`,
    ]),
  ];

  const query = "Q(i, c, p, s, x, y, z) :- sale(i, c, p, s), customer(c, x), product(p, y), shop(s, z).";
  const from = `FROM sale ${names.map((name) => `JOIN ${name} ON ${name}.id = sale.${name}_id`).join(" ")}`;
  // A rule's answers are a set. Without keys, only DISTINCT makes them one.
  const rows = `SELECT ${declaresKeys ? "" : "DISTINCT "}sale.*, ${names.map((name) => `${name}.kind AS ${name}_kind`)} ${from}`;
  const countAll = `SELECT count(*) ${from}`;
  const tasks = [
    { name: "rule, listed", query, plain: rows, list: true },
    { name: "rule, counted", query, plain: `SELECT count(*) FROM (${rows}) AS answers`, list: false },
    { name: "SQL's count(*)", query: countAll, plain: countAll, list: false },
  ];
  return {
    name: `${SALES.toLocaleString("en")} sales, ${declaresKeys ? "with" : "without"} keys`,
    statements: () => statements,
    tasks: tasks.map((task) => ({ ...task, expected: SALES })),
  };
}
