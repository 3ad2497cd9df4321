// Seeded rules over tables that are large enough for every kind of loop, and their results by backtracking.
import { randomSource, range } from "./random-cases.js";

// `E` is a dense graph with hubs, `W` has a third column, `U` is unary, and `I` and `J` hold intervals with a key.
const SHAPES = [
  "E(a,b) E(b,c) E(a,c)",
  "E(a,b) E(b,c) E(c,d) E(d,a)",
  "E(a,b) E(b,c) E(c,d) E(d,e) E(e,a)",
  "E(a,b) E(a,c) E(b,c) E(b,d) E(c,d)",
  "E(a,b) E(a,c) E(a,d) E(b,c) E(b,d) E(c,d)",
  "E(a,b) E(a,c) E(a,d) E(a,e) E(b,c) E(b,d) E(b,e) E(c,d) E(c,e) E(d,e)",
  "E(a,b) E(a,c) E(a,d) E(a,e) E(b,c) E(c,d) E(d,e) E(e,b)",
  "E(a,b) E(b,c) E(c,a) E(d,e) E(e,f) E(f,d) E(a,d) E(b,e) E(c,f)",
  "E(a,b) E(a,c) E(a,d) E(b,e) E(c,e) E(d,e)",
  "W(a,b,v) E(b,c) W(c,a,w)",
  "W(a,b,v) W(b,c,w) E(c,d) E(d,a)",
  "W(a,b,v) E(b,c) E(c,a) E(c,d) U(d)",
  "E(a,b) E(b,c) U(d)",
  "E(a,b) E(a,c) E(a,d) U(a)",
  "I(_,a,b) J(_,c,d) a<d c<b",
  "I(k,a,b) J(k,c,d) a<=d c<=b",
  "I(k,a,b) J(l,c,d) a<c c<=b",
  "I(k,a,b) J(l,c,d) a<c d<b",
  "I(k,a,_) J(l,c,_) a>=c",
];
const OPERATORS = {
  "!=": (a, b) => a !== b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
};

function tablesOf({ random, below }, atoms) {
  const vertices = atoms < 4 ? 90 : 40;
  // Ids follow first appearance, so scrambled values tell them from ranks.
  const vertex = () => (Math.floor(vertices * random() ** 2) * 37) % 101;
  const intervals = () =>
    range(180)
      .map(() => [below(3), below(300)])
      .map(([key, start]) => [key, start, start + below(random() < 0.05 ? 200 : 12)]);
  return {
    E: range(atoms < 4 ? 500 : atoms === 5 ? 130 : 200).map(() => [vertex(), vertex()]),
    W: range(160).map(() => [vertex(), vertex(), below(4)]),
    U: range(6).map(() => [vertex()]),
    I: intervals(),
    J: intervals(),
  };
}

/** Calls `visit` with each distinct assignment of the named variables. */
function forEachAssignment(atoms, tables, visit) {
  const known = new Set();
  const levels = atoms.map(({ relation, terms }) => {
    const given = terms.filter((term) => known.has(term));
    const rowsOf = new Map();
    for (const row of tables[relation]) {
      const key = String(given.map((term) => row[terms.indexOf(term)]));
      rowsOf.set(key, (rowsOf.get(key) ?? new Map()).set(String(row.filter((_, at) => terms[at] !== "_")), row));
    }
    for (const term of terms) if (term !== "_") known.add(term);
    return { terms, given, rowsOf };
  });
  const values = {};
  const descend = (depth) => {
    if (depth === levels.length) return visit(values);
    const { terms, given, rowsOf } = levels[depth];
    for (const row of rowsOf.get(String(given.map((term) => values[term])))?.values() ?? []) {
      for (let at = 0; at < terms.length; at++) values[terms[at]] = row[at];
      descend(depth + 1);
    }
  };
  descend(0);
}

/** A rule as text, its tables, and its rows as sorted lines. Every third has aggregates in its head. */
export function leafCase(seed) {
  const source = randomSource(seed);
  const { random, pick } = source;
  const parts = SHAPES[seed % SHAPES.length].split(" ");
  const atoms = parts
    .filter((part) => part.includes("("))
    .map((part) => ({ relation: part[0], terms: part.slice(2, -1).split(",") }));
  const names = [...new Set(atoms.flatMap(({ terms }) => terms))].filter((name) => name !== "_");
  const comparisons = [
    ...parts.filter((part) => !part.includes("(")).map((part) => [part[0], part.slice(1, -1), part.at(-1)]),
    ...range(pick([0, 0, 0, 1, 2])).map(() => [pick(names), pick(Object.keys(OPERATORS)), pick(names)]),
  ].filter(([left, , right]) => left !== right);
  const negated = random() < 0.15 ? [[pick(names), pick(names)]] : [];
  const tables = tablesOf(source, atoms.length);
  const edges = new Set(tables.E.map(String));

  const measured = random() < 1 / 3 ? pick(names) : undefined;
  const some = names.filter(() => random() < 0.4);
  const head = pick(measured ? [[pick(names)], some] : [names, names, some, [pick(names)]]);
  const groups = new Map();
  forEachAssignment(atoms, tables, (values) => {
    if (!comparisons.every(([left, operator, right]) => OPERATORS[operator](values[left], values[right]))) return;
    if (negated.some(([from, to]) => edges.has(`${values[from]},${values[to]}`))) return;
    const key = head.map((name) => values[name]).join();
    const [count, sum, greatest] = groups.get(key) ?? [0, 0, 0];
    groups.set(key, measured ? [count + 1, sum + values[measured], Math.max(greatest, values[measured])] : []);
  });
  if (measured && head.length === 0 && groups.size === 0) groups.set("", [0, null, null]);

  const columns = measured ? [...head, "count(*)", `sum(${measured})`, `max(${measured})`] : head;
  const body = [
    ...atoms.map(({ relation, terms }) => `${relation}(${terms})`),
    ...comparisons.map((comparison) => comparison.join(" ")),
    ...negated.map((terms) => `not E(${terms})`),
  ];
  const expected = [...groups].map(([key, figures]) => (key ? [key, ...figures] : figures).join()).sort();
  return { text: `Q(${columns}) :- ${body.join(", ")}.`, tables, expected, isGrouped: measured !== undefined };
}
