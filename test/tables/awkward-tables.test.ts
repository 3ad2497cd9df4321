import { test } from "uvu";
import * as assert from "uvu/assert";
import { read, refuses } from "../support/tables.js";

/** The names, then the rows, as one line of JSON. */
async function shown(content, options) {
  const { names, rows } = await read(content, options);
  return JSON.stringify([names ?? null, ...rows]);
}

test("speaks up where a whole column only looks like numbers", async () => {
  for (const cell of ["(3)", "3-", "7%", "８．５", "'x'"]) {
    const { rows, note } = await read(`a,b\n1,${cell}\n2,${cell}\n`);
    assert.is(rows[0][1], cell);
    assert.match(note, `column b holds "${cell}"`);
  }
  for (const cell of ["2024-01-31", "007", "Lyon"]) assert.is((await read(`a,b\n1,${cell}\n`)).note, "");
});

test("leaves 1,234 as text, and names both flags that make it a number", async () => {
  const text = "a\tb\n1\t1,234\n";
  assert.match((await read(text, { relation: "t" })).note, "give --decimal t=comma or --decimal t=point");
  assert.equal((await read(text, { decimal: "point" })).rows, [[1, 1234]]);
  assert.equal((await read(text, { decimal: "comma" })).rows, [[1, 1.234]]);
  assert.match((await read("a;b\n1;1.234\n")).note, '"1.234" on line 2, where the point may mark thousands');
});

test("knows the usual headers that hold no word over numbers", async () => {
  assert.is(await shown("src dst\nann bo\n", { name: "e.txt" }), '[["src","dst"],["ann","bo"]]');
  assert.is(await shown("land,2019,2020\nFR,1,2\n"), '[["land","2019","2020"],["FR",1,2]]');
  assert.is(await shown("ann,1980,2020\nbo,1975,2001\n"), '[null,["ann",1980,2020],["bo",1975,2001]]');
  assert.is(await shown(",0,1\n0,5,6\n"), '[["column0","0","1"],[0,5,6]]');
});

test("prefers the separator that sets numbers apart", async () => {
  assert.is(await shown("1,a|b\n2,c|d\n"), '[null,[1,"a|b"],[2,"c|d"]]');
  assert.is(await shown("1,5;a\n2,5;b\n"), '[null,[1.5,"a"],[2.5,"b"]]');
});

test("says when lines stay whole, and takes a separator of several signs", async () => {
  const [text, name] = ["1::1193::5\n1::661::3\n", "ratings.dat"];
  assert.match((await read(text, { name })).note, "each line read as one cell (else --separator");
  assert.is(await shown(text, { name, separator: "::" }), "[null,[1,1193,5],[1,661,3]]");
});

test("tells comments in an edge list from hashtags", async () => {
  const name = "e.txt";
  assert.is(await shown("1 2\n2 3 # late\n", { name }), "[null,[1,2],[2,3]]");
  assert.is(await shown("# tags\n#a #b\n# more\n#b c\nx y\n", { name }), '[null,["#a","#b"],["#b","c"],["x","y"]]');
});

test("reads the JSON that pandas and NetworkX write", async () => {
  const shapes = [
    '{"a":{"0":1,"1":3},"b":{"0":2,"1":4}}',
    '{"0":{"a":1,"b":2},"1":{"a":3,"b":4}}',
    '{"columns":["a","b"],"index":[0,1],"data":[[1,2],[3,4]]}',
    '{"directed":true,"nodes":[{"id":1}],"links":[{"a":1,"b":2},{"a":3,"b":4}]}',
  ];
  for (const text of shapes) assert.is(await shown(text, { name: "t.json" }), '[["a","b"],[1,2],[3,4]]', text);
  await refuses(read('{"a":{"0":1},"b":{"1":2}}', { name: "t.json" }), /differ in their rows/);
});

test("counts lines rightly where CR and CRLF mix in a large file", async () => {
  const text = `a,b\r${"1,2\r3,45\r\n".repeat(120_001)}`;
  await refuses(read(`${text}6\r`), /^t.csv:240004: /);
});

test("finds an edge list's names in their comment, however a spreadsheet saved it", async () => {
  const forms = [
    "# From\tTo\t\n1\t2\t\n2\t3\t\n",
    '"# From"\t"To"\n"1"\t"2"\n"2"\t"3"\n',
    "A report\t\n\t\n# From\tTo\n1\t2\n2\t3\n",
    "Values\t\n# From\tTo\n1\t2\n2\t3\n",
  ];
  for (const text of forms) assert.is(await shown(text, { name: "e.txt" }), '[["From","To"],[1,2],[2,3]]', text);
});

test("speaks up at a row of totals, and at an empty file, which has any columns", async () => {
  assert.match((await read("name,n\nann,1\nbo,2\nTotal,3\n")).note, 'the last row, "Total", is read as data');
  assert.equal(await read("", { wanted: ["a", "b", "A"] }), {
    names: ["A", "b"],
    rows: [],
    note: "t.csv: there are no rows",
  });
});

test.run();
