// The queries of published benchmarks, unchanged.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { widths } from "#solver";
import { parseSchema, readBlocks, readQuery } from "#sql";
import { readTable } from "#tables";
import { folderWith } from "../support/cli.js";
import { shared, withShared } from "../support/shared.js";
import { openDuckDB, withDuckDB } from "../support/tables.js";
import { assertSameRows } from "./same-rows.js";
import { warehouse } from "./warehouses.js";

const read = (path) => readFileSync(shared(`data/${path}`), "utf8");

async function databaseIn(folder, tables) {
  const db = new Database();
  for (const table of tables) db.add(table.name, await readTable(join(folder, `${table.name}.csv`), { schema: table }));
  return db;
}

for (const suite of ["ssb", "tpch"]) {
  withShared(Object.assign(withDuckDB(test), { skip: test.skip }))(`the queries of ${suite} match DuckDB`, async () => {
    const { schema, queries, csv } = warehouse(suite);
    const folder = folderWith(Object.fromEntries(Object.entries(csv).map(([name, text]) => [`${name}.csv`, text])));
    const [duckdb, { tables }] = [await openDuckDB(), parseSchema(schema)];
    await duckdb.run(schema);
    for (const { name } of tables)
      await duckdb.run(`COPY ${name} FROM '${join(folder, `${name}.csv`)}' (HEADER, AUTO_DETECT false)`);
    const db = await databaseIn(folder, tables);
    for (const [name, sql] of Object.entries(queries)) {
      const expected = (await duckdb.runAndReadAll(sql)).getRows();
      assert.ok(expected.length > 0 && !expected[0].includes(null), `${name} has no rows`);
      assertSameRows([...(await db.run(await readQuery(sql, { schema })))], expected, {
        isOrdered: true,
        message: name,
      });
    }
  });
}

withShared(test)("gives the published counts of STATS", async () => {
  const schema = parseSchema(read("stats/schema.sql"));
  const files = readdirSync(shared("data/stats"));
  const db = await databaseIn(
    shared("data/stats"),
    schema.tables.filter(({ name }) => files.includes(`${name}.csv`)),
  );
  const counts = JSON.parse(read("stats/counts.json"));
  assert.is(counts.length, 159);
  for (const { query, count } of counts)
    assert.is((await db.count(await readQuery(query, { schema }))).count, BigInt(count), query);
});

withShared(test)("finds a subw for each block of STATS, SSB, TPC-H and TPC-DS", async () => {
  for (const [suite, size] of Object.entries({ stats: 146, ssb: 13, tpch: 22, tpcds: 41 })) {
    const schema = parseSchema(read(`${suite}/schema.sql`));
    const files = readdirSync(shared(`data/${suite}`)).filter((file) => /^q\d/.test(file));
    const texts =
      suite === "stats" ? JSON.parse(read("stats/queries.json")) : files.map((file) => read(`${suite}/${file}`));
    assert.is(texts.length, size);
    for (const text of texts) {
      const { blocks } = await readBlocks(text, { schema });
      const found = new Set(blocks.flatMap(({ query }) => query.atoms.map(({ relation }) => relation.toLowerCase())));
      const bare = text.replace(/--.*|'[^']*'/g, "");
      const named = schema.tables.filter(({ name }) => new RegExp(`\\bfrom\\s+${name}\\b`, "i").test(bare));
      for (const { name } of named) assert.ok(found.has(name.toLowerCase()), `${name} is in no block of ${text}`);
      for (const { query } of blocks) assert.ok((await widths(query, { only: ["subw"] })).subw.exact, text);
    }
  }
});

withShared(test)("finds TPC-H's q5 cyclic, and q3 not", async () => {
  const ghwOf = async (name) => {
    const { blocks } = await readBlocks(read(`tpch/${name}.sql`), { schema: read("tpch/schema.sql") });
    return (await widths({ ...blocks[0].query, head: [] }, { only: ["ghw"] })).ghw.exact;
  };
  assert.equal([await ghwOf("q5"), await ghwOf("q3")], ["2", "1"]);
});

test.run();
