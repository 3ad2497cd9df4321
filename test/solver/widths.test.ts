import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import {
  faultOfDecomposition,
  finishNow,
  hypergraphOf,
  InputError,
  LimitError,
  PrimalGraph,
  parseQuery,
  sizeOf,
  smallBags,
} from "#hypergraph";
import { bestDecomposition, certify, WIDTH_NAMES, widths } from "#solver";
import { cycle } from "./queries.js";

const exactly = async (text, only = WIDTH_NAMES) => {
  const found = await widths(parseQuery(text), { only });
  return Object.fromEntries(only.map((name) => [name, found[name].exact]));
};
const failureOf = (promise) => promise.then(assert.unreachable, (error) => error);

/** An n by n grid. Its treewidth is n. */
function grid(n) {
  const cells = Array.from({ length: n * n }, (_, cell) => cell);
  const across = cells.filter((cell) => cell % n > 0).map((cell) => `E(v${cell - 1}, v${cell})`);
  const down = cells.slice(n).map((cell) => `E(v${cell - n}, v${cell})`);
  return parseQuery(`Q() :- ${[...across, ...down].join(", ")}.`);
}

test("the full 4-cycle has its known widths", async () => {
  assert.equal(await exactly(cycle(4, "v0, v1, v2, v3")), {
    agm: "2",
    polymatroid: "2",
    tw: "2",
    ghw: "2",
    fhw: "2",
    subw: "3/2",
    "sharp-subw": "3/2",
  });
});

test("cycles have the exponent of Alon, Yuster and Zwick, and a certificate of it", async () => {
  for (let length = 3; length <= 12; length++) {
    const half = Math.ceil(length / 2);
    const { certificate } = await certify(parseQuery(cycle(length)), { only: ["subw"] });
    assert.is((await verify(certificate)).widths.subw.exact, `${2 * half - 1}/${half}`);
  }
});

test("a head that is not connex costs more", async () => {
  assert.equal(await exactly("Q(a, b) :- R(a, b), S(b, c).", ["subw"]), { subw: "1" });
  assert.equal(await exactly("Q(a, c) :- R(a, b), S(b, c).", ["subw"]), { subw: "2" });
});

test("a variable without a size makes the widths unbounded, and that is certified", async () => {
  const { widths: found, certificate } = await certify(parseQuery("Q(a) :- R(a), S(a, b). size(S) <= inf."));
  assert.equal([found.subw.upper, found.fhw.upper, found.agm.exact, found.tw.exact], [null, null, "1", "1"]);
  assert.is((await verify(certificate)).widths.subw.upper, null);
});

test("an irrational width is enclosed tightly and is not called exact", async () => {
  const query = parseQuery("Q(a, b, c) :- R(a, b), S(b, c). deg(c | b) <= 7. N = 1000.");
  const { lower, upper, exact } = (await widths(query)).polymatroid;
  const truth = 1 + Math.log(7) / Math.log(1000);
  assert.ok(lower <= truth && truth <= upper && upper - lower < 1e-9);
  assert.is(exact, null);
});

test("an irrational width that no sum of steps reaches is enclosed tightly too", async () => {
  const parity = "Q() :- R(x), S(y), T(z), U(x, y, z). size(U) <= inf. x, y -> z. y, z -> x. z, x -> y.";
  const boat = "Q() :- R(s, a), R(a, b), R(b, t), R(s, c), R(c, d), R(d, t), R(s, e), R(e, f), R(f, t).";
  for (const text of [`${parity} size(R) <= 70. size(S) <= 70. size(T) <= 70.`, `${boat} size(R) <= 70.`]) {
    const { certificate } = await certify(parseQuery(`${text} N = 1000.`), { only: ["subw"] });
    const { lower, upper } = (await verify(certificate)).widths.subw;
    const truth = (2 * Math.log(70)) / Math.log(1000);
    assert.ok(lower <= truth && truth <= upper && upper - lower < 1e-7, `${lower} to ${upper}`);
  }
  const uneven = `Q() :- R0(a, b, k), R1(b, c), R2(c, d), R3(d, e), R4(e, f), R5(f, g), R6(g, h, k), R7(h, i), R8(i, j, e),
    R9(j, a), R10(k, i), R11(h, e), R12(g, b). size(R8) <= 901. size(R5) <= 70. N = 1000.`;
  const { subw } = (await verify((await certify(parseQuery(uneven), { only: ["subw"] })).certificate)).widths;
  assert.ok(subw.upper - subw.lower < 1e-7);
});

test("a plain number that is a power of N stays exact", async () => {
  const text = "Q(a, b, c) :- R(a, b), S(b, c). deg(c | b) <= 10. N = 1000.";
  assert.equal(await exactly(text, ["polymatroid"]), { polymatroid: "4/3" });
});

