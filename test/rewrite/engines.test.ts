// Rewritten statements, beside the user's own SQL in the same engine. JAGUAR_ROUNDS=200 runs more of them, and
// JAGUAR_DIALECTS="sqlite mysql" only some engines.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { rewrite } from "#rewrite";
import { faultIn } from "../generator/compare.js";
import { range } from "../support/random-cases.js";
import { ENGINES, onEachDialect } from "./engines.js";
import { declared, QUERIES_PER_ROUND, ROUNDS, randomRound } from "./random.js";

const MOST_ROWS = 20_000;
const REFUSAL = /is not supported|cannot compute/;

onEachDialect(test, "random queries, planned on other data, give the rows of the original", async (dialect, engine) => {
  const { respelled = (sql) => sql, trustsOwn = () => true } = engine;
  const seen = { right: 0, refused: 0, unchecked: 0, split: 0, inverted: 0 };
  for (const round of range(ROUNDS)) {
    const { tables, cases } = randomRound(1000 * Object.keys(ENGINES).indexOf(dialect) + round);
    const ask = await engine.load(declared(tables));
    const standard = engine.trustsOwn && (await ENGINES.duckdb.load(declared(tables)));
    // Another engine divides decimals to other lengths, and may differ on a null in a list or on an aggregate of no rows.
    const originalRows = async (sql) => {
      if (trustsOwn(sql)) return ask(respelled(sql));
      const rows = /\/|NULL\)/.test(sql) ? undefined : await standard(sql);
      return rows?.length === 1 && rows[0].includes(null) ? undefined : rows;
    };
    for (const { text, reference, options, ...written } of cases) {
      const expected = await originalRows(reference).catch(() => undefined);
      if (!expected || expected.length > MOST_ROWS) {
        seen.unchecked++;
        continue;
      }
      const { sql, message } = await rewrite(text, { ...options, dialect }).catch((error) => error);
      if (REFUSAL.test(message)) {
        seen.refused++;
        continue;
      }
      assert.ok(sql, `round ${round}: ${message}\n${text}`);
      if (sql === text) continue;
      const rows = await ask(sql).catch((error) => error);
      // ClickHouse compares a short decimal with a large integer only as the key of a join.
      if (/Can't compare decimal/.test(rows.message)) continue;
      // A rule without a head has one row if it holds.
      const found = rows instanceof Error || !text.startsWith("Q()") ? rows : rows.map(() => []);
      const fault = found instanceof Error ? found.message : faultIn(found, expected, written);
      if (fault) assert.unreachable(`round ${round}: ${fault}\n${text} ${options.match ?? ""}\n${sql}`);
      seen.right++;
      seen.split += Number(sql.includes("-- Split on"));
      seen.inverted += Number(sql.includes("signed_counts"));
    }
  }
  if (process.env.JAGUAR_ROUNDS) console.log(dialect, JSON.stringify(seen));
  assert.ok(seen.right > 0.6 * ROUNDS * QUERIES_PER_ROUND && seen.split > 0 && seen.inverted > 0, JSON.stringify(seen));
});

test.run();
