import { test } from "uvu";
import * as assert from "uvu/assert";
import { answersOf, databaseOf, refuses } from "../support/tables.js";

const fileOf = (cells) => `id,x\n${cells.map((cell, at) => `${at + 1},"${cell}"`).join("\n")}\n`;
const ask = (t, u, sql, options = {}) => answersOf(databaseOf({ t: [fileOf(t), options], u: fileOf(u) }), sql);
const PAIRS = "SELECT t.id * 10 + u.id FROM t JOIN u ON t.x = u.x";

test("a number joins the text that is spelled as its cell is, and no other code of that size", async () => {
  const codes = ["310.00", "250.1", "250.10", "310", "V11.2"];
  for (const [numbers, pairs] of [
    [["310.00", "522.90"], [11]],
    [
      ["250.10", "250.1", "310"],
      [13, 22, 34],
    ],
    [["310.0", "7"], [14]],
  ]) {
    assert.equal(await ask(numbers, codes, PAIRS), pairs, String(numbers));
  }
  for (const cell of ["$5.50", "1,250.25", "+7", "1e3", ".5", "4321098765432109.70"])
    assert.equal(await ask([cell, "3"], ["word", cell], PAIRS), [12], cell);

  assert.equal(await ask(["+4915112345678", "310.00"], codes, PAIRS), [21]);
  for (const cells of [
    ["9:50", "10:05"],
    ["25/03/2024", "26/03/2024"],
  ])
    assert.equal(await ask(cells, [cells[0], "a", "b"], "SELECT id FROM t WHERE x NOT IN (SELECT x FROM u)"), [2]);

  const numbers = ["310.00", "522.90"];
  for (const sql of [
    "SELECT id FROM t WHERE x IN (SELECT x FROM u)",
    "SELECT 3 - id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE u.x = t.x)",
    "SELECT 3 - t.id FROM t LEFT JOIN u ON t.x = u.x WHERE u.id IS NULL",
    "SELECT s.n FROM (SELECT x, COUNT(*) AS n FROM t GROUP BY x) s JOIN u ON s.x = u.x",
    "SELECT DISTINCT t.id FROM t, u WHERE t.x = u.x OR t.id > u.id + 5",
    "Q(i) :- t(i, x), u(_, x), x < 400.",
  ]) {
    assert.equal(await ask(numbers, codes, sql), [1], sql);
  }
  assert.equal(
    await answersOf(databaseOf({ t: "id,a,b\n1,1.50,1.50\n2,2.50,x\n" }), "SELECT id FROM t WHERE a = b"),
    [1],
  );
});

test("codes that differ only in leading zeros are a doubt, where they meet and no type is declared", async () => {
  const padded = ["01003", "41005"];
  const doubt = /column x holds "01003", which is joined with a column that holds \d*1003.*x=number.*x=text/;
  for (const other of [[1003, 41005], [1003, "none yet"], ["001003"]]) await refuses(ask(padded, other, PAIRS), doubt);
  await refuses(ask(padded, [1003], "SELECT id FROM t WHERE x NOT IN (SELECT x FROM u)"), doubt);
  await refuses(answersOf(databaseOf({ t: "x,y\n01003,1003\n" }), "SELECT 1 FROM t WHERE x = y"), doubt);
  assert.equal(await ask(padded, [1003, 41005], PAIRS, { types: { x: "number" } }), [11, 22]);
  assert.equal(await ask(padded, [1003, 41005], PAIRS, { types: { x: "text" } }), [22]);
  assert.equal(await ask(padded, [7, 41005], PAIRS), [22]);
  assert.equal(await ask(padded, padded, PAIRS), [11, 22]);
  assert.equal(await ask(["007", "7"], [7], PAIRS), [21]);
});