test("a width with a denominator in the millions is exact", async () => {
  // Atom i holds variable j where a fixed stream of bits says so: the cover's determinant is large.
  let state = 4;
  const bit = () => {
    state = (state * 48271) % 2147483647;
    return state % 5 < 2;
  };
  const variables = Array.from({ length: 50 }, (_, at) => `v${at}`);
  const atoms = Array.from({ length: 110 }, (_, at) => `R${at}(${variables.filter(bit).join(", ")})`);
  const { certificate } = await certify(parseQuery(`Q(${variables}) :- ${atoms.join(", ")}.`), { only: ["agm"] });
  const { exact } = (await verify(certificate)).widths.agm;
  assert.ok(Number(exact.split("/")[1]) > 1e6, exact);
});

test("variables beyond 32 and 64 bits are told apart", async () => {
  const padding = (atom) => Array.from({ length: 40 }, (_, at) => `p${atom}_${at}`).join(", ");
  const text = `Q() :- ${[0, 1, 2, 3, 4].map((at) => `R${at}(${padding(at)}, v${at}, v${(at + 1) % 5})`).join(", ")}.`;
  assert.equal(await exactly(text, ["subw", "fhw", "tw"]), { subw: "5/3", fhw: "2", tw: "41" });
});

test("a piece too large for the subw search gets sound bounds", async () => {
  const { subw } = await widths(parseQuery(cycle(34)), { only: ["subw"] });
  assert.ok(subw.lower >= 1 && subw.lower <= 2 - 1 / 17 && subw.upper === 2);
  assert.is(subw.exact, null);
});

test("progress only narrows, and what is left at an abort is certified", async () => {
  const controller = new AbortController();
  const seen = [];
  const onProgress = ({ width }) => seen.push(width) && width.lower > 1.5 && controller.abort();
  const found = await certify(parseQuery(cycle(16)), { only: ["subw"], signal: controller.signal, onProgress });
  assert.ok(seen.length > 1);
  for (const [at, { lower, upper }] of seen.slice(1).entries())
    assert.ok(lower >= seen[at].lower && upper <= seen[at].upper);
  assert.ok(found.widths.subw.lower <= 15 / 8 && found.widths.subw.upper > 15 / 8);
  assert.equal(await verify(found.certificate), { valid: true, widths: found.widths });
});

test("with no time at all, the bounds still hold and are not called unbounded", async () => {
  const { widths: found, certificate } = await certify(parseQuery(cycle(5)), { timeout: 0 });
  for (const { lower, upper, exact } of [found.subw, (await verify(certificate)).widths.subw]) {
    assert.ok(lower <= 5 / 3 && upper >= 5 / 3 && exact === null);
  }
});

test("a large grid gets an interval around its treewidth", async () => {
  const { tw } = await widths(grid(12), { only: ["tw"], timeout: 0.3 });
  assert.ok(tw.lower <= 12 && tw.upper >= 12);
});

test("treewidth equals the best of all elimination orders", async () => {
  const edges = fc.array(fc.uniqueArray(fc.nat(10), { minLength: 2, maxLength: 2 }), { minLength: 18, maxLength: 34 });
  for (const pairs of fc.sample(fc.noBias(edges), { seed: 1, numRuns: 40 })) {
    const masks = pairs.map(([one, other]) => (1 << one) | (1 << other));
    const reach = (set, gone) => {
      const near = masks.reduce((union, edge) => (edge & set ? union | edge : union), set);
      return (near & gone) === set ? near & ~gone : reach(near & gone, gone);
    };
    const best = [0];
    for (let gone = 1; gone < 2 ** 11; gone++) {
      best[gone] = Infinity;
      for (let last = 1; last <= gone; last *= 2) {
        if (gone & last && best[gone ^ last] < best[gone])
          best[gone] = Math.min(best[gone], Math.max(best[gone ^ last], sizeOf(BigInt(reach(last, gone)))));
      }
    }
    const graph = PrimalGraph.of(BigInt(masks.reduce((union, edge) => union | edge)), masks.map(BigInt));
    const query = parseQuery(`Q() :- ${pairs.map(([one, other]) => `E(v${one}, v${other})`)}.`);
    assert.is((await widths(query, { only: ["tw"] })).tw.exact, String(best.at(-1)));
    if (graph.componentsWithout(0n).length > 1) continue;
    assert.equal(
      [0, 1].map((more) => finishNow(smallBags(graph, best.at(-1) + more)) !== undefined),
      [false, true],
    );
  }
});

test("the best decomposition is valid and has the width that it claims", async () => {
  const { decomposition, width } = await bestDecomposition(grid(7), "tw");
  assert.is(faultOfDecomposition(hypergraphOf(grid(7)), decomposition), undefined);
  assert.equal([width.exact, Math.max(...decomposition.bags.map(sizeOf))], ["7", 8]);
});

test("bad options and oversized queries get typed errors", async () => {
  const query = parseQuery(cycle(4));
  assert.instance(await failureOf(widths(query, { only: ["hw"] })), InputError);
  assert.instance(await failureOf(widths(query, { timeout: -1 })), InputError);
  assert.match((await failureOf(widths(parseQuery("Q() :- R(a, b). deg(b | a) <= 4.")))).message, "N must be known");
  assert.instance(await failureOf(widths(parseQuery(cycle(2001)))), LimitError);
});

test.run();
