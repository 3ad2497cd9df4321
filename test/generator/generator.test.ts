// A fixed sample of the generator. `npm run fuzz` runs more of it.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDuckDB } from "../support/tables.js";
import { faultIn } from "./compare.js";
import { generate } from "./generator.js";

withDuckDB(test)("random queries give DuckDB's rows, in every way that they can run", async () => {
  const { passed, refused, stopped, runs, steps } = await generate({ cases: 150 });
  assert.ok(refused + stopped < passed / 20, `${refused} were refused, and ${stopped} stopped`);
  for (const [way, count] of Object.entries(runs)) assert.ok(count >= 10, `only ${count} runs went the way "${way}"`);
  for (const kind of ["split", "join", "sum"]) assert.ok(steps[kind] > 0, `no run had a step of kind ${kind}`);
});

test("the comparison sees wrong, missing, repeated and misplaced rows, and lets ties and rounding pass", () => {
  const all = [
    [1, "x"],
    [2, "y"],
    [2, "z"],
    [3.5, "z"],
  ];
  const firstTwo = { sortedBy: [0], limit: 2 };
  assert.is(faultIn([all[0], all[2]], all, firstTwo), undefined);
  assert.is(faultIn([[3.5 + 1e-12, "z"]], all, { sortedBy: [], limit: 1 }), undefined);
  for (const rows of [[all[0]], [all[1], all[0]], [all[0], [2, "x"]]]) assert.ok(faultIn(rows, all, firstTwo));
  assert.ok(faultIn([all[1], all[1]], all, { sortedBy: [], limit: 2 }));
  assert.ok(faultIn([[2n ** 60n]], [[2n ** 60n + 1n]], { sortedBy: [] }));
});

test.run();
