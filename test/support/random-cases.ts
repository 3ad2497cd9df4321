// Seeded random queries with skewed databases, and their answers by nested loops. Nothing here uses the planner.

export function randomSource(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const random = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(random() * count);
  return { random, below, pick: (items) => items[below(items.length)] };
}

export const range = (count) => Array.from({ length: count }, (_, index) => index);
const TESTS = {
  "=": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** A rule as text, its tables, and its answers as sorted lines. Terms are variable names, numbers or `_`. */
export function randomCase(seed, { mostRows = 40 } = {}) {
  const source = randomSource(seed);
  const { random, below, pick } = source;
  const isCycle = random() < 0.6;
  const names = [..."abcdef"].slice(0, isCycle ? 3 + below(4) : 1 + below(6));
  const anyTerm = () => (random() < 0.06 ? below(3) : random() < 0.06 ? "_" : pick(names));
  const bodies = [
    ...(isCycle ? names.map((name, at) => [name, names[(at + 1) % names.length]]) : []),
    ...range(isCycle ? pick([0, 0, 0, 1, 2]) : 1 + below(6)).map(() => range(pick([1, 2, 2, 3, 3, 4])).map(anyTerm)),
  ];
  for (const terms of bodies) if (terms.length < 4 && random() < 0.1) terms.push(anyTerm());

  const tables = {};
  const domain = 2 + below(isCycle ? 2 * mostRows : mostRows / 4);
  const atoms = bodies.map((terms, at) => {
    const relation = random() < 0.3 ? `E${terms.length}` : `R${at}`;
    tables[relation] ??= skewedRows(
      source,
      terms.length,
      domain,
      random() < 0.02 ? below(2) : mostRows / 2 + below(mostRows / 2),
    );
    return { relation, terms };
  });
  // Planted answers, since sparse random cycles seldom close.
  for (let planted = below(4); planted > 0; planted--) {
    const values = Object.fromEntries(names.map((name) => [name, below(domain)]));
    for (const { relation, terms } of atoms)
      tables[relation].push(terms.map((term) => values[term] ?? (Number(term) || 0)));
  }
  const variables = names.filter((name) => bodies.flat().includes(name));
  const head = pick([variables, variables, [], variables.filter(() => random() < 0.5), variables.slice(0, 1)]);
  const comparisons = range(variables.length > 0 ? pick([0, 0, 0, 1, 2]) : 0).map(() => [
    pick(variables),
    pick(Object.keys(TESTS)),
    random() < 0.25 ? below(domain) : pick(variables),
  ]);

  const body = [
    ...atoms.map(({ relation, terms }) => `${relation}(${terms})`),
    ...comparisons.map((parts) => parts.join(" ")),
  ];
  const degrees = atoms.filter(() => random() < 0.15).flatMap((atom) => trueDegree(atom, tables, names));
  const text = [`Q(${head}) :- ${body.join(", ")}.`, ...degrees].join("\n");
  return { text, tables, expected: nestedLoops(head, atoms, comparisons, tables) };
}

/** Many rows have a hub in one column. */
function skewedRows({ random, below }, arity, domain, count) {
  return range(count).map(() => {
    const hub = below(arity + 0.3);
    return range(arity).map((column) => (random() < 0.01 ? null : column === hub ? below(1.05) : below(domain)));
  });
}

function trueDegree({ relation, terms: [given, other] }, tables, names) {
  if (given === other || !names.includes(given) || !names.includes(other)) return [];
  const rows = tables[relation];
  const degrees = rows.map(([key]) => new Set(rows.filter((row) => row[0] === key).map((row) => row[1])).size);
  return [`deg(${other} | ${given}) <= ${Math.max(1, ...degrees)}.`];
}

function nestedLoops(head, atoms, comparisons, tables) {
  const answers = new Set();
  const distinctRows = atoms.map(({ relation }) => [
    ...new Map(tables[relation].map((row) => [String(row), row])).values(),
  ]);
  const visit = (depth, binding) => {
    if (depth === atoms.length) {
      const holds = ([left, operator, right]) => {
        const sides = [left, right].map((term) => (typeof term === "number" ? term : binding[term]));
        return !sides.includes(null) && TESTS[operator](...sides);
      };
      if (comparisons.every(holds)) answers.add(JSON.stringify(head.map((name) => binding[name])));
      return;
    }
    const { terms } = atoms[depth];
    for (const row of distinctRows[depth]) {
      const added = [];
      const agrees = terms.every((term, at) => {
        if (term === "_") return true;
        if (typeof term === "number") return row[at] === term;
        if (binding[term] !== undefined) return row[at] !== null && row[at] === binding[term];
        added.push(term);
        binding[term] = row[at];
        return true;
      });
      if (agrees) visit(depth + 1, binding);
      for (const name of added) binding[name] = undefined;
    }
  };
  visit(0, {});
  return [...answers].sort();
}

export async function linesOf(answers) {
  const lines = [];
  for await (const batch of answers.batches()) for (const row of batch) lines.push(JSON.stringify(row));
  return lines.sort();
}

export function callsOf(node) {
  return [node, ...node.children.flatMap(callsOf)];
}
