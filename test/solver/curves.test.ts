import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { fraction, parseFraction, parseQuery, withParameters } from "#hypergraph";
import { certifyCurves, curves, WIDTH_NAMES, widths } from "#solver";
import { byDefinition } from "./definition.js";
import { cycle, shapes, textOf, theta } from "./queries.js";

const vary = { parameter: "t", from: 0, to: 1 };
const SIZES = ["N^$t", "N^(1 - $t/2)", "N^(1/2 + $t)", "N^(2 * $t)", "N^(2/3)"];
const DEGREES = ["N^$t", "N^(1 - $t)", "N^($t/2)", "N^(1/5 + $t/3)", "N^(2 * $t)", "N^(1/3)"];

const withDegrees = (length) =>
  `${cycle(length)} ${Array.from({ length }, (_, at) => `deg(v${(at + 1) % length} | v${at}) <= N^$t.`).join(" ")}`;

function valueOn(corners, at) {
  const points = corners.map((corner) => corner.map(parseFraction));
  const next = points.findIndex(([t], position) => position > 0 && t.gte(at));
  const [[t0, v0], [t1, v1]] = points.slice(next - 1);
  return v0.add(v1.sub(v0).mul(at.sub(t0)).div(t1.sub(t0)));
}

/** Compares each curve with the width at some points, and makes sure that its inner points are corners. Counts those. */
async function compare(text, only, points) {
  const query = parseQuery(text);
  const found = await curves(query, { vary, only });
  const drawn = only.filter((name) => found[name].inapplicable === undefined);
  for (const at of points) {
    const alone = await widths(query, { only: drawn, parameters: { t: at.toFraction() } });
    for (const name of drawn) {
      const place = `${name} at ${at.toFraction()} of ${text}`;
      if (alone[name].upper === null) assert.is(found[name].upper, null, place);
      else assert.is(found[name].exact && valueOn(found[name].exact, at).toFraction(), alone[name].exact, place);
    }
  }
  const inner = drawn.flatMap((name) =>
    (found[name].exact ?? []).slice(1, -1).map((corner) => [found[name].exact, corner]),
  );
  for (const [corners, corner] of inner) {
    const without = corners.filter((other) => other !== corner);
    assert.is.not(valueOn(without, parseFraction(corner[0])).toFraction(), corner[1], text);
  }
  return inner.length;
}

const point = fc
  .tuple(fc.nat(1000), fc.integer({ min: 2, max: 97 }))
  .map(([top, below]) => fraction(top % (below + 1), below));
const picks = fc.array(fc.nat(1000), { minLength: 12, maxLength: 12 });
const cases = (statistics, most, seed, numRuns) =>
  fc.sample(fc.noBias(fc.tuple(shapes(4, most, statistics), picks, fc.array(point, { minLength: 3, maxLength: 3 }))), {
    seed,
    numRuns,
  });

test("at random rational points, a curve equals the width computed there alone", async () => {
  let corners = 0;
  for (const [shape, picked, points] of cases("rational", 6, 1, 9)) {
    const degrees = shape.degrees.map((degree, at) => ({ ...degree, bound: DEGREES[picked[at] % DEGREES.length] }));
    const lines = shape.lines.map((line, at) => line.replace(/N.*/, `${SIZES[picked[6 + at] % SIZES.length]}.`));
    const last = picked[11] % 2 ? "deg(v1 | v0) <= N^$t." : "norm(2, v1 | v0) <= N^(1/4 + $t/2).";
    corners += await compare(textOf({ ...shape, degrees, lines: [...lines, last] }), WIDTH_NAMES, points);
  }
  assert.ok(corners >= 15, `only ${corners} corners`);
});

test("so do the curves that need sizes alone, and that of a disjunctive rule", async () => {
  let corners = 0;
  for (const [shape, picked, points] of cases("none", 4, 2, 2)) {
    const lines = [0, 1, 2].map((at) => `size(R${at}) <= ${SIZES[picked[at] % (SIZES.length - 1)]}.`);
    const text = textOf({ ...shape, atoms: shape.atoms.slice(0, 4), head: [0, 1, 2, 3], compared: [], lines });
    corners += await compare(text, ["emb", "dynamic-fhw", "dynamic-subw"], points);
    corners += await compare(text.replace(/^.*:-/, "A(v0, v1, v2) | B(v1, v3) :-"), ["polymatroid"], points);
  }
  assert.ok(corners >= 4, `only ${corners} corners`);
});

