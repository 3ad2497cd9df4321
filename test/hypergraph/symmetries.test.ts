import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { membersOf, setOf, symmetriesOf } from "#hypergraph";
import { hypergraphs } from "./brute-force.js";

const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

test("the symmetries are the permutations that keep the edges, the identity first", () => {
  let symmetric = 0;
  const property = fc.property(hypergraphs(6), ({ vertices, edges }) => {
    const keeps = (images) => edges.every((edge) => edges.includes(setOf(membersOf(edge).map((at) => images[at]))));
    const features = [...new Set(edges)].map((edge) => ({ label: "edge", sets: [edge] }));
    const found = symmetriesOf(vertices.length, features, 1000);
    assert.equal(found, permutations([...vertices.keys()]).filter(keeps));
    if (found.length > 1) symmetric++;
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  assert.ok(symmetric > 30);
});

test("labels and the order of a feature's sets count", () => {
  const arrows = (labels) => labels.map((label, at) => ({ label, sets: [setOf([at]), setOf([(at + 1) % 4])] }));
  assert.is(symmetriesOf(4, arrows(["a", "a", "a", "a"]), 99).length, 4);
  assert.is(symmetriesOf(4, arrows(["a", "b", "a", "b"]), 99).length, 2);
});

test.run();
