import { tableFromArrays } from "apache-arrow";
import Graph from "graphology";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { parseTable } from "#tables";

const PAIRS = parseQuery("Q(a, b) :- E(source: a, target: b).");
const pairsOf = async (data, options) =>
  [...(await new Database().add("E", data, options).run(PAIRS))].map((row) => JSON.stringify(row)).sort();

function path(type) {
  const graph = new Graph({ type });
  graph.mergeEdge(1, 2);
  graph.mergeEdge(2, 3);
  return graph;
}

test("takes the same table in every shape", async () => {
  const columns = { source: Int32Array.of(1, 2), target: BigInt64Array.of(2n, 3n) };
  const arrow = tableFromArrays(columns);
  const objects = [
    { source: 1, target: "2" },
    { target: 3, source: "2.0" },
  ];
  for (const data of [columns, arrow, objects, path("directed"), await parseTable("source,target\n1,2\n2,3\n")]) {
    assert.equal(await pairsOf(data), ["[1,2]", "[2,3]"]);
  }
  assert.equal(await pairsOf(new Map().set(1, 2).set(2, 3), { columns: ["source", "target"] }), ["[1,2]", "[2,3]"]);
});

test("holds undirected edges both ways", async () => {
  const both = ["[1,2]", "[2,1]", "[2,3]", "[3,2]"];
  assert.equal(await pairsOf(path("undirected")), both);
  assert.equal(await pairsOf(path("directed"), { undirected: true }), both);
});

test.run();
