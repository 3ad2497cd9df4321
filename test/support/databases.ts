import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { readTable } from "#tables";
import { folderWith } from "./cli.js";
import { range } from "./random-cases.js";
import { shared } from "./shared.js";

export function databaseOf(tables) {
  return Object.entries(tables).reduce((database, [name, rows]) => database.add(name, rows), new Database());
}

export const FOUR_CYCLE = parseQuery("Q(x, y, z, w) :- R(x, y), S(y, z), T(z, w), U(w, x).");

/** The paper's example: each relation is a star around 1, in both directions. */
export function paperDatabase(rows) {
  const star = range(rows / 2).flatMap((leaf) => [
    [leaf + 1, 1],
    [1, leaf + 1],
  ]);
  return databaseOf({ R: star, S: star, T: star, U: star });
}

/** A cycle query and a database with 7 answers, on which ordinary plans blow up. It needs ../shared. */
export async function hardCycle(kind, atoms, rows) {
  const folder = folderWith();
  execFileSync(process.execPath, [shared("tools/hard-cycle.mjs"), kind, String(atoms), String(rows), folder]);
  const query = parseQuery(readFileSync(join(folder, "query.cq"), "utf8"));
  const database = new Database();
  for (const { relation } of query.atoms) database.add(relation, await readTable(join(folder, `${relation}.csv`)));
  return { query, database };
}
