import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { InputError } from "#hypergraph";
import { explain } from "#solver";
import { cycle } from "./queries.js";
import { certificateOf, faultAfter, set } from "./tampering.js";

const PARITY = "Q(x, y, z) :- R(x), S(y), T(z), U(x, y, z). size(U) <= inf. x, y -> z. y, z -> x. z, x -> y.";
const sixCycle = await certificateOf(cycle(6), ["subw"]);
const parity = await certificateOf(PARITY, ["polymatroid"]);
const fixture = (version) =>
  JSON.parse(readFileSync(new URL(`../fixtures/certificate-v${version}.json`, import.meta.url), "utf8"));
const saved = [...fixture(1), ...fixture(2), ...fixture(3)];

const lemmasOf = (claim) => claim.upper.parts[0].lemmas;

test("the saved certificates of every format always verify", async () => {
  const proved = [];
  for (const certificate of saved) {
    const { widths } = await verify(certificate);
    proved.push(Object.values(widths).map(({ exact, upper }) => exact ?? upper?.toFixed(6) ?? "unbounded"));
  }
  assert.equal(proved, [
    ["3", "3", "2", "5/3"],
    ["3", "2", "2", "2"],
    ["2", "1.281699", "1", "1"],
    ["1", "1", "unbounded", "unbounded"],
    ["16/9", "7/5"],
    ["1.366200"],
    ["7/4"],
    ["3/2"],
    ["4/3"],
    ["2", "3/2"],
  ]);
});

test("a claimed value that does not hold is refused", async () => {
  assert.match(await faultAfter(sixCycle, ({ upper }) => set(upper, { value: "1666/1000" })), "proves only 5/3");
  assert.match(await faultAfter(sixCycle, ({ lower }) => set(lower, { value: "1667/1000" })), "every bag below");
  assert.match(await faultAfter(parity, ({ lower }) => set(lower, { value: "5/2" })), "no polymatroid reaches");
  assert.match(await faultAfter(parity, ({ upper }) => set(upper, { value: "-1" })), "not a fraction");
});

test("a multiplier that no longer adds up is refused", async () => {
  let tried = 0;
  for (const [position, { inequalities, statistics, terms }] of lemmasOf(sixCycle.claims[0]).entries()) {
    for (const [field, items] of Object.entries(inequalities ? { inequalities, statistics, terms } : {})) {
      for (const at of items.keys()) {
        const times = field === "terms" ? 1000 : field === "statistics" ? 0 : -1;
        await faultAfter(sixCycle, (claim) => set(lemmasOf(claim)[position][field][at], { times }));
        tried++;
      }
    }
    if (inequalities?.length)
      await faultAfter(sixCycle, (claim) => set(lemmasOf(claim)[position], { inequalities: [] }));
  }
  assert.ok(tried > 10);
});

test("a function that is no polymatroid, or breaks a statistic, is refused", async () => {
  const withValue = (at, value) =>
    faultAfter(parity, ({ lower }) => set(lower.polymatroids[0].values, { [at]: value }));
  assert.match(await withValue(0, "1"), "empty set");
  assert.match(await withValue(7, "1"), "not monotone");
  assert.match(await withValue(1, "1/2"), "not submodular");
  assert.match(await withValue(8, "2"), "a value for each subset");
  const heavier = ({ lower }) => set(lower.polymatroids[0].steps[0], { weight: "2" });
  assert.match(await faultAfter(sixCycle, heavier), "breaks the statistic");
});

test("dropping any branch, or the conclusion, is refused", async () => {
  let tried = 0;
  for (const [position, { branches = [] }] of lemmasOf(sixCycle.claims[0]).entries()) {
    for (const at of branches.keys()) {
      const fault = await faultAfter(sixCycle, (claim) => lemmasOf(claim)[position].branches.splice(at, 1));
      assert.match(fault, "no decomposition");
      tried++;
    }
  }
  assert.ok(tried >= 4);
  assert.match(await faultAfter(sixCycle, (claim) => lemmasOf(claim).pop()), "still assumes");
  assert.match(await faultAfter(sixCycle, ({ upper }) => upper.parts.pop()), "no decomposition");
});

