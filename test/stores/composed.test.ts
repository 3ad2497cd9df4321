// Each engine's own answer is the reference, since its types decide how a quotient is cut, say.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { faultIn } from "../generator/compare.js";
import { COLUMNS, QUERIES, TABLES } from "../sql/composed-cases.js";
import { onEachEngine, queryOn, rowsOf, using } from "./engines.js";

const tables = Object.fromEntries(Object.entries(TABLES).map(([name, rows]) => [name, [COLUMNS, rows]]));

onEachEngine(test)("unions, outer joins and subqueries give the engine's own rows", async (kind) => {
  const url = await kind.load(tables);
  const found = [];
  await using(url, async (engine) => {
    for (const sql of QUERIES)
      found.push(await rowsOf(engine, sql).catch((error) => assert.unreachable(`${sql}: ${error.stack}`)));
    const { report } = await engine.count(await queryOn(engine, "SELECT a.id FROM a LEFT JOIN b USING (id)"));
    const { blocks } = await report();
    assert.equal([blocks[0].N > 0, blocks.at(-1).predicted], [true, null]);
  });
  await kind.directly(url, async (own) => {
    for (const [at, sql] of QUERIES.entries())
      assert.is(faultIn(found[at], await own(sql), { sortedBy: [] }), undefined, sql);
  });
});

test.run();
