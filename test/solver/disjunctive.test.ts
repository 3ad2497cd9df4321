import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { parseQuery, variablesIn } from "#hypergraph";
import { Database } from "#memory";
import { ALL_WIDTH_NAMES, certify, decompose, explain, generate, widths } from "#solver";
import { shared, withShared } from "../support/shared.js";
import { byDefinition } from "./definition.js";
import { shapes, textOf } from "./queries.js";
import { boundBy, replay } from "./replay.js";
import { certificateOf, faultAfter, set } from "./tampering.js";

const PATH = "A(x, y, z) | B(y, z, w) :- R(x, y), S(y, z), T(z, w).";
const only = ["polymatroid"];

function limitsOf({ atoms, degrees, N }) {
  const exponentOf = ({ factor, exponent } = { factor: 1, exponent: "1" }) => {
    const [top, below = 1] = exponent.split("/").map(Number);
    return top / below + (factor === 1 ? 0 : Math.log(factor) / Math.log(N ?? 2));
  };
  return [
    ...atoms.map(({ terms, size }) => ({ given: [], all: variablesIn(terms), exponent: exponentOf(size) })),
    ...degrees.map(({ given, variables, bound }) => ({
      given,
      all: [...given, ...variables],
      exponent: exponentOf(bound),
    })),
  ];
}

/** The bound, once its certificate is checked and its proof sequence replayed. */
async function proved(text, kinds = new Set()) {
  const query = parseQuery(text);
  const { widths: found, certificate } = await certify(query, { only });
  assert.equal(await verify(JSON.parse(JSON.stringify(certificate)), { query }), { valid: true, widths: found }, text);
  const { upper } = found.polymatroid;
  if (!upper) return found.polymatroid;
  const flow = replay(explain(certificate));
  const heads = query.heads.map(({ variables }) => variables);
  assert.ok(Math.abs(boundBy(flow, heads, limitsOf(query)) - upper) < 1e-7, text);
  for (const kind of flow.kinds) kinds.add(kind);
  return found.polymatroid;
}

for (const statistics of ["none", "rational", "measured"]) {
  test(`a rule's bound equals its definition, and its proof sequence replays (statistics: ${statistics})`, async () => {
    const heads = fc.array(fc.uniqueArray(fc.nat(59), { minLength: 2, maxLength: 5 }), { minLength: 2, maxLength: 4 });
    const kinds = new Set();
    for (const [shape, picked] of fc.sample(fc.noBias(fc.tuple(shapes(4, 6, statistics), heads)), {
      seed: 1,
      numRuns: 25,
    })) {
      const count = shape.atoms.flat().reduce((most, at) => Math.max(most, at + 1), 0);
      const written = picked.map((head, at) => `T${at}(${[...new Set(head.map((each) => `v${each % count}`))]})`);
      const text = textOf(shape).replace(/^.*:-/, `${written.join(" | ")} :-`);
      const [{ lower, upper, exact }, truth] = [
        await proved(text, kinds),
        byDefinition(parseQuery(text), "polymatroid"),
      ];
      if (truth === Infinity) assert.is(upper, null, text);
      else
        assert.ok(
          Math.abs(lower - truth) + Math.abs(upper - truth) < 1e-6 && (exact || statistics === "measured"),
          text,
        );
    }
    assert.is(kinds.size, 4);
  });
}

withShared(test)("the listed rules get their bounds", async () => {
  const listed = JSON.parse(readFileSync(shared("data/widths-rules.json"), "utf8")).filter(
    (entry) => entry.polymatroid,
  );
  assert.ok(listed.length >= 7);
  for (const { query, polymatroid } of listed) assert.is((await proved(query)).exact, polymatroid, query);
});

test("heads that are empty, repeated, nested, unbounded or tied by an equality", async () => {
  for (const [text, bound] of [
    ["A() | B(x, y) :- R(x, y).", "0"],
    ["A(x, y, z) | B(z, y, x) :- R(x, y), S(y, z).", "2"],
    ["A(x, y, z) | B(y) :- R(x, y), S(y, z).", "1"],
    ["A(x, y, z) | B(w) :- R(x, y), S(y, z), T(z, w). size(T) <= inf.", "2"],
    ["A(x, w) | B(w) :- R(x, y), T(y, w). size(T) <= inf.", null],
    ["A(x, y, z, u) | B(y, z, w, v) :- R(x, y, u), S(y, z), T(z, w, v).", "3/2"],
  ])
    assert.is((await proved(text)).exact, bound, text);
  const tied = parseQuery("A(x, y, z) | B(y, u, w) :- R(x, y), S(y, z), T(u, w), u = z.");
  const { widths: found, certificate } = await certify(tied, { only });
  assert.equal([found.polymatroid.exact, (await verify(certificate, { query: tied })).valid], ["3/2", true]);
});

