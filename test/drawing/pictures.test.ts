import fc from "fast-check";
import { h } from "preact";
import { renderToString } from "preact-render-to-string";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { DecompositionTree, HypergraphPicture, layoutOf } from "#drawing";
import { jaguar } from "../support/cli.js";

const SEEDED = { seed: 8, numRuns: 40 };
const HOSTILE = "<img src=x onerror=alert(1)>";

function shapeOf(lists) {
  const edges = lists.map((variables, index) => ({ name: `R${index}`, variables, isComparison: false }));
  return { variables: [...new Set(lists.flat())], free: [], edges };
}

const pairsOf = (items) => items.flatMap((one, index) => items.slice(0, index).map((other) => [one, other]));
const overlap = (one, other) =>
  one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;

test("no two names of a hypergraph overlap", () => {
  const name = fc.constantFrom("a", "b", "c", "d", "e", "f", "customer", "a_very_long_variable_name");
  const lists = fc.array(fc.uniqueArray(name, { maxLength: 4 }), { minLength: 1, maxLength: 9 });
  const property = fc.property(lists, (edges) => {
    const layout = layoutOf(shapeOf(edges));
    const boxes = [...layout.variables, ...layout.edges.map(({ spot }) => spot)].map(({ x, y, label }) => {
      assert.ok(Number.isFinite(x + y));
      return { left: x - 4 * label.length, right: x + 4 * label.length, top: y - 9, bottom: y + 9 };
    });
    return !pairsOf(boxes).some(([one, other]) => overlap(one, other));
  });
  fc.assert(property, SEEDED);
});

test("a cycle is drawn as a regular polygon, the same on every visit", () => {
  for (const length of [3, 4, 5, 8]) {
    const shape = shapeOf(Array.from({ length }, (_, at) => [`v${at}`, `v${(at + 1) % length}`]));
    const { variables } = layoutOf(shape);
    const centre = (axis) => variables.reduce((sum, spot) => sum + spot[axis], 0) / length;
    const radii = variables.map(({ x, y }) => Math.hypot(x - centre("x"), y - centre("y")));
    assert.ok(Math.max(...radii) < 1.05 * Math.min(...radii), `${length}: ${radii}`);
    assert.equal(layoutOf(shape).variables, variables);
  }
});

test("every bag of a tree is inside the picture, and none overlaps another", () => {
  const bag = fc.tuple(fc.nat(), fc.array(fc.stringMatching(/^[a-z]{1,30}$/), { maxLength: 8 }));
  const property = fc.property(fc.array(bag, { minLength: 1, maxLength: 20 }), (drawn) => {
    const bags = drawn.map(([parent, variables], at) => ({ variables, parent: at === 0 ? -1 : parent % at }));
    const svg = renderToString(h(DecompositionTree, { bags, label: "" }));
    const [left, top, width, height] = /viewBox="(.*?)"/.exec(svg)[1].split(" ").map(Number);
    const boxes = [...svg.matchAll(/translate\((\S+) (\S+?)\)"><rect x="\S+" width="(\S+)" height="(\S+)"/g)]
      .map((match) => match.slice(1).map(Number))
      .map(([x, y, wide, high]) => ({ left: x - wide / 2, right: x + wide / 2, top: y, bottom: y + high }));
    assert.is(boxes.length, bags.length);
    assert.ok(boxes.every((box) => box.left >= left && box.right <= left + width && box.bottom <= top + height));
    return !pairsOf(boxes).some(([one, other]) => overlap(one, other));
  });
  fc.assert(property, SEEDED);
});

test("markup stays text in SVG, and inside a quoted label in DOT", () => {
  const svg = renderToString(h(HypergraphPicture, { layout: layoutOf(shapeOf([[HOSTILE]])), label: "", marked: [] }));
  assert.match(svg, "<title>&lt;img src=x onerror=alert(1)");
  assert.not.match(svg, "<img");
  const { stdout } = jaguar(["decompose", `Q() :- R(\`"]${HOSTILE}\\\`).`, "--format", "dot"]);
  assert.match(stdout, HOSTILE);
  assert.not.match(stdout.replace(/"(?:[^"\\]|\\.)*"/g, ""), /img|"/);
});

test.run();