test("a curve of subw need not be concave, and equals the definition at and between its corners", async () => {
  const query = parseQuery(`${cycle(5)} deg(v1 | v0) <= N^$t. size(R1) <= N^(1/2 + $t).`);
  const { exact } = (await curves(query, { vary, only: ["subw"] })).subw;
  for (const at of [...exact.slice(1, -1).map(([t]) => parseFraction(t)), fraction(5, 7)]) {
    const truth = byDefinition(withParameters(query, { t: at.toFraction() }), "subw");
    assert.ok(Math.abs(truth - Number(valueOn(exact, at))) < 1e-7, at.toFraction());
  }
  const liesBelow = (corner) =>
    valueOn(
      exact.filter((other) => other !== corner),
      parseFraction(corner[0]),
    ).gt(parseFraction(corner[1]));
  assert.ok(exact.slice(1, -1).some(liesBelow), String(exact));
});

test("a cycle's subw follows a path of half its length, up to the exponent of Alon, Yuster and Zwick", async () => {
  for (const length of [4, 5, 6, 7, 8]) {
    const half = Math.ceil(length / 2);
    const { subw } = await curves(parseQuery(withDegrees(length)), { vary, only: ["subw"] });
    const top = `${2 * half - 1}/${half}`;
    assert.equal(subw.exact, [
      ["0", "1"],
      [`1/${half}`, top],
      ["1", top],
    ]);
  }
});

test("each end and corner has a certificate of format 1, which is about the query at that place alone", async () => {
  const query = parseQuery(withDegrees(5));
  const { curves: found, certificates } = await certifyCurves(query, { vary, only: ["subw", "fhw"] });
  const proved = { subw: [], fhw: [] };
  for (const certificate of certificates) {
    assert.is(certificate.formatVersion, 1);
    const { widths: claimed } = await verify(certificate, { query });
    for (const [name, { exact }] of Object.entries(claimed)) proved[name].push([certificate.at.t, exact]);
    assert.match((await verify({ ...certificate, at: { t: "1/7" } }, { query })).fault, "another bound");
  }
  assert.equal(proved, { subw: found.subw.exact, fhw: found.fhw.exact });
});

test("whatever is reported on the way, or at an abort, encloses the curve", async () => {
  const query = parseQuery(`${theta(2, 2, 3)} deg(p0_1 | s) <= N^$t. size(R2_1) <= N^(2 - 2 * $t).`);
  const [only, reported] = [["subw", "fhw"], []];
  const found = await curves(query, { vary, only, onProgress: (...news) => reported.push(news) });
  reported.push(...Object.entries(await curves(query, { vary, only, signal: AbortSignal.abort() })));
  assert.ok(reported.filter(([, { exact }]) => !exact).length > 4);
  for (const [name, { lower, upper }] of reported) {
    for (const at of [...lower, ...upper, ...found[name].exact].map(([t]) => parseFraction(t))) {
      const truth = valueOn(found[name].exact, at);
      assert.ok(valueOn(lower, at).lte(truth) && valueOn(upper, at).gte(truth));
    }
  }
});

test("other parameters take values, and a range may be any fractions", async () => {
  const query = parseQuery("Q(x, y, z) :- R(x, y), S(y, z). deg(z | y) <= N^($s + 2 $t).");
  const options = { only: ["polymatroid"], parameters: { s: 0.5 }, vary: { parameter: "t", from: "-1/8", to: 3 } };
  assert.equal((await curves(query, options)).polymatroid.exact, [
    ["-1/8", "5/4"],
    ["1/4", "2"],
    ["3", "2"],
  ]);
});

test("a width without a curve says why, and a bad request is refused", async () => {
  const sized = parseQuery(`${cycle(3)} size(R0) <= N^(2 * $t).`);
  const found = await curves(sized, { vary, only: ["ghw", "omega-subw"] });
  assert.match(found.ghw.inapplicable, "jump");
  assert.match(found["omega-subw"].inapplicable, "proofs");
  for (const [statistic, varied, message] of [
    ["N^$s", vary, "no statistic has $t"],
    ["N^($s + $t)", vary, "$s stands in an exponent and has no value"],
    ["N^(1/2 - $t)", vary, "at $t = 1, a statistic has the exponent -1/2"],
    ["3 * N^$t. N = 10", vary, "rational power of N"],
    ["N^$t", { ...vary, from: 1 }, "is empty"],
    ["N^$t", { ...vary, to: "one" }, 'not "one"'],
    ["N^$t", undefined, "the option vary"],
  ]) {
    const refusal = await curves(parseQuery(`${cycle(3)} size(R0) <= ${statistic}.`), { vary: varied }).catch(
      (error) => error,
    );
    assert.is(refusal.name, "InputError");
    assert.match(refusal.message, message);
  }
});

test.run();
