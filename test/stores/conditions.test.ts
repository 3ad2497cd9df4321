import { test } from "uvu";
import * as assert from "uvu/assert";
import { randomSource, range } from "../support/random-cases.js";
import { onEachEngine, queryOn, using } from "./engines.js";

const RING =
  "SELECT COUNT(*) FROM r a, r b, r c, r d WHERE a.dst = b.src AND b.dst = c.src AND c.dst = d.src AND d.dst = a.src " +
  "AND a.t < b.t AND b.t < c.t AND c.t < d.t AND d.t - a.t < 4000";

onEachEngine(test)("comparisons around a ring make no join larger than one along a key", async (kind) => {
  const { below } = randomSource(1);
  const rows = range(1500).map((at) => [below(150), below(150), 3 * at]);
  const url = await kind.load({ r: ["src INTEGER, dst INTEGER, t INTEGER", rows] });
  const [[[expected]], [[paths]]] = await kind.directly(url, async (own) => [
    await own(RING),
    await own("SELECT COUNT(*) FROM r a, r b WHERE a.dst = b.src"),
  ]);
  await using(url, async (engine) => {
    const { count, report } = await engine.count(await queryOn(engine, RING));
    const { largestRelation } = (await report({ timeout: 0 })).actual;
    assert.is(String(count), expected);
    assert.ok(count > 0n && largestRelation <= Number(paths), `${largestRelation} tuples, for ${paths} paths`);
  });
});

test.run();
