import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readTable } from "#tables";
import { folderWith } from "../support/cli.js";
import { refuses } from "../support/tables.js";
import { withWorkers } from "../support/threads.js";

// About 4 MB, which is four chunks.
const ROWS = 50_000;
const nameOf = (row) => (row % 11 === 0 ? null : `${"né😎".repeat(8)}-${(row * 7919) % 9973}`);
const amountOf = (row) => (row < ROWS / 2 ? row : row + 0.5);
const lines = Array.from({ length: ROWS }, (_, row) => `${row},${nameOf(row) ?? ""},${amountOf(row)},x${row % 3}\r\n`);

async function readOn(threads, rows) {
  const file = join(folderWith({ "t.csv": `\ufeffid,name,amount,last\r\n${rows.join("")}` }), "t.csv");
  let note = "";
  const table = await withWorkers(() => readTable(file, { threads, onNote: (text) => (note = text) }));
  return { names: table.names, columns: table.columns, note };
}

function assertRows({ names, columns: [ids, texts, amounts] }, except = -1) {
  assert.equal([names, ids.length], [["id", "name", "amount", "last"], ROWS]);
  const isWrong = (_, row) => ids[row] !== row || texts[row] !== nameOf(row) || amounts[row] !== amountOf(row);
  assert.is(
    lines.findIndex((line, row) => row !== except && isWrong(line, row)),
    -1,
  );
}

test("gives the same rows, in order, and the same lines in its notes, on one thread and on two", async () => {
  const rows = lines.with(45_000, "45000,x,NA,y\n").toSpliced(20_000, 0, "\n", "#1,2,3,4\n");
  for (const threads of [1, 2]) {
    const table = await readOn(threads, rows);
    assertRows(table, 45_000);
    assert.match(table.note, /line 20003 skipped as a comment.*"NA" on line 45004/);
  }
});

test("is not misled by a quoted cell that holds whole rows and spans chunks", async () => {
  const inner = lines.slice(0, 16_000).join("");
  const table = await readOn(2, lines.with(10_000, `10000,"${inner}",1,y\n`));
  assertRows(table, 10_000);
  assert.ok(table.columns[1][10_000] === inner);
});

test("names the line of a fault in any chunk", async () => {
  await refuses(readOn(2, lines.with(30_000, "1,2\n")), /t.csv:30002: the row "1,2" has 2 cells/);
});

test.run();
