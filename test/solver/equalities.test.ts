import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify } from "#checker";
import { allDecompositions, parseQuery } from "#hypergraph";
import { ALL_WIDTH_NAMES, certify, decompose, generate, WIDTH_NAMES, widths } from "#solver";
import { forEach, queryOf, shapes } from "./queries.js";

const variable = (name) => ({ kind: "variable", name });
const subwOf = async (query) => (await widths(query, { only: ["subw"] })).subw.exact;

/** Each later use of a variable gets a name of its own, and is compared with the use before it. */
function withEqualities(query) {
  const [latest, comparisons] = [new Map(), [...query.comparisons]];
  const atoms = query.atoms.map((atom, at) => ({
    ...atom,
    terms: atom.terms.map(({ name }) => {
      const [earlier, own] = [latest.get(name), variable(latest.has(name) ? `${name}_${at}` : name)];
      if (earlier) comparisons.push({ left: at % 2 ? own : earlier, operator: "=", right: at % 2 ? earlier : own });
      latest.set(name, own);
      return own;
    }),
  }));
  return {
    ...query,
    atoms,
    comparisons: comparisons.toReversed(),
    head: query.head.map((name) => latest.get(name).name),
  };
}

test("writing a shared variable as an equality changes no width", async () => {
  for (const [statistics, only] of [
    ["none", ALL_WIDTH_NAMES],
    ["rational", WIDTH_NAMES],
  ]) {
    await forEach(shapes(3, 5, statistics), 1, 15, async (shape) => {
      const query = withEqualities(queryOf(shape));
      const { widths: found, certificate } = await certify(query, { only, omega: 2 });
      assert.equal(found, await widths(queryOf(shape), { only, omega: 2 }));
      assert.is((await verify(certificate, { query })).fault, undefined);
    });
  }
});

test("a variable that equals a constant is that constant", async () => {
  const written = parseQuery("Q(a, b) :- R(a, b), S(b, c), T(c, d), d = a, 7 = d.");
  assert.equal(await widths(written), await widths(parseQuery("Q(b) :- R(7, b), S(b, c), T(c, 7).")));
});

test("bags call equal variables by the name in the head, and else by the first", async () => {
  const query = parseQuery("Q(c) :- R(a, b), S(c, d), T(e, f), b = c, e = d.");
  const listed = [];
  for await (const { bags } of allDecompositions(query)) listed.push(bags);
  assert.equal(listed, [[["c"], ["a", "c"], ["c", "d"], ["d", "f"]]]);
  assert.equal((await decompose(query)).bags.toSorted(), listed[0].toSorted());
});

test("a generated database meets the equalities", async () => {
  const query = parseQuery("Q() :- R(a, b), S(c, d), T(e, f, g), b = c, d = e, f = a, g = 5.");
  const { relations, forced } = await generate(query, { size: 100 });
  const [[a, b], [c, d], [e, f, g]] = relations.map(({ columns }) => columns.map((column) => new Set(column)));
  assert.equal([forced, b, d, f, g], [1.5, c, e, a, new Set([5])]);
});

test("a predicate and a negation are edges without a size", async () => {
  const path = parseQuery("Q() :- R(a, b), S(b, c).");
  const operands = ["a", "c"].map((input) => ({ kind: "input", input }));
  assert.is(await subwOf({ ...path, predicates: [{ kind: "call", name: "or", operands }] }), "2");
  assert.is(await subwOf(parseQuery("Q() :- R(a, b), S(b, c), not T(a, c).")), "2");
  assert.is(await subwOf(parseQuery("Q() :- R(a, b), S(b, c), U(d), not T(a, d), d = b.")), "1");
});

test.run();
