import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseSchema } from "#sql";
import { read, refuses } from "../support/tables.js";

const CLEAN = "id,name,price\n1,Zoë,8.5\n2,Ann Lee,12\n3,,-0.25\n";
const NAMES = ["id", "name", "price"];
const ROWS = [
  [1, "Zoë", 8.5],
  [2, "Ann Lee", 12],
  [3, null, -0.25],
];
const utf16 = (text) => Buffer.from(text, "utf16le");

const FORMS = {
  "as it is": [CLEAN, /^$/],
  "with a byte-order mark": [`\ufeff${CLEAN}`, /^$/],
  "in UTF-16": [utf16(`\ufeff${CLEAN}`)],
  "in big-endian UTF-16": [utf16(`\ufeff${CLEAN}`).swap16()],
  "in UTF-16 without a mark": [utf16(CLEAN)],
  "in Windows-1252": [Buffer.from(CLEAN, "latin1"), /windows-1252, with "Zoë" on line 2 \(else --encoding/],
  gzipped: [gzipSync(CLEAN)],
  "gzipped in two members": [Buffer.concat([gzipSync(CLEAN.slice(0, 9)), gzipSync(CLEAN.slice(9))])],
  "with CRLF": [CLEAN.replaceAll("\n", "\r\n")],
  "with CR": [CLEAN.replaceAll("\n", "\r")],
  "with CR CR LF": [CLEAN.replaceAll("\n", "\r\r\n")],
  "with mixed line ends": [CLEAN.replace("\n", "\r\n")],
  "without a last line end": [CLEAN.trim()],
  "with Ctrl-Z at its end": [`${CLEAN}\x1a`],
  "with blank lines": [`\n${CLEAN.replaceAll("\n", "\n\n")}  \n`],
  "with tabs": [CLEAN.replaceAll(",", "\t"), /separated by tabs/],
  "with bars": [CLEAN.replaceAll(",", "|"), /separated by bars/],
  "with decimal commas": [CLEAN.replaceAll(",", ";").replaceAll(".", ","), /"8,5" read as 8.5 \(else --decimal point/],
  "with Excel's sep line": [`sep=:\n${CLEAN.replaceAll(",", ":")}`],
  "with every cell quoted": [CLEAN.replace(/[^,\n]+|(?<=,)(?=,)/g, '"$&"')],
  "with a blank after each comma": [CLEAN.replaceAll(",", ", ").replace("Ann Lee", '"Ann Lee"'), /--trim no/],
  "with a separator after each line": [CLEAN.replaceAll("\n", ",\n")],
  "with a separator after each row alone": [CLEAN.replace(/(?<=\d)\n/g, ",\n")],
  "with comments": [`# Prices, as of "today\n% more\n${CLEAN.replace("2,", "// gone\n2,")}# end\n`],
  "with its header in a comment": [`#${CLEAN}`],
  "with a title": [`Price list\n${CLEAN}`, /line 1 skipped as a title \(else --skip/],
  "with a padded title and a blank row": [`Price list,,\n,,\n${CLEAN}`, /title/],
  "with a title as wide as the table": [`Prices, net, May\n\n${CLEAN}`, /title/],
  "with headings over the header": [`Item,,Money\n${CLEAN}`, /title/],
  "with a rule under its header": [CLEAN.replace("\n", "\n--,----,-----\n"), /line 2 skipped as a rule/],
  "as a database shell draws it": [
    CLEAN.replaceAll(",", " | ").replace("\n", "\n---+---+---\n"),
    /line 2 skipped as a rule/,
  ],
  "with \\N": [CLEAN.replace(",,", ",\\N,")],
  "with NULL": [CLEAN.replace(",,", ",NULL,")],
};

for (const [form, [content, note = /(?:)/]] of Object.entries(FORMS)) {
  test(`reads a table ${form}`, async () => {
    const table = await read(content);
    assert.equal([table.names, table.rows], [NAMES, ROWS]);
    assert.match(table.note, note);
  });
}

test("reads edge lists with any blanks, and takes names from their last comment", async () => {
  const edges = [
    [1, 2],
    [20, -3],
    [3, 1],
  ];
  for (const body of [
    "1 2\n20 -3\n3 1\n",
    "1\t2\r\n20\t-3\r\n3\t1",
    "  1   2 \n 20  -3\n  3   1\n",
    "1\t2\n20 -3\n3\t1\n",
  ]) {
    assert.equal(await read(body, { name: "e.txt" }), { names: undefined, rows: edges, note: "" });
    const { names, rows } = await read(`# A graph\nwith prose here\n\n# Nodes: 4\n# From\tTo\n${body}`, {
      name: "e.txt",
    });
    assert.equal([names, rows], [["From", "To"], edges]);
  }
});

test("keeps the first row of data, whatever it looks like", async () => {
  assert.equal((await read("007,1\n7,2\n")).rows[0], ["007", 1]);
  assert.equal((await read("x,1\n2,3\n")).rows[0], ["x", 1]);
  assert.equal((await read("1,\n2,3\n")).rows[0], [1, null]);
  assert.equal((await read("Ann Lee,\nBo,3\n")).rows[0], ["Ann Lee", null]);
  assert.equal((await read("2024-01-01,a\n2024-01-02,b\n")).rows.length, 2);
  assert.equal((await read("ann,bo\nbo,cy\n")).rows.length, 2);
  assert.equal((await read("ann bo\ncy di\n", { name: "e.txt" })).rows.length, 2);
});

test("says which way it took a first row of words, and the option settles it", async () => {
  const text = "ann,bo\ncy,di\n";
  assert.match((await read(text, { relation: "E" })).note, "line 1 (ann, bo) taken as the header (else --header E=no)");
  assert.equal(await read(text, { header: false }), {
    names: undefined,
    rows: [
      ["ann", "bo"],
      ["cy", "di"],
    ],
    note: "",
  });
  assert.is((await read(text, { wanted: ["BO"] })).note, "");
  assert.equal((await read("1,2\n3,4\n", { header: true })).names, ["1", "2"]);
});

test("makes empty and repeated names distinct", async () => {
  assert.equal((await read(",a,A,a_1\n1,2,3,4\n")).names, ["column0", "a", "A_2", "a_1"]);
});

test("does not split one column at its blanks", async () => {
  assert.equal((await read("name\nAnn Lee\nBo Li\n")).rows, [["Ann Lee"], ["Bo Li"]]);
  assert.equal((await read('name\n"Lee, Ann"\nBo\n', { name: "t.txt" })).rows, [["Lee, Ann"], ["Bo"]]);
});

test("keeps rows that start like comments where they can be data", async () => {
  assert.equal((await read("code,n\n#fff,1\n# a remark\n#000,2\n")).rows, [
    ["#fff", 1],
    ["#000", 2],
  ]);
  const { rows, note } = await read("a,b\n1,2\n#3,4\n#N/A,5\n");
  assert.equal(rows, [
    [1, 2],
    [null, 5],
  ]);
  assert.match(note, "line 3 skipped as a comment");
});

test("keeps or skips a row of empty cells, and says so", async () => {
  const text = "a,b\n1,2\n,\n";
  assert.equal((await read(text)).rows, [
    [1, 2],
    [null, null],
  ]);
  assert.match((await read(text)).note, "--empty-rows skip");
  assert.equal((await read(text, { emptyRows: "skip" })).rows, [[1, 2]]);
  assert.is((await read('a,b\n1,2\n"",\n', { usualEmptyRows: "skip" })).rows.length, 2);
});

test("takes quotes in tab-separated text as they are once one is stray, however late", async () => {
  const start = `id\tname\n1\t"40"\n${"2\tplain\n".repeat(200_000)}`;
  assert.equal((await read(start)).rows[0], [1, 40]);
  const { rows, note } = await read(`${start}3\t12" single\n`);
  assert.equal(
    [rows[0], rows.at(-1)],
    [
      [1, '"40"'],
      [3, '12" single'],
    ],
  );
  assert.match(note, "quotes are plain characters, as on line 200003");
});

test("reads quotes that are escaped with a backslash", async () => {
  assert.equal((await read('1,"say \\"hi\\", then"\n2,"C:\\\\"\n')).rows, [
    [1, 'say "hi", then'],
    [2, "C:\\"],
  ]);
  assert.equal((await read('1,"C:\\"\n')).rows, [[1, "C:\\"]]);
});

test("reads quoted line ends and wide characters across the pieces of a large file", async () => {
  const cell = 'é😎\r\n"x",';
  const text = `n,text\n${`7,"${cell.replaceAll('"', '""')}"\n`.repeat(70_000)}`;
  for (const content of [text, gzipSync(text)]) {
    const { rows } = await read(content);
    assert.is(rows.filter((row) => row[0] === 7 && row[1] === cell).length, 70_000);
  }
  await refuses(read(`${text}8\n`), /^t.csv:140002: the row "8" has 1 cell, but the table has 2/);
});

test("reads a column as numbers unless a cell has a leading zero, on the fast path as on the general one", async () => {
  const digits = fc.stringMatching(/^-?[0-9]{1,12}(\.[0-9]{1,7})?$/);
  const edges = fc.constantFrom("0", "-0", "2147483648", "-2147483649", "0.0000001", "007", "7.0", "1e3", "0.10");
  const cells = fc.array(fc.oneof(digits, edges), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(cells, fc.constantFrom(",", "\t", " ", '","'), async (column, between) => {
    const quote = between.length > 1 ? '"' : "";
    const text = column.map((cell) => `${quote}1${between}${cell}${quote}`).join("\n");
    const isText = column.some((cell) => /^-?0\d/.test(cell));
    const found = (await read(text, { name: "t.txt" })).rows.map((row) => row[1]);
    // A fraction of more digits than a double holds prints as it is written.
    assert.equal(found.map(isText ? String : Number), isText ? column : column.map((cell) => Number(cell) + 0));
  });
  await fc.assert(property, { seed: 6, numRuns: 200 });
});

test("says where text stands among numbers", async () => {
  assert.match((await read("a,b\n1,2\n3,4\nTotal,6\n")).note, 'column a holds "Total" on line 4, among numbers');
  assert.equal((await read("a;b\n1;1\u00a0234,5\n2;1.000,25\n")).rows, [
    [1, 1234.5],
    [2, 1000.25],
  ]);
});

test("asks for the encoding where it cannot tell", async () => {
  const cyrillic = Buffer.from("a,b\n1,\xcc\xe8\xf0\xe0\n", "latin1");
  await refuses(read(cyrillic), /t.csv:2: this line is not UTF-8.*--encoding NAME/);
  assert.equal((await read(cyrillic, { encoding: "windows-1251" })).rows, [[1, "Мира"]]);
  await refuses(read(Buffer.concat([Buffer.from("a,b\n1,é\n2,"), Buffer.from([0xe9, 10])])), /t.csv:3: .*not UTF-8/);
  assert.equal((await read(Buffer.from("a,b\n1,it\x92s \x80\n", "latin1"))).rows, [[1, "it’s €"]]);
});

test("refuses what is no table, by name", async () => {
  await refuses(read("PK\x03\x04rest"), /spreadsheet/);
  await refuses(read("<!DOCTYPE html>\n<html>"), /web page/);
  await refuses(read("a,b\n1,x\0\n"), /zero byte/);
  await refuses(read(gzipSync(CLEAN).subarray(0, 30)), /gzip file is damaged/);
  await refuses(read("a,b\n1\n2\n"), /t.csv:2: /);
  await refuses(read(CLEAN, { separator: "ab" }), /cannot be a separator/);
});

test("names columns by position from a schema, and checks the file against it", async () => {
  const [schema] = parseSchema("CREATE TABLE t (k int, label text)").tables;
  for (const text of ["id|x\n1|a\n", "1|a\n", "1|a|\n"]) {
    const { names, rows } = await read(text, { schema });
    assert.equal([names, rows], [["k", "label"], [[1, "a"]]]);
  }
  await refuses(read("1,a,b\n", { schema }), /has 3 columns, but the schema gives t 2/);
  assert.match((await read("1,a\nten,b\n", { schema })).note, 'k holds "ten" on line 2, but is declared as number');
  await refuses(read("label,k\n1,2\n", { schema }), /column 1 is label in the file, but k in the schema/);
});

test("stops at its limits", async () => {
  await refuses(read(`${"1,".repeat(10_000)}1\n`), /more than 10000 columns/, "LimitError");
  await refuses(read(gzipSync("x".repeat(2 ** 25 + 2 ** 20))), /a line of more than/, "LimitError");
  await refuses(read("1,2\n".repeat(10_000), { memory: 10_000 }), /memory limit/, "LimitError");
  await refuses(read(CLEAN, { signal: AbortSignal.abort() }), /on request/, "LimitError");
});

test("pads short rows only when told to, and still refuses a long one", async () => {
  const text = "trip,stop,note,gate\n1,Mill\n1,Quay\n2,Mill,late\n3\n";
  await refuses(read(text), /--short-rows pad/);
  await refuses(read("a,b,c\n1,2,3\n4,5,6\n7,8\n"), /t.csv:4: .*--short-rows pad/);
  const { names, rows } = await read(text, { shortRows: "pad" });
  assert.equal([names, ...rows].map(String), ["trip,stop,note,gate", "1,Mill,,", "1,Quay,,", "2,Mill,late,", "3,,,"]);
  assert.is(rows[0][3], null);
  assert.equal((await read("1 2\n3 4 5\n", { name: "t.txt", shortRows: "pad" })).rows.map(String), ["1,2,", "3,4,5"]);
  await refuses(read("a,b\n1\n2,3,4\n", { shortRows: "pad" }), /t.csv:3: .* has 3 cells, but the table has 2/);
});

test("takes words and years or days for a header, under a title and before a last comma", async () => {
  const below = '"Ashland","ASH","1500","2000",\n"Birchia","BIR","","2250",\n';
  for (const title of ["", '"Source","Made up",\n\n', "Source,Made up,,,\n,,,,\n"]) {
    const { names, rows } = await read(`${title}"Land","Code","2019","2020",\n${below}`);
    assert.equal([names, rows.length], [["Land", "Code", "2019", "2020"], 2], title);
  }
  assert.equal((await read("Land,1/22/20,1/23/20\nAshland,0,4\n")).names, ["Land", "1/22/20", "1/23/20"]);
  assert.is((await read("Ann,1990,2020,\nBo,1985,2019,\n")).rows.length, 2);
});

test.run();
