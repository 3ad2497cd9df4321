import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findTable } from "#tables";
import { folderWith } from "../support/cli.js";
import { read, refuses } from "../support/tables.js";

const edgesOf = async (text, options) =>
  (await read(text, { name: "g.txt", ...options })).rows.map((row) => row.join("|"));

test("reads DIMACS and PACE graphs, and checks their counts", async () => {
  assert.equal(await edgesOf("c a path\nc\np edge 3 2\nn 1 9\ne 1 2\r\nc more\ne 2 3"), ["1|2", "2|3"]);
  assert.equal(await edgesOf("p tw 3 2\n1 2\n2 3\n"), ["1|2", "2|3"]);
  assert.equal(await edgesOf("p ocr 2 1 2\n1 3\n2 3\n"), ["1|3", "2|3"]);
  const roads = "p sp 3 2\na 1 2 70\na 2 3 5\n";
  assert.equal((await read(roads)).names, ["source", "target", "weight"]);
  assert.equal([await edgesOf(roads), await edgesOf(roads, { arity: 2 })].flat(), ["1|2|70", "2|3|5", "1|2", "2|3"]);
  await refuses(edgesOf("p edge 3 3\ne 1 2\n"), /g.txt:1: .*promises 3 edges, but there are 1/);
  await refuses(edgesOf("p edge 3 2\ne 1 2\ne 3\n"), /g.txt:3: "e 3" is no edge/);
  await refuses(edgesOf("p htd 3 1\n1 1 2 3\n"), /hypergraph/);
  assert.equal(await edgesOf("p q\nc d\n"), ["p|q", "c|d"]);
  const folder = folderWith({ "E.col": "", "F.csv": "", "F.dot": "" });
  assert.equal(
    [await findTable(folder, "e"), await findTable(folder, "F")],
    [join(folder, "E.col"), join(folder, "F.csv")],
  );
});

test("reads Pajek's edges, arcs, lists and matrices", async () => {
  const vertices = '% made up\n*Vertices 3\n1 "Ann Lee" 0.1 0.2\n2 bo\n3 "cy"\n';
  assert.equal(await edgesOf(`${vertices}*Edges\n1 2 1.5 c Red\n2 3\n`), ["Ann Lee|bo|1.5", "bo|cy|"]);
  assert.equal(await edgesOf("*vertices 3\n*arcs\n1 2\n*edges\n2 3\n"), ["1|2", "2|3", "3|2"]);
  assert.equal(await edgesOf("*Network n\n*Vertices 3\n1 a\n2 a\n3 b\n*Arcslist\n1 2 3\n"), ["1|2", "1|3"]);
  assert.equal(await edgesOf("*Vertices 2\n*Matrix\n0 4\n1 0\n"), ["1|2|4", "2|1|1"]);
  await refuses(edgesOf(`${vertices}*Edges\n1 4\n`), /g.txt:7: "4" is not the number of one of the 3 vertices/);
});

test("keeps networkx's tuples whole", async () => {
  for (const between of [" ", ",", "\t"]) {
    const lines = [
      ["(0, 0)", "((0, 1), 'a) b')", "{'w': (1, 2)}"],
      ["(0, 1)", "hub", "{}"],
    ];
    const text = lines.map((cells) => `${cells.join(between)}\n`).join("");
    assert.equal(await edgesOf(text, { arity: 2 }), ["(0, 0)|((0, 1), 'a) b')", "(0, 1)|hub"]);
  }
  assert.equal(await edgesOf("(0, 0) (0, 1)\n(1, 1) (2, 2)\n", { wanted: [] }), ["(0, 0)|(0, 1)", "(1, 1)|(2, 2)"]);
});

test("skips a first line that counts the graph, and tells of one that may", async () => {
  const edges = "1 2\n2 3\n1 3\n3 4\n";
  const counted = await read(`4 4\n${edges}`, { name: "g.txt", used: [0, 1] });
  assert.is(counted.rows.length, 4);
  assert.match(counted.note, "line 1 (4, 4) skipped as the counts of vertices and edges (else --skip 0)");
  assert.is((await edgesOf(`4 4\n${edges}`, { skip: 0 })).length, 5);
  assert.is((await edgesOf("3 3 3\n1 2 5\n2 3 5\n1 3 5\n")).length, 3);
  assert.match((await read(`4 9\n${edges}`, { name: "g.txt" })).note, /taken as data, though.*--skip 1/);
  assert.equal(await read(`4 1\n${edges}`, { name: "g.txt" }).then(({ rows, note }) => [rows.length, note]), [5, ""]);
  await refuses(edgesOf("3 2\n1 2 0.5\n2 3 0.5\n"), /skip the counts of a graph with --skip 1/);
});

test("names the graph formats that it does not read", async () => {
  await refuses(edgesOf('Creator "me"\ngraph\n[\n  node [ id 0 ]\n]\n'), /in GML/);
  await refuses(edgesOf('<?xml version="1.0"?>\n<!-- x -->\n<graphml xmlns="x"></graphml>\n'), /in GraphML/);
  for (const start of ["digraph G {", "/* a */\nstrict graph {", 'graph "a b"\n{'])
    await refuses(edgesOf(`${start}\n a -- b\n}\n`), /in DOT/);
});

test.run();
