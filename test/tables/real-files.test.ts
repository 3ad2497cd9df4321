import { readdirSync, readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readTable } from "#tables";
import { shared, withShared } from "../support/shared.js";
import { refuses, rowsOf } from "../support/tables.js";

const asText = (table) => rowsOf(table).map((row) => row.map((value) => String(value ?? "")));

for (const [suite, folder, least] of [
  ["csv-spectrum", "csvs", 11],
  ["csv-test-data", "csv", 18],
]) {
  withShared(test)(`reads ${suite} as its JSON says`, async () => {
    const files = readdirSync(shared(`data/${suite}/json`));
    assert.ok(files.length >= least);
    for (const file of files) {
      const expected = JSON.parse(readFileSync(shared(`data/${suite}/json/${file}`), "utf8"));
      const table = await readTable(shared(`data/${suite}/${folder}/${file.replace(/json$/, "csv")}`));
      const rows = asText(table);
      const objects = rows.map((row) => Object.fromEntries(row.map((cell, at) => [table.names?.[at], cell])));
      assert.equal(
        Array.isArray(expected[0]) ? [...(table.names ? [table.names] : []), ...rows] : objects,
        expected,
        file,
      );
    }
  });
}

withShared(test)("refuses the malformed files of csv-test-data with their line", async () => {
  const faults = [
    "header-less-fields",
    "header-more-fields",
    "missing-quote",
    "quotes-with-unescaped-quote",
    "unescaped-quote",
  ];
  for (const fault of faults) await refuses(readTable(shared(`data/csv-test-data/csv/bad-${fault}.csv`)), /\.csv:2: /);
});

withShared(test)("reads the SNAP graphs and Chinook as they are", async () => {
  const shapes = {
    "graphs/Wiki-Vote.txt": [103689, 2],
    "graphs/as-caida20071105.txt": [106762, 3],
    "graphs/as20000102.txt": [13895, 2],
    "graphs/ca-GrQc.mtx": [28980, 2],
    "graphs/p2p-Gnutella04.txt": [39994, 2],
    "graphs/soc-sign-bitcoinotc.csv": [35592, 4],
  };
  for (const [file, shape] of Object.entries(shapes)) {
    const table = await readTable(shared(`data/${file}`));
    assert.equal([table.rowCount, table.columns.length], shape, file);
  }
  for (const file of readdirSync(shared("data/chinook"))) {
    const [header, ...lines] = readFileSync(shared(`data/chinook/${file}`), "utf8")
      .replace(/\n$/, "")
      .split("\n");
    const table = await readTable(shared(`data/chinook/${file}`));
    assert.equal([table.names, asText(table)], [header.split("\t"), lines.map((line) => line.split("\t"))], file);
  }
});

test.run();
