import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  formatNorm,
  formatRule,
  InputError,
  JaguarError,
  parseQuery,
  valueOfCell,
  valueOfText,
  variablesOf,
  withParameters,
} from "#hypergraph";

const EXAMPLE = `% a comment
Q(x, z) :- R(x, y), S(y, z), T(z, "Pa""ris", _, -2e3), U(\`Unit price\`: x, b:-1), x != z.
size(R) <= N^(1/2).  # another
size(T) <= inf.
deg(z | y) <= 2 * sqrt(N) / N^0.25.
y -> z.
N = 1e6`;

test("reads a rule and its statistics", () => {
  const query = parseQuery(EXAMPLE);
  assert.is(
    formatRule(query),
    'Q(x, z) :- R(x, y), S(y, z), T(z, "Pa""ris", _, -2000), U(`Unit price`: x, b: -1), x != z.',
  );
  assert.equal(variablesOf(query), ["x", "y", "z"]);
  assert.equal(
    query.atoms.map((atom) => atom.size),
    [{ factor: 1, exponent: "1/2" }, undefined, { factor: Infinity, exponent: "0" }, undefined],
  );
  assert.equal(
    query.degrees.map((degree) => degree.bound),
    [
      { factor: 2, exponent: "1/4" },
      { factor: 1, exponent: "0" },
    ],
  );
  assert.is(query.N, 1e6);
});

test("reads aggregates, negated atoms, parameters and norms, and writes them back", () => {
  const rule =
    'Q(a, count(*), sum(w), count(distinct c), min(w)) :- E(a, b, w), E(b, c, "07"), L(a, $label), not E(c, a, _).';
  const query = parseQuery(`${rule} norm(3/2, c | b) <= N^(3/4).`);
  assert.is(formatRule(query), rule);
  assert.equal(
    [query.head, query.select.groupBy, query.negations[0].query.head],
    [["a"], [{ kind: "input", input: "a" }], ["c", "a"]],
  );
  assert.equal(query.norms.map(formatNorm), ["norm(1.5, c | b) <= N^(3/4)"]);
});

test("reserves no word", () => {
  const rule = "count(not, count(distinct)) :- not(not, norm), norm(count, distinct), not not(count, _), not < norm.";
  const query = parseQuery(`${rule} not -> norm. norm -> not.`);
  assert.equal([formatRule(query), query.degrees.length], [rule, 2]);
});

