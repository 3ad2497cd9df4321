import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { fraction, InputError, parseFraction, parseQuery } from "#hypergraph";
import { certify, remarksOn, widths } from "#solver";
import { shared, withShared } from "../support/shared.js";
import { byDefinition } from "./definition.js";
import { cycle, forEach, queryOf, shapes, theta } from "./queries.js";
import { certificateOf, faultAfter, set } from "./tampering.js";

const omegaWidth = async (query, omega) => (await widths(query, { only: ["omega-subw"], omega }))["omega-subw"];
const plain = (shape) => queryOf({ ...shape, head: [], compared: [] });

function clique(count) {
  const pairs = Array.from({ length: count }, (_, one) =>
    Array.from({ length: one }, (_, other) => `E(v${one}, v${other})`),
  );
  return `Q() :- ${pairs.flat().join(", ")}.`;
}

test("emb equals its definition", async () => {
  await forEach(shapes(4, 5, "none"), 1, 12, async (shape) => {
    const { emb } = await widths(plain(shape), { only: ["emb"] });
    assert.ok(emb.exact && Math.abs(emb.upper - byDefinition(plain(shape), "emb")) < 1e-7);
  });
});

test("emb is at most subw, whatever the head and the sizes, and is certified", async () => {
  let below = 0;
  for (const statistics of ["rational", "measured"]) {
    await forEach(shapes(5, 7, statistics), 2, 15, async (shape) => {
      const query = queryOf({ ...shape, compared: [], degrees: [] });
      const { widths: found, certificate } = await certify(query, { only: ["subw", "emb"] });
      assert.equal(await verify(certificate, { query }), { valid: true, widths: found });
      const [emb, subw] = [found.emb, found.subw].map(({ upper }) => upper ?? Infinity);
      assert.ok(emb <= subw + 1e-7 && (emb === Infinity || emb - found.emb.lower < 1e-7));
      if (emb < subw - 1e-6) below++;
    });
  }
  assert.ok(below >= 3, `${below}`);
});

test("omega-subw has the published closed forms, for any rational omega", async () => {
  for (const text of ["2", "7/3", "2.371552", "14/5"]) {
    const omega = text.includes(".") ? fraction(2371552, 1e6) : parseFraction(text);
    const capped = omega.lt(fraction(5, 2)) ? omega : fraction(5, 2);
    for (const [query, width] of [
      [cycle(3), omega.mul(2).div(omega.add(1))],
      [cycle(4), fraction(2).sub(fraction(3).div(capped.mul(2).add(1)))],
      [clique(4), omega.add(1).div(2)],
      [clique(5), omega.div(2).add(1)],
      ["Q() :- R(a, b, k), S(b, c), T(c, a), U(c, d), V(d, e).", omega.mul(2).div(omega.add(1))],
    ]) {
      assert.is((await omegaWidth(parseQuery(query), text)).exact, width.toFraction(), `${query} at ${text}`);
    }
  }
});

test("omega-subw grows with omega, and is subw at 3", async () => {
  let strict = 0;
  for (const statistics of ["none", "rational", "measured"]) {
    await forEach(shapes(3, 5, statistics), 3, 7, async (shape) => {
      const query = plain({ ...shape, lines: shape.lines.filter((line) => !line.includes("inf")) });
      const found = [];
      for (const omega of [2, "12/5", 2.9, 3]) found.push(await omegaWidth(query, omega));
      assert.ok(
        found.every(({ lower, upper }, at) => upper - lower < 1e-7 && lower <= (found[at + 1]?.upper ?? Infinity)),
      );
      assert.ok(Math.abs(found[3].upper - (await widths(query, { only: ["subw"] })).subw.upper) < 1e-7);
      if (found[0].upper < found[3].lower) strict++;
    });
  }
  assert.ok(strict >= 5, `${strict}`);
});

withShared(test)("the listed values of emb and omega-subw are exact", async () => {
  for (const { name, query, emb, "omega-subw": byOmega = {} } of JSON.parse(
    readFileSync(shared("data/widths-other.json"), "utf8"),
  )) {
    assert.is((await verify(await certificateOf(query, ["emb"]))).widths.emb.exact, emb, name);
    for (const [omega, width] of Object.entries(byOmega))
      assert.is((await omegaWidth(parseQuery(query), omega)).exact, width, name);
  }
});