test("text that is no date or time is not ordered against one", async () => {
  const [months, days] = [["Dec 2023", "Feb 2024"], ["2024-01-01"]];
  const asText = { types: { x: "text" } };
  const noDate = /column x holds "Dec 2023" on line 2 of t.csv, so it is text, which cannot be ordered against a date/;
  await refuses(ask(months, days, "SELECT id FROM t WHERE x >= DATE '2024-01-01'", asText), noDate);
  await refuses(
    ask(months, days, "SELECT id FROM t WHERE x > TIMESTAMP '2024-01-01 10:00'"),
    /in column x, "Dec 2023"/,
  );
  await refuses(ask(months, days, "Q(i) :- t(i, x), x >= '2024-01-01'."), noDate);
  await refuses(ask(months, days, "SELECT t.id FROM t, u WHERE t.x >= u.x"), noDate);
  await refuses(answersOf(databaseOf({ t: "x,y\nDec 2023,2024-01-01\n" }), "SELECT 1 FROM t WHERE x > y"), noDate);
  await refuses(ask(["9:50", "10:05", "closed"], days, "SELECT MAX(x) FROM t"), /"closed" on line 4.*among times/);
  assert.equal(await ask(months, days, "SELECT id FROM t WHERE x >= '2024-01-01'", asText), [1, 2]);
  assert.equal(await ask(["2023-12", "2024-02"], days, "SELECT id FROM t WHERE x >= '2024-01-01'"), [2]);
  assert.equal(
    await ask(["25/12/2023", "13/02/2024"], days, "SELECT id FROM t WHERE x > DATE '2024-01-01'", asText),
    [2],
  );
  assert.equal(await ask(["2023-12-25", "2024-02-13"], days, "SELECT t.id FROM t, u WHERE t.x > u.x", asText), [2]);
});

/** The options that each alternative of a message's advice adds. */
function advised(message, options) {
  return message.split(/,? or /).flatMap((advice) => {
    const flags = [...advice.matchAll(/--(\w+) '?t[.=](?:x=)?([^' ]+)/g)];
    const next = { ...options };
    for (const [, flag, value] of flags) {
      if (flag === "type") next.types = { x: value };
      else if (flag === "null") next.nulls = [...(next.nulls ?? []), value];
      else next[flag] = value;
    }
    return flags.length > 0 ? [next] : [];
  });
}

test("each flag that a refusal advises leads to an answer", async () => {
  const numbers = ["SUM(x) FROM t", "id FROM t WHERE x > 5", "MAX(x) FROM t", "t.id FROM t JOIN u USING (x)"];
  const dates = ["MAX(x) FROM t", "id FROM t WHERE x > DATE '2024-02-15'", "EXTRACT(year FROM x) FROM t"];
  const kinds = [
    ["number", numbers, ["007", "12"], ["007", "12", "gone"], ["1,250", "2,500"], ["7.50", "12.25", "Total"]],
    ["number", numbers, ["5%", "70%"], ["$5", "€7"], ["4.000000000000000001", "4.000000000000000002"]],
    ["date", dates, ["01/03/2024", "02/04/2024"], ["25/03/2024", "02/01/2024", "soon"], ["25/03/2024", "03/25/2024"]],
    ["time", ["MAX(x) FROM t", "id FROM t WHERE x > '9:55'"], ["9:50", "10:05", "closed"]],
  ];
  let followed = 0;
  for (const [type, queries, ...columns] of kinds) {
    for (const [cells, query, declared] of columns.flatMap((cells) =>
      queries.flatMap((query) => [undefined, "text", type].map((declared) => [cells, query, declared])),
    )) {
      const attempt = (options) => ask(cells, [7], `SELECT ${query}`, options).then(() => "", String);
      const given = { relation: "t", types: declared && { x: declared } };
      const message = await attempt(given);
      for (const options of message.includes("needs it only as text") ? [] : advised(message, given)) {
        assert.is(await attempt(options), "", `${query} on ${cells}, after ${message}`);
        followed++;
      }
    }
  }
  assert.ok(followed > 40, `${followed} pieces of advice`);
});

test.run();
