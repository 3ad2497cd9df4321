// Random rules, each with SQL that says the same for the reference.
import { range } from "../support/random-cases.js";
import { randomShape } from "./shapes.js";
import { usedIn, withValues } from "./sql.js";
import { TABLES } from "./worlds.js";

/** An atom is a table and the term at some of its columns. A term is a variable, a number or a parameter. */
export function randomRule(source, kind) {
  const { random, below, pick } = source;
  const edges = randomShape(source, kind);
  const tables = pick([TABLES, TABLES.slice(0, 1)]);
  const parameters = { k_: below(4) };
  const match = pick(["any", "any", "any", "injective", "injective", "copies"]);
  const termAt = (vertex) => (random() < 0.05 ? pick([below(3), "$k_", undefined]) : `v${vertex}`);
  const atoms = edges.map(([a, b], at) => ({
    table: pick(tables),
    terms: { a: termAt(a), b: termAt(b), w: random() < 0.12 ? `w${at}` : undefined },
  }));
  if (random() < 0.3) atoms.push({ table: pick(TABLES), terms: { w: below(3) } });

  const names = variablesOf(atoms);
  const some = (counts, make) => range(names.length > 0 ? pick(counts) : 0).map(make);
  const side = () => (random() < 0.15 ? pick([below(4), "$k_"]) : pick(names));
  const comparisons = some([0, 0, 1, 1, 2], () => [
    pick(names),
    pick(["!=", "!=", "!=", "<", "<=", "<=", ">=", "="]),
    side(),
  ]);
  const negated = some([0, 0, 0, 1], () => ({
    table: pick(tables),
    terms: { a: pick(names), b: pick([...names, undefined]) },
  }));
  const figure = () =>
    pick(["count(*)", "count(*)", "count(distinct X)", "count(distinct X)", "sum(X)", "min(X)", "avg(X)"]);
  const figures = [...new Set(some([0, 0, 1, 1, 2], () => figure().replace("X", pick(names))))];
  const share = pick(figures.length > 0 ? [0, 0.3, 0.5, 0.8, 0.8] : [0, 0.5, 0.7, 0.7, 1]);
  const head = names.filter(() => random() < share);
  const rule = { language: "rule", atoms, comparisons, negated, head, figures, match, parameters };
  // Copies are counted in bodies whose symmetries are plain to see.
  return match === "copies" ? { ...rule, comparisons: [], negated: [], head: [], figures: ["count(*)"] } : rule;
}

const isVariable = (term) => /^[vw]\d/.test(term);
const cellsOf = ({ terms }) => Object.entries(terms).filter(([, term]) => term !== undefined);
const variablesOf = (atoms) => [...new Set(atoms.flatMap(cellsOf).map(([, term]) => term))].filter(isVariable);

export function writeRule(rule) {
  const { atoms, comparisons, negated, head, figures, match, parameters } = rule;
  const written = (atom) =>
    `${atom.table}(${
      cellsOf(atom)
        .map((cell) => cell.join(": "))
        .join(", ") || "a: _"
    })`;
  const body = [
    ...atoms.map(written),
    ...negated.map((atom) => `not ${written(atom)}`),
    ...comparisons.map((parts) => parts.join(" ")),
  ];
  const text = `Q(${[...head, ...figures].join(", ")}) :- ${body.join(", ")}.`;
  return {
    text,
    reference: withValues(sqlOf(rule), parameters),
    parameters: usedIn(text, parameters),
    match,
    sortedBy: [],
  };
}

function sqlOf({ atoms, comparisons, negated, head, figures, match }) {
  const names = variablesOf(atoms);
  const cells = atoms.flatMap((atom, at) => cellsOf(atom).map(([column, term]) => [`t${at}.${column}`, term]));
  const sql = (term) => (isVariable(term) ? (cells.find(([, other]) => other === term)?.[0] ?? "missing") : term);
  const where = [
    ...cells.flatMap(([column, term]) => (sql(term) === column ? [] : `${column} = ${sql(term)}`)),
    ...comparisons.map(([left, operator, right]) => `${sql(left)} ${operator} ${sql(right)}`),
    ...negated.map((atom) => {
      const equal = cellsOf(atom).map(([column, term]) => `x.${column} = ${sql(term)}`);
      return `NOT EXISTS (SELECT 1 FROM ${atom.table} x WHERE ${equal.join(" AND ")})`;
    }),
    ...(match === "any" ? [] : differing(names, comparisons).map((pair) => pair.map(sql).join(" <> "))),
  ];
  const assignments =
    `SELECT DISTINCT ${[...names.map((name) => `${sql(name)} AS ${name}`), "1 AS one"].join(", ")} ` +
    `FROM ${atoms.map(({ table }, at) => `${table} t${at}`).join(", ")} WHERE ${[...where, "TRUE"].join(" AND ")}`;
  if (figures.length === 0) return `SELECT DISTINCT ${head.join(", ") || "'empty row'"} FROM (${assignments}) q`;
  const outputs = match === "copies" ? [`COUNT(*) / ${symmetriesOf(atoms, names)}`] : [...head, ...figures];
  return `SELECT ${outputs.join(", ")} FROM (${assignments}) q${head.length > 0 ? ` GROUP BY ${head.join(", ")}` : ""}`;
}

/** The pairs that a match keeps apart. Variables that `=` links are one. */
function differing(names, comparisons) {
  const classOf = Object.fromEntries(names.map((name) => [name, name]));
  for (const [left, , right] of comparisons.filter(([, operator, right]) => operator === "=" && isVariable(right))) {
    const [kept, merged] = [classOf[left], classOf[right]];
    for (const name of names) if (classOf[name] === merged) classOf[name] = kept;
  }
  return names.flatMap((one, at) =>
    names.slice(0, at).flatMap((other) => (classOf[one] === classOf[other] ? [] : [[one, other]])),
  );
}

/** How many renamings turn the atoms into themselves. */
function symmetriesOf(atoms, names) {
  const bodyUnder = (order) => {
    const renamed = (term) => (isVariable(term) ? order[names.indexOf(term)] : term);
    return [
      ...new Set(atoms.map((atom) => `${atom.table} ${cellsOf(atom).map(([column, term]) => column + renamed(term))}`)),
    ]
      .sort()
      .join();
  };
  const ordersOf = (rest) =>
    rest.length === 0
      ? [[]]
      : rest.flatMap((first, at) => ordersOf(rest.toSpliced(at, 1)).map((order) => [first, ...order]));
  return ordersOf(names).filter((order) => bodyUnder(order) === bodyUnder(names)).length;
}