test("a norm's terms start a proof sequence too", async () => {
  const text = `${PATH} norm(2, x | y) <= N^(1/2). norm(3, w | z) <= N^(2/5).`;
  const { widths: found, certificate } = await certify(parseQuery(text), { only });
  assert.ok(Math.abs(found.polymatroid.upper - byDefinition(parseQuery(text), "polymatroid")) < 1e-7);
  assert.ok(replay(explain(certificate)).statistics.some(({ given }) => given.length > 0));
});

test("the replay notices a wrong step, a missing one and a weaker right side", async () => {
  const text = explain(await certificateOf(PATH, only));
  replay(text);
  const faultOf = async (changed) => replay(changed);
  for (const [changed, fault] of [
    [text.replace("by submodularity", "by monotonicity"), "by monotonicity"],
    [text.replace(/^.*by decomposition\n/m, ""), "not at hand"],
    [text.replace(/(<= .*) \+ h\([^)]*\)/, "$1"), "not at hand"],
  ])
    assert.match(await faultOf(changed).catch(({ message }) => message), fault);
});

test("LaTeX has the same steps, and keeps names as text", async () => {
  const certificate = await certificateOf(PATH.replaceAll("w", "`$\\end{w}`"), only);
  const [plain, latex] = [explain(certificate), explain(certificate, "latex")];
  assert.is(latex.match(/ \\to /g).length, plain.match(/ -> /g).length);
  assert.not.match(latex, "\\end");
});

test("a tampered certificate is refused", async () => {
  const certificate = await certificateOf(PATH, only);
  assert.is(certificate.formatVersion, 3);
  const lemmaOf = (claim) => claim.upper.parts[0].lemmas[0];
  const oneHeadEach = [
    ["x", "z"],
    ["y", "w"],
  ].map((names) => ({ steps: names.map((name) => ({ variables: [name], weight: "1" })) }));
  for (const [change, fault] of [
    [(claim) => set(claim.upper, { value: "4/3" }), "proves only 3/2"],
    [(claim) => set(claim.lower, { value: "2" }), "every head"],
    [(claim) => set(claim.lower, { value: "2", polymatroids: oneHeadEach }), "only one polymatroid"],
    [(claim) => set(claim.lower, { value: "2", polymatroids: oneHeadEach.slice(1) }), "every head"],
    [(claim) => lemmaOf(claim).inequalities.pop(), "do not add up"],
    [(_, whole) => whole.heads[0].variables.push("w"), "still assumes"],
    [(_, whole) => whole.heads.push({ name: "C", variables: ["x"] }), "every head"],
    [(_, whole) => set(whole, { heads: undefined }), "still assumes"],
    [(_, whole) => set(whole, { formatVersion: 2 }), "only format 3"],
    [(_, whole) => set(whole, { free: ["x"] }), "make up its free variables"],
    [(claim) => set(claim, { width: "agm" }), "no such width"],
    [(claim) => set(claim, { lower: undefined, upper: undefined, unbounded: ["x"] }), "not infinite"],
  ])
    assert.match(await faultAfter(certificate, change), fault);
  for (const other of [PATH.replace("B(y, z, w)", "B(x, z, w)"), PATH.replace(/^.*:-/, "Q(x, y, z, w) :-")])
    assert.match((await verify(certificate, { query: parseQuery(other) })).fault, "another query");
});

test("other widths do not apply, and nothing runs, decomposes or generates such a rule", async () => {
  const query = parseQuery(PATH);
  const { polymatroid: _, ...others } = await widths(query, { only: ALL_WIDTH_NAMES });
  for (const { inapplicable } of Object.values(others)) assert.match(inapplicable, "disjunctive");
  const database = new Database()
    .add("R", [[1, 2]])
    .add("S", [[2, 3]])
    .add("T", [[3, 4]]);
  for (const attempt of [
    () => database.run(query),
    () => database.count(query),
    () => decompose(query),
    () => generate(query, { size: 9 }),
  ])
    assert.match(await (async () => attempt())().catch(({ message }) => message), "a disjunctive rule");
});

test.run();
