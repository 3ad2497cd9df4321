import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#planner";
import { readQuery } from "#sql";
import { tableSql } from "../stores/engines.js";
import { comparable, GROUPED_COLUMNS, GROUPED_NAMES, groupedCase, withEarlySplits } from "../support/grouped-cases.js";
import { callsOf, range } from "../support/random-cases.js";
import { openDuckDB, withDuckDB } from "../support/tables.js";

const TYPES = { a: "number", b: "number", w: "number", p: "number", s: "text" };

withDuckDB(test)("random grouped, negated and ordered SQL gives DuckDB's rows, and some of it splits", async () => {
  const duckdb = await openDuckDB();
  const seen = { splits: 0, empty: 0, several: 0 };
  for (const seed of range(Number(process.env.JAGUAR_SEEDS ?? 100))) {
    const { sql, tables, isOrdered, hasHubs } = groupedCase(seed);
    const database = new Database();
    for (const [name, rows] of Object.entries(tables)) {
      database.add(name, rows, { columns: GROUPED_NAMES, types: TYPES });
      await duckdb.run(`DROP TABLE IF EXISTS ${name}; ${tableSql(name, GROUPED_COLUMNS, rows)}`);
    }
    const expected = comparable(await (await duckdb.run(sql)).getRowsJS(), isOrdered);
    const query = await readQuery(sql, { columnsOf: (table) => database.columnsOf(table) });
    const run = () =>
      database.run(query, { algorithm: seed % 3 === 0 && query.atoms.length <= 2 ? "paper" : "jaguar" });
    const result = await (hasHubs ? withEarlySplits(run) : run());
    assert.equal(comparable([...result], isOrdered), expected, `seed ${seed}: ${sql}`);
    if (!/^SELECT (DISTINCT )?COUNT\(\*\) AS c0 FROM/.test(sql)) {
      assert.is((await database.count(query)).count, BigInt(expected.length), `seed ${seed}, counted: ${sql}`);
    }
    if (callsOf(result.trace).some(({ step }) => step.kind === "split")) seen.splits++;
    if (expected.length === 0) seen.empty++;
    if (expected.length > 1) seen.several++;
  }
  assert.ok(seen.splits >= 5 && seen.empty >= 3 && seen.several >= 30, JSON.stringify(seen));
});

test.run();
