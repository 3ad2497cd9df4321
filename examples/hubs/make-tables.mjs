// Writes the four tables of query.cq into the folder `tables` beside this file.
import { mkdirSync, writeFileSync } from "node:fs";

const KINDS = ["person", "shop", "brand", "club"];
const TABLES = ["buys", "stocks", "sponsors", "admits"];
const SPOKES = 10_000;

const folder = new URL("tables/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [at, table] of TABLES.entries()) {
  const [from, to] = [KINDS[at], KINDS[(at + 1) % KINDS.length]];
  const lines = [`${from},${to}`];
  // There are two towns, each with one hub of every kind. Clubs admit only people from the other town, so each of these
  // rows joins with thousands of others, and none leads back to where it began.
  for (const town of [0, 1]) {
    const nextTown = table === "admits" ? 1 - town : town;
    for (let spoke = 1; spoke <= SPOKES; spoke++) {
      lines.push(`${idOf(town, 0)},${idOf(nextTown, spoke)}`, `${idOf(town, spoke)},${idOf(nextTown, 0)}`);
    }
  }
  // The three answers.
  lines.push("1,1", "2,2", "3,3");
  writeFileSync(new URL(`${table}.csv`, folder), `${lines.join("\n")}\n`);
}

/** Number 0 is the town's hub. */
function idOf(town, number) {
  return 100_000 * (town + 1) + number;
}
