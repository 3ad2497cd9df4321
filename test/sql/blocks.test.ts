import { test } from "uvu";
import * as assert from "uvu/assert";
import { widths } from "#solver";
import { readBlocks } from "#sql";
import { refuses } from "../support/tables.js";

const schema = [..."rstu"].map((name) => `CREATE TABLE ${name} (a int, b int, c int);`).join("\n");
const TRIANGLE = "FROM r, s, t WHERE r.b = s.a AND s.b = t.a AND t.b = r.a";

/** Each block as its tables and its subw, and what is left out. */
async function summaryOf(sql) {
  const { blocks, ignored } = await readBlocks(sql, { schema });
  const lines = [];
  for (const { query } of blocks) {
    lines.push(
      `${query.atoms.map(({ relation }) => relation).join(" ")}: ${(await widths(query, { only: ["subw"] })).subw.exact}`,
    );
  }
  return [lines, ignored.join("; ")];
}

const SIZE = "the size of a subquery's result";
const CASES = [
  [`SELECT r.a, SUM(r.c) ${TRIANGLE} GROUP BY r.a`, ["r s t: 3/2"], ""],
  ["SELECT r.a, s.b, COUNT(*) FROM r, s WHERE r.b = s.a GROUP BY 1, 2", ["r s: 2"], ""],
  [
    "SELECT r.a, COUNT(*) FROM r, s WHERE r.b = s.a GROUP BY 1 HAVING COUNT(*) > 1 ORDER BY 2",
    ["r s: 1"],
    "HAVING; ORDER BY",
  ],
  ["SELECT r.a, COUNT(DISTINCT s.b) FROM r, s WHERE r.b = s.a GROUP BY 1", ["r s: 2"], ""],
  [
    "WITH p AS (SELECT r.a, s.b FROM r, s WHERE r.b = s.a) SELECT MIN(p.a) FROM p, t WHERE p.b = t.a AND t.b = p.a",
    ["r s t: 3/2"],
    "",
  ],
  [
    "SELECT MIN(r.a) FROM r, s WHERE r.b = s.a AND EXISTS (SELECT * FROM t WHERE t.a = s.b AND t.b = r.a)",
    ["r s t: 3/2"],
    "",
  ],
  [`SELECT a FROM u WHERE a NOT IN (SELECT r.a ${TRIANGLE})`, ["u: 1", "r s t: 3/2"], ""],
  [`SELECT a FROM u UNION SELECT r.a ${TRIANGLE}`, ["u: 1", "r s t: 3/2"], "UNION"],
  [`SELECT a, (SELECT MAX(r.a) ${TRIANGLE}) FROM u`, ["r s t: 3/2", "u: 1"], "a subquery as a value"],
  [
    "SELECT (SELECT MAX(r.c) FROM r, s WHERE r.b = s.a AND r.a = u.a AND s.b = u.b) FROM u",
    ["r s: 2", "u: 1"],
    "a subquery as a value",
  ],
  [
    `WITH g AS (SELECT r.a, COUNT(*) n ${TRIANGLE} GROUP BY 1) SELECT x.a FROM g x, g y WHERE x.n = y.n`,
    ["r s t: 3/2", "(g) (g): 1"],
    `a subquery with aggregates; ${SIZE}`,
  ],
  // The partner covers the cycle, but the rows without one still need the triangle.
  [
    "SELECT COUNT(*) FROM r JOIN s ON r.b = s.a JOIN t ON s.b = t.a AND t.b = r.a LEFT JOIN u ON u.a = r.a AND u.b = s.a AND u.c = t.a",
    ["r s t u: 1", "r s t: 3/2"],
    "an outer join (LEFT JOIN)",
  ],
  ["SELECT MIN(r.a) FROM r, s, t WHERE r.b = s.a AND s.b = t.a AND sqrt(t.b) = r.a", ["r s t: 2"], "the function SQRT"],
  [
    "SELECT RANK() OVER (PARTITION BY a ORDER BY SUM(b) ROWS 1 PRECEDING) FROM r GROUP BY CUBE (a, c)",
    ["r: 1"],
    "a window function (OVER); CUBE",
  ],
  [
    "WITH RECURSIVE p(x) AS (SELECT a FROM r UNION ALL SELECT b FROM p, s WHERE x = a) SELECT x FROM p",
    ["r: 1", "(p) s: 1", "(p): 1"],
    `recursion (WITH RECURSIVE); UNION ALL; ${SIZE}`,
  ],
  [
    "SELECT x FROM r, (VALUES (1), (2)) v(x), unnest(ARRAY[b]) w(y) WHERE x = a",
    ["r (v) (w): 1"],
    `VALUES; ${SIZE}; a function in FROM; the function UNNEST`,
  ],
  ["CREATE VIEW v(x) AS SELECT a FROM r; SELECT x FROM v; DROP VIEW v; SELECT a FROM s;", ["r: 1", "s: 1"], ""],
  ["SELECT a year FROM r WHERE b < (CAST('2000-01-01' AS DATE) + 30 days)", ["r: 1"], ""],
  ["Q(x) :- e(x, y), e(y, z), e(z, x).", ["e e e: 3/2"], ""],
];

test("finds the join blocks, and names what their widths leave out", async () => {
  const found = [];
  for (const [sql] of CASES) found.push([sql, ...(await summaryOf(sql))]);
  assert.equal(found, CASES);
});

test("says when it had to guess whose a column is", async () => {
  const { ignored } = await readBlocks("SELECT r.a FROM r WHERE EXISTS (SELECT 1 FROM s WHERE b = c)");
  assert.match(ignored.join(), "give --schema");
});

test("refuses a WITH that doubles at each step, unless its steps are blocks", async () => {
  const doubling = (select) =>
    `WITH c0 AS (SELECT a FROM r)${Array.from({ length: 40 }, (_, at) => `, c${at + 1} AS (${select.replaceAll("#", `c${at}`)})`).join("")} SELECT a FROM c40`;
  await refuses(readBlocks(doubling("SELECT x.a FROM # x, # y")), /more than 2000 times/, "LimitError");
  await refuses(readBlocks(doubling("SELECT a + a AS a FROM #")), /more than 10000 operations/, "LimitError");
  assert.is((await readBlocks(doubling("SELECT MAX(x.a) AS a FROM # x, # y"))).blocks.length, 41);
});

test.run();
