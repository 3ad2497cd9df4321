// The widths straight from their definitions: every set, every decomposition and every selector. Nothing is shrunk.
import loadHighs from "highs";
import { hypergraphOf, setNamer, variablesIn } from "#hypergraph";
import { bruteDecompositions } from "../hypergraph/brute-force.js";

const highs = await loadHighs();

/** The largest t with t <= h(bag) for all the bags. `sum` lists [coefficient, set] pairs. */
function maximin(rows, bags) {
  const line = ({ sum, bound }) => {
    const totals = new Map();
    for (const [times, set] of sum) if (set !== 0) totals.set(set, (totals.get(set) ?? 0) + times);
    const terms = [...totals].map(([set, times]) => `${times < 0 ? "-" : "+"} ${Math.abs(times)} h${set}`);
    return `${terms.join(" ") || "0 t"} <= ${bound}`;
  };
  const held = bags.map((bag) => (bag === 0 ? "t <= 0" : `t - h${bag} <= 0`));
  const text = ["Maximize", "t", "Subject To", ...rows.map(line), ...held, "t <= 1000", "End"].join("\n");
  const value = highs.solve(text, { output_flag: false }).ObjectiveValue;
  return value > 999 ? Infinity : value;
}

function statisticsOf(query, graph, sizesOnly) {
  const setNamed = (names) => Number(setNamer(graph.vertices)(names));
  const exponentOf = ({ factor, exponent } = { factor: 1, exponent: "1" }) => {
    const [numerator, denominator = 1] = exponent.split("/").map(Number);
    return numerator / denominator + (factor === 1 ? 0 : Math.log(factor) / Math.log(query.N ?? 2));
  };
  const sizes = query.atoms.map(({ terms, size }) => ({ given: [], variables: variablesIn(terms), bound: size }));
  const norms = (query.norms ?? []).map(({ given, variables, p, bound }) => ({
    sum: [
      [1 / p - 1, setNamed(given)],
      [1, setNamed([...given, ...variables])],
    ],
    bound: exponentOf(bound),
  }));
  const moments = (query.moments ?? []).map(({ left, right, p, q, bound }) => ({
    sum: [
      [p + q - 1, setNamed([...left, ...right])],
      [1 - p, setNamed(left)],
      [1 - q, setNamed(right)],
    ],
    bound: exponentOf(bound),
  }));
  return [...sizes, ...(sizesOnly ? [] : query.degrees)]
    .map(({ given, variables, bound }) => ({
      sum: [
        [1, setNamed([...given, ...variables])],
        [-1, setNamed(given)],
      ],
      bound: exponentOf(bound),
    }))
    .concat(sizesOnly ? [] : [...norms, ...moments])
    .filter(({ bound }) => Number.isFinite(bound));
}

/** Monotonicity, and submodularity for the pairs that `counts`. */
function shannonRows(count, counts) {
  const rows = [];
  const add = (larger, smaller) =>
    rows.push({ sum: [...smaller.map((set) => [1, set]), ...larger.map((set) => [-1, set])], bound: 0 });
  for (let one = 0; one < 2 ** count; one++) {
    for (let bit = 1; bit < 2 ** count; bit *= 2) if (one & bit) add([one], [one ^ bit]);
    for (let other = 0; other < one; other++) {
      if (one & ~other && other & ~one && counts(one, other)) add([one, other], [one | other, one & other]);
    }
  }
  return rows;
}

/** One bag of each decomposition. A selector that holds another can only have a lower value. */
function selectorsOf(decompositions) {
  let selectors = [[]];
  for (const bags of decompositions) {
    const grown = selectors.flatMap((chosen) =>
      bags.some((bag) => chosen.includes(bag)) ? [chosen] : bags.map((bag) => [...chosen, bag].sort()),
    );
    const distinct = [...new Map(grown.map((chosen) => [chosen.join(), chosen])).values()];
    const holds = (chosen, other) => other !== chosen && other.every((bag) => chosen.includes(bag));
    selectors = distinct.filter((chosen) => !distinct.some((other) => holds(chosen, other)));
  }
  return selectors;
}

/** One program for each largest family of connected sets that all touch. Sets take the place of h's columns. */
function embeddingPower(atoms, count) {
  const around = (set) => atoms.reduce((near, atom) => (atom & set ? near | atom : near), set);
  const reach = (seed, set) => ((around(seed) & set) === seed ? seed : reach(around(seed) & set, set));
  const connected = Array.from({ length: 2 ** count - 1 }, (_, at) => at + 1).filter(
    (set) => reach(set & -set, set) === set,
  );
  const familiesIn = (sets) => {
    const apart = sets.find((set) => sets.some((other) => !(around(set) & other)));
    if (!apart) return [sets];
    return [sets.filter((set) => set !== apart), sets.filter((set) => around(apart) & set)].flatMap(familiesIn);
  };
  const families = familiesIn(connected);
  const isLargest = (family) =>
    connected.every((set) => family.includes(set) || family.some((other) => !(around(set) & other)));
  const total = 2 ** count;
  const weightOf = (family) => {
    const sizes = atoms.map((atom) => ({ sum: family.filter((set) => set & atom).map((set) => [1, set]), bound: 1 }));
    return maximin([...sizes, { sum: [[1, total], ...family.map((set) => [-1, set])], bound: 0 }], [total]);
  };
  return Math.max(...families.filter(isLargest).map(weightOf));
}

/** A float, or Infinity. */
export function byDefinition(query, name) {
  const graph = hypergraphOf(query);
  const atoms = graph.edges.slice(0, query.atoms.length).map(Number);
  if (name === "emb") return embeddingPower(atoms, graph.vertices.length);
  const isSingle = (set) => (set & (set - 1)) === 0;
  const counts =
    name === "sharp-subw"
      ? (one, other) => atoms.some((atom) => (one & other & ~atom) === 0)
      : (one, other) => isSingle(one & ~other) && isSingle(other & ~one);
  const rows = [...shannonRows(graph.vertices.length, counts), ...statisticsOf(query, graph, name === "agm")];
  if (name === "agm" || name === "polymatroid") return maximin(rows, (graph.heads ?? [graph.free]).map(Number));

  const decompositions = bruteDecompositions(graph).map((bags) => bags.map(Number));
  if (name.endsWith("subw")) return Math.max(...selectorsOf(decompositions).map((bags) => maximin(rows, bags)));
  const cover = (bag) =>
    bag === 0 ? 0 : 1 + Math.min(...atoms.filter((atom) => atom & bag & -bag).map((atom) => cover(bag & ~atom)));
  const costOf = {
    fhw: (bag) => maximin(rows, [bag]),
    ghw: cover,
    tw: (bag) => bag.toString(2).replaceAll("0", "").length - 1,
  }[name];
  const costs = new Map([...new Set(decompositions.flat())].map((bag) => [bag, costOf(bag)]));
  return Math.min(...decompositions.map((bags) => Math.max(...bags.map((bag) => costs.get(bag)))));
}
