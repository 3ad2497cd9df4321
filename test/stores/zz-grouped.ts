// biome-ignore-all lint: scratch
// Random grouped and negated SQL, against each engine's own answer. JAGUAR_CASES=500 runs more of it.
const test = Object.assign((n, b) => QUEUE.push([n, b]), { skip() {}, run() {} });

import * as assert from "uvu/assert";
import { comparable, GROUPED_COLUMNS, groupedCase, withEarlySplits } from "../support/grouped-cases.js";
import { callsOf, range } from "../support/random-cases.js";
import { clickhouse, cluster } from "./clickhouse.js";
import { duckdb, onEachEngine, postgres, queryOn, using } from "./engines.js";

const CASES = Number(process.env.JAGUAR_CASES ?? 25);
const FIRST = Number(process.env.JAGUAR_SEED ?? 0);
const each = onEachEngine(test, [duckdb, postgres, cluster.exists ? cluster : clickhouse]);

// Every fifth seed has hubs and splits, which takes hundreds of statements. One in five of those is enough.
const seeds = range(CASES)
  .map((at) => FIRST + at)
  .filter((seed) => seed % 5 !== 0 || seed % 25 === 0);
const allCases = seeds.map((seed) => {
  const { sql, tables, isOrdered, hasHubs } = groupedCase(seed);
  const used = Object.entries(tables).filter(([name]) => sql.includes(name));
  const named = used.map(([name, rows]) => [`${name}_${seed}`, [GROUPED_COLUMNS, rows]]);
  return { sql: sql.replace(/\br\d\b/g, `$&_${seed}`), tables: named, isOrdered, hasHubs };
});

async function ownAnswers(kind, url, cases) {
  return kind.directly(url, async (own) => {
    const answers = [];
    for (const { sql } of cases) answers.push(await own(sql));
    return answers;
  });
}

each("grouped and negated SQL gives the engine's own rows, and some of it splits", async (kind) => {
  // A statement on a cluster is several requests to each server.
  const cases = kind === cluster ? allCases.slice(0, allCases.length / 2) : allCases;
  const tables = Object.fromEntries(cases.flatMap(({ tables }) => tables));
  const url = await kind.load(tables);
  // ClickHouse cannot run most of these queries by itself.
  const expected = await (kind.directly
    ? ownAnswers(kind, url, cases)
    : ownAnswers(duckdb, await duckdb.load(tables), cases));
  let [splits, compared] = [0, 0];
  await using(url, async (engine) => {
    for (const [at, { sql, isOrdered, hasHubs }] of cases.entries()) {
      const rows = [];
      try {
        const run = async () => engine.run(await queryOn(engine, sql));
        const answers = await (hasHubs ? withEarlySplits(run) : run());
        for await (const row of answers) rows.push(row);
        splits += callsOf(answers.trace).some(({ step }) => step.kind === "split");
      } catch (error) {
        if (/cannot compute SUM\(DISTINCT/.test(error.message)) continue;
        throw new Error(`${error.message} in ${sql}`, { cause: error });
      }
      assert.equal(comparable(rows, isOrdered), comparable(expected[at], isOrdered), sql);
      compared++;
    }
  });
  assert.ok(splits > 0 && compared > cases.length / 2, `${splits} of ${compared} split`);
});

test.run();