test("a width that does not apply says why, and omega is checked", async () => {
  const only = ["emb", "omega-subw"];
  const reasonsFor = async (text) =>
    Object.values(await widths(parseQuery(text), { only })).map((each) => each.inapplicable ?? "applies");
  assert.match((await reasonsFor(cycle(3, "v0"))).join(), /^applies,.*Boolean/);
  assert.match((await reasonsFor(`${cycle(3)} v0 -> v1.`)).join(), /sizes alone.*,applies$/);
  assert.match((await reasonsFor("Q() :- R(a, b), S(b, c), a < c.")).join(), /condition.*condition/);
  for (const omega of [1.9, "3.1", "5/0", "fast", ""]) {
    assert.instance(await omegaWidth(parseQuery(cycle(3)), omega).catch((error) => error), InputError);
  }
});

test("emb = subw is remarked on, with a proviso for a self-join", async () => {
  const remarkFor = async (text) =>
    remarksOn(parseQuery(text), await widths(parseQuery(text), { only: ["subw", "emb"] })).join();
  assert.match(await remarkFor(cycle(5)), "no combinatorial algorithm has a better exponent on this query.");
  assert.match(await remarkFor(clique(3)), "relations all different");
  assert.is(await remarkFor(theta(3, 3, 3)), "");
});

test("a tampered certificate of emb is refused", async () => {
  const boat = await certificateOf(theta(3, 3, 3), ["emb"]);
  const stepsIn = ({ lower }) => lower.polymatroids[0].steps;
  const casesIn = ({ upper }) => upper.parts[0].embeddings;
  const leafIn = (proof) => (proof.cases ? leafIn(proof.cases[0].proof) : proof);
  const weightless = (...sets) => sets.map((variables) => ({ variables, weight: "0" }));
  for (const [change, fault] of [
    [({ lower }) => set(lower, { value: "2" }), "weigh less"],
    [(claim) => set(stepsIn(claim)[0], { weight: "1" }), "breaks the statistic"],
    [(claim) => stepsIn(claim).unshift(...weightless(["s", "t"])), "not connected"],
    [(claim) => stepsIn(claim).unshift(...weightless(["s"], ["t"])), "does not touch"],
    [({ upper }) => set(upper, { value: "15/8" }), "proves only"],
    [(claim) => casesIn(claim).cases.pop(), "has no case"],
    [
      (claim) =>
        set(casesIn(claim).cases[0], { side: [...casesIn(claim).cases[0].side, casesIn(claim).separator.pop()] }),
      "does not cut off",
    ],
    [(claim) => set(leafIn(casesIn(claim)), { count: 1000 }), "too seldom"],
    [(claim) => set(claim, { width: "subw" }), "still assumes"],
    [(_, { comparisons }) => comparisons.push(["s", "t"]), "only for atoms"],
    [(_, whole) => set(whole, { formatVersion: 1 }), "format 1"],
  ]) {
    assert.match(await faultAfter(boat, change), fault);
  }
});

test("P(9,2,2) separates #subw from subw, and the proof of one does not pass for the other", async () => {
  const both = await certificateOf(theta(9, 2, 2), ["subw", "sharp-subw"]);
  const { widths: proved } = await verify(both);
  assert.equal([proved.subw.exact, proved["sharp-subw"].exact], ["15/8", "17/9"]);

  const [subw, sharp] = both.claims.map((claim) => ({ ...both, claims: [claim] }));
  assert.match(await faultAfter(sharp, (claim) => set(claim, { width: "subw" })), "not submodular");
  assert.match(await faultAfter(subw, (claim) => set(claim, { width: "sharp-subw" })), "outside every atom");
  assert.match(await faultAfter(sharp, ({ lower }) => set(lower.polymatroids[0].values, { 1: "0" })), "not submodular");
});

test("#subw that is no larger than subw leaves a certificate in format 1", async () => {
  assert.is((await certificateOf(cycle(4), ["subw", "sharp-subw"])).formatVersion, 1);
});

test.run();
