import { test } from "uvu";
import * as assert from "uvu/assert";
import { onEachEngine, tableSql, using } from "../stores/engines.js";
import { databaseOf, isWithin, patternQuery, skewedEdges } from "./cases.js";

const E = skewedEdges(4, 150, 1200);

onEachEngine(test)("a forecast is measured in the engine, and agrees with the one in memory", async (kind) => {
  await using(await kind.create(tableSql("E", "s INTEGER, t INTEGER", E)), async (engine) => {
    for (const query of [patternQuery("ab bc ca"), patternQuery("ab bc", { head: "ac", more: ", a != c" })]) {
      const [{ answers, work, plan }, inMemory] = [await engine.predict(query), await databaseOf({ E }).predict(query)];
      for (const name of ["agm", "degrees", "norms", "moments", "acyclic"]) {
        assert.ok(isWithin(1.001, answers.bounds[name], inMemory.answers.bounds[name]), name);
      }
      const truth = inMemory.answers.estimate;
      assert.ok(answers.low <= truth && truth <= answers.high && isWithin(1.5, answers.estimate, truth));
      assert.equal([answers.method, answers.bounds.local, work.estimate], ["sampled keys", null, null]);
      assert.equal(plan[0].variables.toSorted(), ["a", "b", "c"]);
    }
  });
});

test.run();