for (const [text, message] of [
  ["Q(x) :- R(x), not S(x, y)", /1:19: the variable y stands only after not/],
  ["Q() :- not R(1)", /at least one atom without not/],
  ["Q(median(x)) :- R(x)", /1:3: there is no aggregate median/],
  ["Q(sum(y)) :- R(x)", /1:7: the head variable y is in no atom/],
  ["Q(sum(*)) :- R(x)", /expected a variable/],
  ["Q() :- R(x, y). norm(0.5, y | x) <= N", /the p of a norm/],
  ["Q(x) :- R(x,\n  y S(y)", /q\.cq:2:5: expected "," or "\)", but found "S"/],
  ["Q(x, w) :- R(x)", /q\.cq:1:6: the head variable w is in no atom/],
  ["Q() :- R(x), x < y", /1:18: the compared variable y/],
  ["Q() :- R(x, 'a)", /1:13: this ' is never closed/],
  ["Q() :- R(a: x, y)", /mixes named and positional/],
  ["Q() :- R(x). size(S) <= N", /no relation S/],
  ["Q() :- R(x), S(y). x -> y", /no atom holds all of x, y/],
  ["Q() :- R(x). size(R) <= N + 1", /cannot use "N \+ 1"/],
  ["Q() :- R(x). size(R) <= N^(1/0)", /cannot use/],
  ["Q() :- R(x). size(R) <= import(N)", /cannot use/],
  ["Q() :- R(x). size(R) <= 0", /at least 1/],
  ["Q() :- R(x). P() :- R(x)", /one rule/],
]) {
  test(`refuses ${text}`, () => {
    assert.throws(
      () => parseQuery(text, { file: "q.cq" }),
      (error) => error instanceof InputError && message.test(error.message),
    );
  });
}

test("damaged rules give only our own errors", () => {
  const edit = fc.tuple(fc.nat(EXAMPLE.length), fc.nat(4), fc.constantFrom("", ..."()^*/-,.:|0N\"`'\n_é", "1e999"));
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
    const text = edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), EXAMPLE);
    try {
      return parseQuery(text).atoms.length > 0;
    } catch (error) {
      return error instanceof JaguarError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("each value has one form", () => {
  for (const [text, value] of [
    ["7", 7],
    ["7.00", 7],
    ["-0.0", 0],
    ["0.5e1", 5],
    ["1e-7", 1e-7],
    ["007", "007"],
    ["12E3", "12E3"],
    ["9007199254740991", 9007199254740991],
    ["9007199254740992", 9007199254740992n],
    ["9007199254740993.0", 9007199254740993n],
    ["0.1000000000000000000001", "0.1000000000000000000001"],
    ["1e-999", "1e-999"],
  ]) {
    assert.is(valueOfText(text), value, text);
  }
  assert.equal([7n, 2 ** 53, true, Number.NaN, undefined].map(valueOfCell), [7, 2n ** 53n, "true", null, null]);
});

test("an exponent may be linear in parameters, and nothing else in a bound may hold one", () => {
  const read = (bound) => parseQuery(`Q() :- R(x). size(R) <= ${bound}.`);
  const at = (bound) => withParameters(read(bound), { t: "1/3" }).atoms[0].size;
  const bounds = ["N^$t", "N^(1 - $t)", "N^(2 * $t)", "N^(2$t + 1/2)", "N / N^$t", "sqrt(N^$t)", "5 N^((1 + $t) / 2)"];
  assert.equal(
    bounds.map((bound) => at(bound).exponent),
    ["1/3", "2/3", "2/3", "7/6", "2/3", "1/6", "2/3"],
  );
  assert.equal(withParameters(read("N^$t"), { t: 0.25 }).atoms[0].size, { factor: 1, exponent: "1/4" });
  for (const bound of ["$t", "$t * N", "2^$t", "(2 N)^$t"])
    assert.throws(() => read(bound), /only in the exponent of N/);
  for (const bound of ["N^($t * $t)", "N^(1 / $t)", "N^$t^2"]) assert.throws(() => read(bound), /cannot use/);
  assert.throws(() => withParameters(read("N^$t"), { t: "half" }), /a number such as 1\/3/);
});

test("the heads of a disjunctive rule hold variables of the body, and no aggregates", () => {
  const { head, heads } = parseQuery("A(x, y) | B(z, y) | C() :- R(x, y), S(y, z).");
  assert.equal(
    [head, heads.map(({ name, variables }) => name + variables)],
    [
      ["x", "y", "z"],
      ["Ax,y", "Bz,y", "C"],
    ],
  );
  assert.throws(() => parseQuery("A(x) | B(u) :- R(x)."), /column 10: the head variable u/);
  assert.throws(() => parseQuery("A(x) | B(count(*)) :- R(x)."), /variables alone/);
  assert.throws(() => parseQuery("A(x) | :- R(x)."), /another head/);
});

test("a bound has the usual precedence, and a product may leave out its sign", () => {
  const read = (text) => Object.values(parseQuery(`Q() :- R(a). size(R) <= ${text}.`).atoms[0].size);
  const bounds = ["1/2 N", "N^1/2", "N^2 / 2 N", "3 sqrt(N)", "(1 + 2) * N^(1 - 1/4)", "N^3 * N^-0.5"];
  assert.throws(() => read("N + 1"), /cannot use/);
  assert.equal(bounds.map(read), [
    [0.5, "1"],
    [0.5, "1"],
    [0.5, "1"],
    [3, "1/2"],
    [3, "3/4"],
    [1, "5/2"],
  ]);
});

test.run();
