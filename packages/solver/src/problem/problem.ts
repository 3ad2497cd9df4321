import { type Exponent, type ExponentSource, exponentsOf } from "#checker";
import {
  type Fraction,
  type Hypergraph,
  hypergraphOf,
  isSubset,
  LimitError,
  PrimalGraph,
  type Query,
  type VertexSet,
} from "#hypergraph";
import { momentsByPair, type PairMoments } from "./moments.js";

/** h(all) − h(given) is at most a bound that lies between `low` and `high` units. They differ if it is irrational. */
export interface Statistic {
  readonly given: VertexSet;
  /** Holds `given`. */
  readonly all: VertexSet;
  readonly low: number;
  readonly high: number;
  /** On a curve, how fast the bound grows with the parameter. A proof must then hold wherever that goes. */
  readonly slope?: Fraction;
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
  /** The finite sizes and degrees. */
  readonly statistics: readonly (Statistic & { readonly source: ExponentSource })[];
  /** Norms are among them. For each pair of sets, one of `statistics` is a size that holds both. */
  readonly moments: readonly PairMoments[];
}

const MOST_VARIABLES = 2000;
const MOST_ATOMS = 20_000;
const FINEST_UNIT = 2 ** 36;

export function problemOf(query: Query, slopeAt?: (source: ExponentSource) => Fraction | undefined): Problem {
  const graph = hypergraphOf(query);
  if (graph.vertices.length > MOST_VARIABLES || query.atoms.length > MOST_ATOMS) {
    throw new LimitError("size", `widths are limited to ${MOST_VARIABLES} variables and ${MOST_ATOMS} atoms`);
  }
  const { degrees, moments } = exponentsOf(query);
  const scale = scaleOf([...degrees, ...moments].map(({ exponent }) => exponent));
  return {
    graph,
    primal: PrimalGraph.freeConnex(graph),
    atoms: graph.edges.slice(0, query.atoms.length),
    statistics: degrees.map(({ given, all, exponent, source }) => ({
      given,
      all,
      ...inUnits(exponent, scale),
      slope: slopeAt?.(source),
      source,
    })),
    moments: momentsByPair(moments, ({ exponent, source }) => ({
      ...inUnits(exponent, scale),
      slope: slopeAt?.(source),
    })),
    ...scale,
  };
}

function scaleOf(exponents: readonly Exponent[]): Scale {
  let [denominator, isExact] = [1, true];
  for (const exponent of exponents) {
    const wider = typeof exponent === "number" ? Infinity : denominator * Number(exponent.mul(denominator).d);
    if (wider <= FINEST_UNIT) denominator = wider;
    else isExact = false;
  }
  const unit = isExact ? denominator : denominator * 2 ** Math.floor(Math.log2(FINEST_UNIT / denominator));
  return { unit, denominator };
}

function inUnits(exponent: Exponent, { unit }: Scale): Pick<Statistic, "low" | "high"> {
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
  return { ...problem, statistics: problem.statistics.filter(({ source }) => source.kind === "size"), moments: [] };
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
