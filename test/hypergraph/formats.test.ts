import { readdirSync, readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError, parseQuery, variablesIn, variablesOf } from "#hypergraph";
import { shared, withShared } from "../support/shared.js";

const edgesOf = (text) => parseQuery(text).atoms.map(({ relation, terms }) => `${relation}:${variablesIn(terms)}`);

test("HyperBench names may be digits or hold colons, and edges and vertices may repeat", () => {
  assert.equal(edgesOf("% a comment (x)\r\n1 (2, a:b),\n e(2,2,3), e(2,2,3)."), ["1:2,a:b", "e:2,3", "e:2,3"]);
  assert.equal(parseQuery("e(a, b)").head, []);
});

test("PACE graphs and hypergraphs keep their lone vertices", () => {
  assert.equal(edgesOf("c a comment\np tw 3 1\n1 2\n"), ["E:1,2", "V:3"]);
  assert.equal(edgesOf("p htd 3 2\r\n1 1 2 3\r\nc between\r\n2 3\r\n"), ["E1:1,2,3", "E2:3"]);
});

test("a fault is named with its line", () => {
  for (const [text, message] of [
    ["e(a, b),\nf(b c).", /^g:2:5: expected "," or "\)"/],
    ["e(a, b),\n", /^g:1:9: expected the name of an edge/],
    ["e(a), f(b).\ng(c)", /^g:2:1: expected nothing after/],
    ["p tw 2 1\n1 3", /^g:2: vertex 3 is not between 1 and 2/],
    ["p tw 2 2\n1 2", /^g:1: this line promises 2 edges, but 1 follow/],
    ["p tw 3 1\n1 2 3", /^g:2: expected two vertex numbers/],
    ["p cnf 3 1\n1 2", /^g:1: expected "p tw/],
  ]) {
    assert.throws(
      () => parseQuery(text, { file: "g" }),
      (error) => error instanceof InputError && message.test(error.message),
      text,
    );
  }
});

withShared(test)("real files have their published numbers of vertices and edges", () => {
  const read = (path) => readFileSync(shared(`data/hypergraphs/${path}`), "utf8");
  const listed = read("widths.csv").trim().split(/\r?\n/).slice(1);
  const headed = readdirSync(shared("data/hypergraphs/pace2019-htd")).map((name) => {
    const [, vertices, edges] = /^p htd (\d+) (\d+)/m.exec(read(`pace2019-htd/${name}`));
    return `pace2019-htd/${name},${vertices},${edges}`;
  });
  for (const [file, vertices, edges] of [...listed, ...headed].map((line) => line.split(","))) {
    const query = parseQuery(read(file));
    assert.equal([variablesOf(query).length, query.atoms.length], [Number(vertices), Number(edges)], file);
  }
});

test.run();
