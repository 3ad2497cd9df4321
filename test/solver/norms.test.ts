import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { InputError, parseQuery, variablesIn } from "#hypergraph";
import { answerBound, certify, explain, generate, widths } from "#solver";
import { byDefinition } from "./definition.js";
import { cycle, forEach, queryOf, shapes } from "./queries.js";
import { certificateOf, faultAfter, set } from "./tampering.js";

const PATH = "Q(a, b, c) :- R(a, b), S(b, c). norm(2, a | b) <= N^(3/4). norm(2, c | b) <= N^(3/4).";
const tuples = (factor) => ({ factor, exponent: "0" });
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const degreesOf = (values) => new Map(values.map((value) => [value, values.filter((other) => other === value).length]));

/** The query with the norms and moments that skewed random pairs have, for the first two variables of each atom. */
function measured(query, seed) {
  const skewed = fc.nat(99).map((uniform) => Math.floor(uniform ** 3 / 40_000));
  const relation = fc.uniqueArray(fc.tuple(skewed, skewed), { selector: String, minLength: 20, maxLength: 40 });
  const relations = fc.sample(fc.noBias(relation), { seed, numRuns: query.atoms.length });
  const [norms, moments] = [[], []];
  for (const [at, pairs] of relations.entries()) {
    const [x, y] = variablesIn(query.atoms[at].terms);
    const [out, into] = [0, 1].map((side) => degreesOf(pairs.map((pair) => pair[side])));
    for (const p of y ? [1.5, 2, 5] : []) {
      norms.push({
        given: [x],
        variables: [y],
        p,
        bound: tuples(sum([...out.values()].map((d) => d ** p)) ** (1 / p)),
      });
      for (const q of [1.25, 3]) {
        const bound = tuples(sum(pairs.map(([a, b]) => out.get(a) ** (p - 1) * into.get(b) ** (q - 1))));
        moments.push({ left: [x], right: [y], p, q, bound });
      }
    }
  }
  return { ...query, norms, moments, N: 60 };
}

test("under norms and moments each width equals its definition, and is certified", async () => {
  const only = ["agm", "polymatroid", "fhw", "subw"];
  let [seed, lowered] = [0, 0];
  await forEach(shapes(3, 5, "none"), 1, 14, async (shape) => {
    const query = measured(queryOf(shape), seed++);
    const { widths: found, certificate } = await certify(query, { only });
    for (const name of only) {
      const [truth, { lower, upper }] = [byDefinition(query, name), found[name]];
      assert.ok(Math.abs(lower - truth) < 1e-6 && Math.abs(upper - truth) < 1e-6, `${name} is ${truth}`);
    }
    assert.equal(await verify(certificate, { query }), { valid: true, widths: found });
    if (found.subw.upper < (await widths({ ...query, moments: [] }, { only: ["subw"] })).subw.lower - 1e-6) lowered++;
  });
  assert.ok(lowered >= 3, `moments lowered subw only ${lowered} times`);
});

test("the bound on the answers is the product of its factors", async () => {
  for (const length of [3, 4, 5, 6]) {
    const query = measured(parseQuery(cycle(length, "v0, v1, v2")), length);
    const { width, factors } = await answerBound(query);
    const boundOf = ({ kind, position }) => (kind === "size" ? query.N : query[`${kind}s`][position].bound.factor);
    const logarithm = sum(factors.map((factor) => factor.weight * Math.log(boundOf(factor)))) / Math.log(query.N);
    assert.ok(Math.abs(logarithm - width.upper) < 1e-5 && factors.some(({ kind }) => kind !== "size"));
  }
});

test("two 2-norms bound a path as Cauchy and Schwarz do, exactly, and a database reaches that", async () => {
  const { widths: found, certificate } = await certify(parseQuery(PATH));
  assert.equal([found.agm.exact, found.polymatroid.exact, certificate.formatVersion], ["2", "3/2", 2]);
  for (const norm of ["(h(b,a) + h(a | b))", "(h(b,c) + h(c | b))"]) assert.match(explain(certificate), norm);

  const { relations, forced } = await generate(parseQuery(PATH.replace("S(b, c).", "S(b, c), a != c.")), { size: 256 });
  const squares = sum([...degreesOf(relations[1].columns[0]).values()].map((degree) => degree ** 2));
  assert.equal([forced, squares], [1.5, 256 ** 1.5]);
});

test("a norm bounds an atom that has no size", async () => {
  const { widths: found, certificate } = await certify(
    parseQuery("Q(a, b) :- R(a, b). size(R) <= inf. norm(3, b | a) <= N."),
  );
  assert.equal([found.agm.upper, found.subw.exact, (await verify(certificate)).valid], [null, "3", true]);
});

test("a tampered norm is refused", async () => {
  const path = await certificateOf(PATH, ["polymatroid"]);
  const usedIn = ({ upper }) => upper.parts[0].lemmas[0].moments[0];
  for (const [change, fault] of [
    [(_, { moments }) => set(moments[0], { bound: "2" }), "proves only"],
    [(_, { moments }) => set(moments[0], { bound: "1" }), "breaks moment 0"],
    [(_, { moments }) => set(moments[0], { p: "1" }), "do not add up"],
    [(_, { moments }) => set(moments[0], { p: "1/2" }), "below 1"],
    [(_, { moments }) => set(moments[0], { p: "199/100" }), "whole"],
    [(claim) => set(usedIn(claim), { moment: 2 }), "no moment 2"],
    [(claim) => set(claim, { width: "agm" }), "no moment"],
    [(_, whole) => set(whole, { formatVersion: 1 }), "format 1"],
  ]) {
    assert.match(await faultAfter(path, change), fault);
  }
  const norms = [0, 1, 2, 3].map((at) => `norm(2, v${(at + 1) % 4} | v${at}) <= N^(3/4).`).join(" ");
  const symmetric = await certificateOf(`${cycle(4)} ${norms}`, ["subw"]);
  assert.match(await faultAfter(symmetric, (_, { moments }) => set(moments[1], { bound: "9" })), "does not keep");
});

test("an order below 1 is bad input", async () => {
  const query = parseQuery(PATH);
  const error = await widths({ ...query, norms: [{ ...query.norms[0], p: 0.5 }] }).catch((error) => error);
  assert.instance(error, InputError);
});

test.run();
