// A fixed sample of the generator in each database.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { generate } from "../generator/generator.js";
import { DATABASES } from "../generator/hosts.js";

for (const [store, kind] of Object.entries(DATABASES)) {
  kind.only(test)(`${kind.name}: random queries give DuckDB's rows`, async () => {
    const { passed, refused, stopped } = await generate({ store, seed: 1, cases: store === "clickhouse" ? 8 : 15 });
    assert.ok(refused + stopped < passed, `${refused} were refused, and ${stopped} stopped`);
  });
}

test.run();
