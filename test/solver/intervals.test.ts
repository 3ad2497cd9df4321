// A search may be stopped at any moment, so every interval that it passes through must hold the true width.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fraction, parseQuery } from "#hypergraph";
import { WIDTH_NAMES, widths } from "#solver";
import { ProvedInterval } from "../../packages/solver/src/proof/proved-interval.js";
import { byDefinition } from "./definition.js";
import { forEach, queryOf, shapes } from "./queries.js";

/** Gives how many intervals were reported. `truthOf` may use the final ones. */
async function watch(query, options, truthOf) {
  const reported = [];
  const final = await widths(query, { ...options, onProgress: (progress) => reported.push(progress) });
  for (const { name, width } of reported.filter(({ width }) => !width.inapplicable)) {
    const truth = truthOf(name, final[name]);
    const holds = width.lower <= truth + 1e-7 && truth - 1e-7 <= (width.upper ?? Infinity);
    assert.ok(holds, `${name} is ${truth}, and was reported as ${width.lower} to ${width.upper}`);
  }
  return reported.length;
}

// Ears that hold every variable of a cyclic core are finished before it is.
const withEars = (shape) => ({ ...shape, atoms: shape.atoms.map((atom, at) => [...atom, 10 + at]) });

test("every reported interval holds the width that the definition gives", async () => {
  let reported = 0;
  await forEach(shapes(4, 5, "none"), 11, 15, async (shape) => {
    const only = WIDTH_NAMES.filter((name) => name !== "tw");
    const truths = Object.fromEntries(only.map((name) => [name, byDefinition(queryOf(shape), name)]));
    for (const each of [shape, withEars(shape)])
      reported += await watch(queryOf(each), { only }, (name) => truths[name]);
  });
  assert.ok(reported > 300, `${reported}`);
});

test("in larger searches every interval holds the last one, also under degrees", async () => {
  for (const statistics of ["none", "rational"]) {
    await forEach(shapes(5, 7, statistics), 12, 10, async (shape) => {
      const [query, only] = [queryOf(withEars({ ...shape, head: [] })), [...WIDTH_NAMES, "emb"]];
      for (const end of ["lower", "upper"])
        await watch(query, { only }, (_, final) => (final.upper === null ? Infinity : final[end]));
    });
  }
});

test("columns that join nothing leave a triangle's omega-subw as it is", async () => {
  const query = parseQuery("Q() :- R(a, b, x), S(b, c, y), T(c, a).");
  for (const omega of [2, 2.5, 3]) {
    assert.ok(await watch(query, { only: ["omega-subw"], omega }, () => (2 * omega) / (omega + 1)));
  }
});

test("ends that cross are an error", () => {
  const interval = new ProvedInterval(() => [1n], fraction(5));
  interval.raise({ value: fraction(2), within: 1n, witnesses: [] });
  assert.throws(() => interval.cap(1n, [{ bag: 1n, value: fraction(1) }]), /at least 2 and at most 1/);
});

test.run();
