// Seeded random patterns and graphs, and what each match means, by brute force. Nothing here uses the planner.
import { randomSource, range } from "../support/random-cases.js";

const NAMES = [..."abcdefg"];
const TESTS = { "!=": (a, b) => a !== b, "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b };
const pairsOf = (size) => range(size).flatMap((b) => range(b).map((a) => [a, b]));

const SHAPES = {
  cycle: (size) => range(size).map((at) => [at, (at + 1) % size]),
  path: (size) => range(size - 1).map((at) => [at, at + 1]),
  star: (size) => range(size - 1).map((at) => [0, at + 1]),
  clique: pairsOf,
  wheel: (size) => [...SHAPES.star(size), ...SHAPES.cycle(size - 1).map(([a, b]) => [a + 1, b + 1])],
  twoSided: (size) => pairsOf(size).filter(([a, b]) => a < 2 && b >= 2),
  book: (size) => pairsOf(size).filter(([a]) => a < 2),
  scattered: (size) => range(size).map((at) => [at, at % 2 === 0 ? (at + 1) % size : at - 1]),
  random: (size, { below, random }) => [
    ...range(size - 1).map((at) => [below(at + 1), at + 1]),
    ...pairsOf(size).filter(() => random() < 0.25),
  ],
};

/** A body is a list of literals: `[relation, ...terms]`, with terms that are variable numbers or `{ constant }`. */
export function randomPattern(seed, { vertices = undefined } = {}) {
  const source = randomSource(seed);
  const { random, below, pick } = source;
  const size = vertices ? 3 + below(2) : pick([3, 4, 4, 4, 4, 4, 5, 5, 5, 6]);
  const shape = pick(Object.keys(SHAPES).filter((name) => !vertices || name !== "scattered"));
  const undirected = random() < 0.6;
  const hasTwoTables = random() < 0.15;
  const body = SHAPES[shape](size, source).map((ends) => [
    hasTwoTables ? pick(["E", "F"]) : "E",
    ...(random() < 0.2 ? ends.toReversed() : ends),
  ]);
  const sometimes = (chance, make) => (random() < chance ? make() : []);
  const labels = 1 + below(3);
  const two = () => pick(pairsOf(size));
  const isEdge = ([a, b]) => body.some(([, ...ends]) => ends.includes(a) && ends.includes(b));
  body.push(
    ...sometimes(0.3, () =>
      range(size).flatMap((at) => sometimes(0.8, () => [["L", at, { constant: below(labels) }]])),
    ),
    ...sometimes(0.15, () => pairsOf(size).flatMap((pair) => (isEdge(pair) ? [] : [["not E", ...pair]]))).slice(0, 3),
    ...sometimes(0.1, () => [["not F", ...two()]]),
    ...sometimes(0.05, () => [["not L", below(size), { constant: 0 }]]),
    ...sometimes(0.05, () => [["E", 0, 0]]),
    ...sometimes(0.05, () => [["E", below(size), { constant: 1 }]]),
    ...sometimes(0.05, () => [[">", below(size), { constant: 1 }]]),
    ...sometimes(0.1, () => [["<", ...two()]]),
  );

  const count = vertices ?? size + 1 + below(size > 5 ? 2 : 4);
  const hasLoops = random() < 0.4;
  const end = () => (vertices ? Math.floor(count * random() ** 2) : below(count));
  // A large graph is sparse, but for a dense spot.
  const edges = () =>
    [
      ...range(vertices ? count : Math.ceil(count ** 2 * (undirected ? 0.45 : 0.9))).map(() => [end(), below(count)]),
      ...range(vertices ? 60 : 0).map(() => [97 * below(12), 97 * below(12)]),
    ].filter(([a, b]) => hasLoops || a !== b);
  const tables = { E: edges(), F: edges(), L: range(count).map((vertex) => [vertex, below(labels)]) };
  return { source, size, body, tables, undirected };
}

/** Some `!=` and `<` as a user might write them, sensible or not. */
export function randomDistinctions({ source: { random, pick }, size }) {
  const [unequal, ordered] = [pick([1, 1, 0.5, 0.2]), pick([0, 0.15, 0.3, 0.6])];
  const operator = pick(["<", "<", ">"]);
  return pairsOf(size).flatMap((pair) => {
    if (random() < ordered) return [[random() < 0.05 ? "<=" : operator, ...pair]];
    return random() < unequal ? [["!=", ...pair]] : [];
  });
}

export function ruleOf(body, head, aggregates = []) {
  const text = (term) => NAMES[term] ?? term.constant;
  const literals = body.map(([relation, ...terms]) =>
    TESTS[relation] ? terms.map(text).join(` ${relation} `) : `${relation}(${terms.map(text).join(", ")})`,
  );
  return `Q(${[...head.map(text), ...aggregates].join(", ")}) :- ${literals.join(", ")}.`;
}

/** Every assignment of the body. */
export function assignmentsOf({ size, tables, undirected }, body, isInjective) {
  const rows = (name) => tables[name].flatMap((row) => (undirected && name !== "L" ? [row, row.toReversed()] : [row]));
  const sets = Object.fromEntries(Object.keys(tables).map((name) => [name, new Set(rows(name).map(String))]));
  const neighbours = tables.L.map(() => new Set());
  for (const [a, b] of [...tables.E, ...tables.F]) [neighbours[a].add(b), neighbours[b].add(a)];
  const lastOf = ([, ...terms]) => Math.max(...terms.filter((term) => typeof term === "number"));
  const due = range(size).map((at) => body.filter((literal) => lastOf(literal) === at));
  const found = [];
  const extend = (values) => {
    const at = values.length;
    if (at === size) return found.push(values);
    const link = due[at].find(([relation, a, b]) => "EF".includes(relation) && Math.min(a, b) < at);
    for (const value of link ? neighbours[values[Math.min(link[1], link[2])]] : neighbours.keys()) {
      const next = [...values, value];
      const holds = ([relation, ...terms]) => {
        const [a, b] = terms.map((term) => next[term] ?? term.constant);
        return TESTS[relation]?.(a, b) ?? sets[relation.at(-1)].has(`${a},${b}`) !== relation.startsWith("not");
      };
      if (!(isInjective && values.includes(value)) && due[at].every(holds)) extend(next);
    }
  };
  extend([]);
  return found;
}

/** The permutations of the variables that turn the body into itself. */
export function symmetriesOf({ size, undirected }, body) {
  const written = (image) => {
    const literals = body.map(([relation, ...terms]) => {
      const mapped = terms.map((term) => `${image[term] ?? `=${term.constant}`}`);
      return `${relation} ${undirected && /[EF]$/.test(relation) ? mapped.sort() : mapped}`;
    });
    return [...new Set(literals)].sort().join();
  };
  const permutations = (items) =>
    items.length === 0
      ? [[]]
      : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
  const own = written(range(size));
  return permutations(range(size)).filter((image) => written(image) === own);
}
