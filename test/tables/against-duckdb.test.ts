import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { readQuery } from "#sql";
import { readTable } from "#tables";
import { folderWith } from "../support/cli.js";
import { openDuckDB, withDuckDB } from "../support/tables.js";
import { TYPED_TABLES, typedTables } from "../support/typed-tables.js";

const FORMATS = ["csv", "jsonl", "parquet"];
const ZONES = ["UTC", "Asia/Kolkata", "America/New_York"];

withDuckDB(test)("typed tables give DuckDB's answers from CSV, JSON Lines and Parquet, in every pairing", async () => {
  const duckdb = await openDuckDB();
  let answered = 0;
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 3); seed++) {
    const [folder, { statements, query }] = [folderWith(), typedTables(seed)];
    await duckdb.run(`SET TimeZone = 'UTC'; DROP TABLE IF EXISTS p; DROP TABLE IF EXISTS q; ${statements.join(";")}`);
    const [ps, qs] = [[], []];
    for (const [at, format] of FORMATS.entries()) {
      for (const name of TYPED_TABLES) {
        const file = join(folder, `${name}.${format}`);
        await duckdb.run(`SET TimeZone = '${ZONES[(seed + at) % 3]}'; COPY ${name} TO '${file}'; SET TimeZone = 'UTC'`);
        (name === "p" ? ps : qs).push({ format, table: await readTable(file) });
      }
    }
    const pairings = ps.flatMap((p) =>
      qs.map((q) => ({
        formats: `${p.format} and ${q.format}`,
        db: new Database().add("p", p.table).add("q", q.table),
      })),
    );
    for (let round = 0; round < 40; round++) {
      const { sql, plain } = query();
      const expected = plain((await duckdb.runAndReadAll(sql)).getRowsJS());
      const parsed = await readQuery(sql, { columnsOf: (table) => pairings[0].db.columnsOf(table) });
      for (const { formats, db } of pairings) {
        assert.equal(plain([...(await db.run(parsed))]), expected, `seed ${seed}, ${formats}: ${sql}`);
      }
      if (expected.length > 0) answered++;
    }
  }
  assert.ok(answered > 60, `only ${answered} queries had an answer`);
});

test.run();