test("a lemma may not rest on itself, nor on a false symmetry", async () => {
  const circular = (claim) => set(lemmasOf(claim).at(-1).branches[0], { lemma: lemmasOf(claim).length - 1 });
  assert.match(await faultAfter(sixCycle, circular), "no earlier lemma");
  const swapped = ({ upper }) => upper.parts[0].symmetries.push(["v1", "v0", "v2", "v3", "v4", "v5"]);
  assert.match(await faultAfter(sixCycle, swapped), "does not keep the edges");
  const uneven = (_, { statistics }) => set(statistics[0], { bound: "1", boundAbove: "2" });
  assert.match(await faultAfter(sixCycle, uneven), "wrong way round");
});

test("the proof of one width does not pass for another's", async () => {
  const fhw = await certificateOf(cycle(4), ["fhw"]);
  assert.match(await faultAfter(fhw, (claim) => set(claim, { width: "subw" })), "only one polymatroid");
  assert.match(await faultAfter(sixCycle, (claim) => set(claim, { width: "fhw" })), "only subw");
  assert.match(await faultAfter(parity, (claim) => set(claim, { width: "agm" })), "sizes alone");
});

test("a proof does not pass for a harder query, and a finite width not for an infinite one", async () => {
  await faultAfter(sixCycle, (_, certificate) => set(certificate, { free: ["v0", "v2", "v4"] }));
  await faultAfter(sixCycle, (_, { comparisons }) => comparisons.push(["v0", "v3"]));
  await faultAfter(sixCycle, (_, { statistics }) => set(statistics[0], { bound: "2" }));
  await faultAfter(sixCycle, (claim) => set(claim, { lower: undefined, upper: undefined, unbounded: ["v0"] }));
});

test("whatever is done to the claims, what verifies is true", async () => {
  const placesIn = (node) =>
    typeof node === "object" ? Object.keys(node).flatMap((key) => [[node, key], ...placesIn(node[key])]) : [];
  const originals = [sixCycle, parity, ...saved];
  const all = ["agm", "polymatroid", "fhw", "subw"];
  const truths = await Promise.all([cycle(6), PARITY].map(async (text) => verify(await certificateOf(text, all))));
  truths.push(...(await Promise.all(saved.map((certificate) => verify(certificate)))));
  const counts = { true: 0, false: 0 };
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.boolean()), { minLength: 1, maxLength: 2 });
  for (const [which, changes] of fc.sample(fc.noBias(fc.tuple(fc.nat(originals.length - 1), edits)), {
    seed: 1,
    numRuns: 800,
  })) {
    const copy = structuredClone(originals[which]);
    for (const [target, source, isRemoval] of changes) {
      const places = placesIn(copy.claims);
      const [node, key] = places[target % places.length] ?? [{}, ""];
      const alike = places.map(([other, at]) => other[at]).filter((value) => typeof value === typeof node[key]);
      if (!isRemoval) node[key] = structuredClone(alike[source % alike.length]);
      else if (Array.isArray(node)) node.splice(Number(key), 1);
      else delete node[key];
    }
    const verdict = await verify(copy);
    counts[verdict.valid]++;
    for (const [name, { lower, upper }] of Object.entries(verdict.widths ?? {})) {
      const truth = truths[which].widths[name];
      if (!truth) continue;
      assert.ok(truth.upper === null ? upper === null : upper !== null && lower <= truth.upper && upper >= truth.lower);
    }
  }
  assert.ok(counts.true > 25 && counts.false > 500, JSON.stringify(counts));
});

test("what is no certificate, or of a later format, is bad input", async () => {
  for (const content of [null, 7, {}, { ...sixCycle, formatVersion: 4 }]) {
    assert.instance(await verify(content).catch((error) => error), InputError);
  }
});

test("a proof is spelt out as text and as LaTeX, where names stay text", async () => {
  assert.match(explain(saved[0]), "subw is at most 5/3.");
  assert.match(explain(saved[0], "latex"), "subw is at most $\\frac{5}{3}$.");
  const odd = await certificateOf("R(a_b, c$\\d), S(c$\\d, e), T(e, a_b).", ["fhw"]);
  assert.match(explain(odd, "latex"), "\\texttt{a\\_b},\\texttt{c\\symbol{36}\\symbol{92}d}");
});

test.run();
