import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  decompositionSpace,
  decompositions,
  faultOfDecomposition,
  greedyDecomposition,
  hypergraphOf,
  membersOf,
  parseQuery,
  sizeOf,
} from "#hypergraph";
import { bruteDecompositions, hypergraphs, keyOf } from "./brute-force.js";

const graphOf = (text) => hypergraphOf(parseQuery(text));
const cycle = (k) => graphOf(`Q() :- ${Array.from({ length: k }, (_, i) => `E(v${i}, v${(i + 1) % k})`).join(", ")}`);

test("cycles have a Catalan number of decompositions", () => {
  assert.equal(
    [3, 4, 5, 6, 7, 10].map((k) => [...decompositions(cycle(k))].length),
    [1, 2, 5, 14, 42, 1430],
  );
});

test("the enumerator equals brute force over elimination orders", () => {
  let withChoice = 0;
  const property = fc.property(hypergraphs(7), (graph) => {
    const listed = [...decompositions(graph)];
    for (const decomposition of listed) assert.is(faultOfDecomposition(graph, decomposition), undefined);
    assert.equal(listed.map(({ bags }) => keyOf(bags)).sort(), bruteDecompositions(graph).map(keyOf).sort());
    if (listed.length > 1) withChoice++;
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
  assert.ok(withChoice > 25, `${withChoice}`);
});

test("best is the least over all decompositions, and greedy is valid", () => {
  const weights = fc.array(fc.oneof({ arbitrary: fc.nat(9), weight: 20 }, fc.constant(Infinity)), { minLength: 10 });
  const property = fc.property(hypergraphs(10), weights, (graph, weights) => {
    const cost = (bag) => membersOf(bag).reduce((sum, vertex) => sum + weights[vertex], 0);
    const widthOf = ({ bags }) => Math.max(...bags.map(cost));
    const [best, greedy] = [decompositionSpace(graph).best(cost), greedyDecomposition(graph, cost)];
    assert.is(best.width, Math.min(...[...decompositions(graph)].map(widthOf)));
    assert.ok(greedy.width >= best.width);
    for (const { decomposition, width } of [best, greedy]) {
      assert.is(faultOfDecomposition(graph, decomposition), undefined);
      assert.is(widthOf(decomposition), width);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 400 });
});

test("a query without variables has one empty bag", () => {
  const graph = graphOf("Q() :- R(1)");
  assert.equal(decompositionSpace(graph).best(sizeOf), { decomposition: { bags: [0n], parents: [-1] }, width: 0 });
  assert.is([...decompositions(graph)].length, 1);
});

test("a comparison between atoms is an edge", () => {
  assert.is(decompositionSpace(graphOf("Q() :- R(a, b), S(b, c), a < c")).best(sizeOf).width, 3);
});

test("the first decompositions of a 24-cycle come without listing the rest", () => {
  const [first, second] = decompositions(cycle(24));
  assert.is.not(keyOf(first.bags), keyOf(second.bags));
});

test("the checker names each kind of fault", () => {
  const graph = graphOf("Q(a, c) :- R(a, b), S(b, c)");
  const fault = (bags, parents) => faultOfDecomposition(graph, { bags, parents });
  assert.is(fault([5n, 7n], [-1, 0]), undefined);
  assert.match(fault([5n, 7n], [-1, 1]), "rooted tree");
  assert.match(fault([5n, 15n], [-1, 0]), "unknown variable");
  assert.match(fault([5n, 3n], [-1, 0]), "no bag holds all of b, c");
  assert.match(fault([5n, 3n, 6n], [-1, 0, 0]), "bags of b are not connected");
  assert.match(fault([3n, 6n], [-1, 0]), "leave out a, c");
});

test.run();
