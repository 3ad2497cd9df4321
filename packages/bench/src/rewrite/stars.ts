import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { readTable } from "#tables";
import { postgresHost } from "../databases/hosts.js";
import { CYCLES } from "../databases/workloads.js";
import { built, entry } from "../engines/jaguar.js";
import { figure, markdownTable } from "../support/markdown.js";
import { bestRun, type CappedAsk, duckdbAfter, quotedText } from "../support/racing.js";
import { shared } from "../support/shared.js";
import { handover } from "./handover.js";

const ROWS = 100_000;
const CAP_MS = 1000 * Number(process.env.CAP ?? 15);
const io: { readTable: typeof readTable } = await entry("io");
const [server] = process.env.JAGUAR_POSTGRES?.split(" ") ?? [];

type CycleFiles = readonly (readonly [table: string, file: string])[];
const creating = (table: string) => `CREATE TABLE ${table} (src integer, dst integer)`;

/** Each loads the tables, or gives undefined if it is absent. */
const ENGINES = {
  duckdb: (files: CycleFiles) =>
    duckdbAfter(files.flatMap(([table, file]) => [creating(table), `COPY ${table} FROM ${quotedText(file)} (HEADER)`])),
  async postgres(files: CycleFiles): Promise<CappedAsk | undefined> {
    if (!server) return undefined;
    const host = postgresHost(server);
    const url = await host.create(
      `stars${files.length}`,
      files.flatMap(([table, file]) => [creating(table), ...host.load(table, file)]),
    );
    return async (sql, capMs) => {
      const direct = await host.open(url);
      const reply = await direct.ask(sql, capMs / 1000).finally(direct.close);
      return reply && (reply.rows === 1 ? [[reply.first]] : new Array(reply.rows).fill([]));
    };
  },
  async sqlite(files: CycleFiles): Promise<CappedAsk | undefined> {
    const database = `${files[0]?.[1]}.sqlite`;
    const script = files
      .map(([table, file]) => `${creating(table)};\n.import --csv --skip 1 "${file}" ${table}\n`)
      .join("");
    if (spawnSync("sqlite3", [database], { input: `${script}ANALYZE;` }).status !== 0) return undefined;
    return async (input, timeout) => {
      const { stdout, stderr, signal } = spawnSync("sqlite3", ["-readonly", database], {
        input,
        timeout,
        encoding: "utf8",
      });
      assert.equal(stderr, "");
      return signal
        ? undefined
        : stdout
            .trim()
            .split("\n")
            .map((line) => line.split("|"));
    };
  },
};

/** The hard cycles, counted and listed, in the chosen engines. */
export async function rewriteStars(chosen: readonly string[]): Promise<string> {
  const scratch = mkdtempSync(join(tmpdir(), "jaguar-bench-"));
  const rows = [];
  try {
    for (const length of [4, 5]) rows.push(...(await measure(length, join(scratch, String(length)), chosen)));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return markdownTable(["Data", "Engine", "Plain count, ms", "Rewritten, ms", "Gain", "Rewritten list, ms"], rows, 2);
}

async function measure(length: number, folder: string, chosen: readonly string[]): Promise<string[][]> {
  execFileSync(process.execPath, [shared("tools/hard-cycle.mjs"), "stars", String(length), String(ROWS), folder]);
  const tables = Array.from({ length }, (_, at) => `R${at + 1}`);
  const files: CycleFiles = tables.map((table) => [table, join(folder, `${table}.csv`)]);
  const data = new built.Database();
  for (const [table, file] of files) data.add(table, await io.readTable(file));
  const from = `FROM ${tables.join(", ")} WHERE ${tables.map((table, at) => `${table}.dst = ${tables[(at + 1) % length]}.src`).join(" AND ")}`;
  const [count, list] = [`SELECT COUNT(*) ${from}`, `SELECT ${tables.map((table) => `${table}.src`)} ${from}`];

  const rows = [];
  for (const dialect of ["duckdb", "postgres", "sqlite"] as const) {
    if (chosen.length > 0 && !chosen.includes(dialect)) continue;
    const ask = await ENGINES[dialect](files);
    if (!ask) {
      console.error(`skipped, no ${dialect}`);
      continue;
    }
    const rewritten = async (sql: string) => bestRun(ask, (await handover.rewrite(sql, { dialect, data })).sql, CAP_MS);
    const [counted, listed, plain] = [await rewritten(count), await rewritten(list), await bestRun(ask, count, CAP_MS)];
    for (const { rows } of [counted, plain]) if (rows) assert.equal(Number(rows[0]?.[0]), CYCLES);
    if (listed.rows) assert.equal(listed.rows.length, CYCLES);
    const shown = ({ ms, rows }: typeof plain) => `${rows ? "" : "over "}${figure(ms)}`;
    const gain = `${plain.rows ? "" : "over "}${figure(plain.ms / counted.ms)}`;
    rows.push([
      `stars ${length} ${ROWS}`,
      dialect,
      shown(plain),
      shown(counted),
      counted.rows ? gain : "",
      shown(listed),
    ]);
  }
  return rows;
}
