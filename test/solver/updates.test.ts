import { readFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { parseQuery } from "#hypergraph";
import { certify, explain, widths } from "#solver";
import { shared, withShared } from "../support/shared.js";
import { cycle } from "./queries.js";
import { certificateOf, faultAfter, set } from "./tampering.js";

const only = ["dynamic-fhw", "dynamic-subw"];
const SQUARE = cycle(4, "v0, v1, v2, v3");
const full = (atoms, lines = "") =>
  `Q(${[...new Set(atoms.flat())]}) :- ${atoms.map((atom, at) => `R${at}(${atom})`)}. ${lines}`;
const path = (length) => full(Array.from({ length }, (_, at) => [`v${at}`, `v${at + 1}`]));
const ordersOf = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((first, at) => ordersOf(items.toSpliced(at, 1)).map((rest) => [first, ...rest]));

async function verified(text) {
  const query = parseQuery(text);
  const { widths: found, certificate } = await certify(query, { only });
  assert.equal(await verify(JSON.parse(JSON.stringify(certificate)), { query }), { valid: true, widths: found }, text);
  return only.map((name) => found[name].exact);
}

test("each is the largest width over all orders, each written out as a query of its own", async () => {
  const atom = fc.uniqueArray(fc.constantFrom("a", "b", "c", "z1"), { minLength: 1, maxLength: 3 });
  const size = fc.constantFrom("N", "N", "N^(1/2)", "N^(3/2)");
  const seen = new Set();
  for (const [atoms, first, second] of fc.sample(
    fc.noBias(fc.tuple(fc.array(atom, { minLength: 3, maxLength: 4 }), size, size)),
    { seed: 1, numRuns: 10 },
  )) {
    const sizes = `size(R0) <= ${first}. size(R1) <= ${second}.`;
    const each = [];
    for (const order of ordersOf([...atoms.keys()])) {
      const body = order.map(
        (at, place) => `R${at}(${[...atoms[at], ...order.slice(0, place + 1).map((_, i) => `time${i}`)]})`,
      );
      each.push(await widths(parseQuery(`Q() :- ${body}. ${sizes}`), { only: ["fhw", "subw"] }));
    }
    const most = ["fhw", "subw"].map((name) => each.toSorted((a, b) => b[name].upper - a[name].upper)[0][name].exact);
    assert.equal(await verified(full(atoms, sizes)), most, full(atoms, sizes));
    seen.add(String(most));
  }
  assert.ok(seen.size >= 3);
});

withShared(test)("the listed queries get their widths", async () => {
  const listed = JSON.parse(readFileSync(shared("data/widths-rules.json"), "utf8")).filter((entry) => entry[only[0]]);
  assert.ok(listed.length >= 7);
  for (const entry of listed)
    assert.equal(
      await verified(entry.query),
      only.map((name) => entry[name]),
      entry.query,
    );
});

test("a star of any length takes one order, and a long path none but its worst", async () => {
  const star = full(Array.from({ length: 12 }, (_, at) => ["hub", `v${at}`]));
  assert.equal(await verified(star), ["1", "1"]);
  assert.is((await certificateOf(star, ["dynamic-fhw"])).claims[0].upper.orders.length, 1);
  const certificate = await certificateOf(path(9), ["dynamic-fhw"]);
  assert.equal(
    [(await verify(certificate)).widths["dynamic-fhw"].exact, certificate.claims[0].upper.orders],
    ["2", undefined],
  );
  assert.match(explain(certificate), "enough that fhw is at most 1");
  assert.match(await faultAfter(certificate, (claim) => set(claim.upper, { value: "3/2" })), "proves only 1");
});

test("every interval on the way holds the width, and a stopped search has a certificate", async () => {
  const [query, reported] = [parseQuery(SQUARE), []];
  await widths(query, { only: ["dynamic-subw"], onProgress: ({ width }) => reported.push(width) });
  const { certificate } = await certify(query, { only: ["dynamic-subw"], signal: AbortSignal.abort() });
  reported.push((await verify(certificate)).widths["dynamic-subw"]);
  assert.ok(reported.length > 3 && reported.every(({ lower, upper }) => lower <= 5 / 3 && 5 / 3 <= upper));
});

test("they say why they do not apply", async () => {
  for (const [text, reason] of [
    [cycle(4), "full queries"],
    [`${SQUARE} v0 -> v1.`, "sizes alone"],
    [SQUARE.replace(/\.$/, ", v0 < v2."), "a condition"],
    [`${SQUARE} size(R0) <= inf.`, "inf"],
  ])
    for (const { inapplicable } of Object.values(await widths(parseQuery(text), { only })))
      assert.match(inapplicable, reason);
});

test("a tampered certificate is refused", async () => {
  const certificate = await certificateOf(SQUARE, ["dynamic-subw"]);
  assert.equal([certificate.formatVersion, certificate.claims[0].upper.orders.length], [3, 2]);
  for (const [change, fault] of [
    [(claim) => claim.upper.orders.pop(), "no proof for the order"],
    [({ upper: { orders } }) => set(orders, { 1: orders[0] }), "no proof for the order"],
    [({ upper: { orders } }) => set(orders[0], { order: orders[1].order }), "order 0"],
    [(claim) => set(claim.upper, { value: "3/2" }), "proves only"],
    [(claim) => set(claim.upper, { orders: undefined }), "no decomposition"],
    [(claim) => set(claim.lower, { value: "7/4" }), "every bag below"],
    [(claim) => set(claim.lower, { order: [0, 0, 1, 2] }), "each atom with variables once"],
    [(claim) => set(claim.lower, { order: undefined }), "unknown"],
    [(claim) => claim.lower.polymatroids.push(claim.lower.polymatroids[0]), "only one polymatroid"],
    [(claim) => set(claim.added, { 0: "v0" }), "listed twice"],
    [(claim) => claim.added.pop(), "one variable for each atom"],
    [(claim) => set(claim, { width: "dynamic-fhw" }), "only subw may choose"],
    [(_, whole) => set(whole, { formatVersion: 2 }), "format 2 cannot claim"],
    [(_, whole) => set(whole, { free: [] }), "every variable is in the head"],
    [(_, whole) => whole.statistics.pop(), "one size for each atom"],
  ])
    assert.match(await faultAfter(certificate, change), fault);
});

test.run();
