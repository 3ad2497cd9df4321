import {
  type Bound,
  type Fraction,
  fraction,
  type Hypergraph,
  hypergraphOf,
  InputError,
  isSubset,
  LimitError,
  PrimalGraph,
  parseFraction,
  type Query,
  setNamer,
  type VertexSet,
} from "#hypergraph";
import { denominatorOf } from "../lp/snap.js";

/** h(all) − h(given) is at most a bound that lies between `low` and `high` units. They differ if it is irrational. */
export interface Statistic {
  readonly given: VertexSet;
  /** Holds `given`. */
  readonly all: VertexSet;
  readonly low: number;
  readonly high: number;
}

/** Bounds are whole numbers of units, so that doubles add and compare them exactly. */
export interface Scale {
  /** How many units make the exponent 1. */
  readonly unit: number;
  /** The common denominator of the rational bounds. */
  readonly denominator: number;
}

/** A query as the solver sees it. */
export interface Problem extends Scale {
  readonly graph: Hypergraph;
  readonly primal: PrimalGraph;
  readonly atoms: readonly VertexSet[];
  /** The finite ones. A size names its atom. */
  readonly statistics: readonly (Statistic & { readonly atom?: number })[];
}

const MOST_VARIABLES = 2000;
const MOST_ATOMS = 20_000;
const FINEST_UNIT = 2 ** 36;
const SIZE_N: Bound = { factor: 1, exponent: "1" };

export function problemOf(query: Query): Problem {
  const graph = hypergraphOf(query);
  if (graph.vertices.length > MOST_VARIABLES || query.atoms.length > MOST_ATOMS) {
    throw new LimitError("size", `widths are limited to ${MOST_VARIABLES} variables and ${MOST_ATOMS} atoms`);
  }
  const setNamed = setNamer(graph.vertices);
  const atoms = graph.edges.slice(0, query.atoms.length);
  const stated = [
    ...query.atoms.map(({ size = SIZE_N }, atom) => ({ given: 0n, all: atoms[atom] ?? 0n, bound: size, atom })),
    ...query.degrees.map(({ given, variables, bound }) => {
      return { given: setNamed(given), all: setNamed([...given, ...variables]), bound };
    }),
  ].filter(({ given, all, bound }) => Number.isFinite(bound.factor) && given !== all);

  const N = inputSize(query);
  const exponents = stated.map(({ bound }) => exponentOf(bound, N));
  const scale = scaleOf(exponents);
  const statistics = stated.map(({ bound, ...sets }, index) => ({ ...sets, ...inUnits(exponents[index] ?? 0, scale) }));
  return { graph, primal: PrimalGraph.freeConnex(graph), atoms, statistics, ...scale };
}

/** The number that N stands for: as given, or the sum of the sizes where all are plain numbers. */
export function inputSize({ N, atoms }: Query): number | undefined {
  if (N !== undefined) return N;
  if (atoms.some(({ size }) => size?.exponent !== "0")) return undefined;
  const finite = atoms.flatMap(({ size }) => (size && Number.isFinite(size.factor) ? [size.factor] : []));
  return finite.length === 0 ? undefined : finite.reduce((sum, size) => sum + size);
}

/** The logarithm of a bound to the base N: a fraction where it is rational, and else a float. */
function exponentOf({ factor, exponent }: Bound, N: number | undefined): Fraction | number {
  // An empty relation meets any bound, and 1 is the least that has a logarithm.
  if (factor === 0) return fraction(0);
  if (factor === 1) return parseFraction(exponent);
  if (N === undefined) {
    throw new InputError(`a bound has the plain number ${factor}, so N must be known; add a line such as "N = 1e6."`);
  }
  const base = N > 1 ? N : 2;
  const logarithm = Math.log(factor) / Math.log(base);
  const denominator = denominatorOf(logarithm, 1e-12);
  const numerator = Math.round(logarithm * denominator);
  const isRational =
    denominator <= 64 &&
    [factor, base].every(Number.isInteger) &&
    BigInt(factor) ** BigInt(denominator) === BigInt(base) ** BigInt(numerator);
  if (isRational) return parseFraction(exponent).add(fraction(numerator, denominator));
  return Number(parseFraction(exponent)) + logarithm;
}

function scaleOf(exponents: readonly (Fraction | number)[]): Scale {
  let [denominator, isExact] = [1, true];
  for (const exponent of exponents) {
    const wider = typeof exponent === "number" ? Infinity : denominator * Number(exponent.mul(denominator).d);
    if (wider <= FINEST_UNIT) denominator = wider;
    else isExact = false;
  }
  const unit = isExact ? denominator : denominator * 2 ** Math.floor(Math.log2(FINEST_UNIT / denominator));
  return { unit, denominator };
}

function inUnits(exponent: Fraction | number, { unit }: Scale): Pick<Statistic, "low" | "high"> {
  if (typeof exponent !== "number") {
    const units = exponent.mul(unit);
    return { low: Number(units.floor()), high: Number(units.ceil()) };
  }
  // The margin is hundreds of times the error of the two logarithms.
  const margin = 1e-13 * (1 + Math.abs(exponent)) * unit;
  const [low, high] = [Math.floor(exponent * unit - margin), Math.ceil(exponent * unit + margin)];
  return { low: Math.max(0, low), high: Math.max(0, high) };
}

export function withSizesOnly(problem: Problem): Problem {
  return { ...problem, statistics: problem.statistics.filter(({ atom }) => atom !== undefined) };
}

/** The variables that no chain of statistics reaches. A set that holds one of them has no bound. */
export function unboundedVariables({ primal, statistics }: Problem): VertexSet {
  let [reached, before] = [0n, -1n];
  while (reached !== before) {
    before = reached;
    for (const { given, all } of statistics) if (isSubset(given, reached)) reached |= all;
  }
  return primal.vertices ^ reached;
}
