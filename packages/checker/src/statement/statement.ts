import { type Fraction, isSubset, membersOf, parseFraction, setOf, unionOf, type VertexSet } from "#hypergraph";
import type { Certificate, FractionText, Names } from "./format.js";

/** A step of a certificate does not hold. */
export class Fault extends Error {}

export function demand(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new Fault(fault);
}

/** Runs a check, and puts its place before any fault that it finds. */
export function within<Result>(place: string, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof Fault ? new Fault(`${place}: ${error.message}`) : error;
  }
}

export function readFraction(text: FractionText): Fraction {
  const isFraction = typeof text === "string" && /^\d{1,400}(\/[1-9]\d{0,400})?$/.test(text);
  demand(isFraction, `${JSON.stringify(text)} is not a fraction such as "3/2"`);
  return parseFraction(text);
}

export function readTimes(times: number): bigint {
  demand(Number.isSafeInteger(times) && times >= 0, `the multiplier ${JSON.stringify(times)} is not a whole number`);
  return BigInt(times);
}

export function itemAt<Item>(items: readonly Item[], position: number, kind: string): Item {
  const item = Number.isInteger(position) ? items[position] : undefined;
  demand(item !== undefined, `there is no ${kind} ${JSON.stringify(position)} to refer to`);
  return item;
}

/** Numbers some names, so that sets of them become bits. */
export class Vocabulary {
  private readonly numbers: Map<string, number>;

  constructor(readonly names: Names) {
    demand(
      names.every((name) => typeof name === "string"),
      "a name is not text",
    );
    this.numbers = new Map(names.map((name, number) => [name, number]));
    demand(this.numbers.size === names.length, "a variable is listed twice");
  }

  numberOf(name: string): number {
    const number = this.numbers.get(name);
    demand(number !== undefined, `the variable ${JSON.stringify(name)} is unknown`);
    return number;
  }

  read(names: Names): VertexSet {
    return setOf(names.map((name) => this.numberOf(name)));
  }

  show(set: VertexSet): string {
    return `{${membersOf(set)
      .map((number) => this.names[number])
      .join(", ")}}`;
  }
}

/** h(all) − h(given) ≤ a bound that lies between `low` and `high`. */
export interface StatedLimit {
  readonly given: VertexSet;
  readonly all: VertexSet;
  readonly low: Fraction;
  readonly high: Fraction;
  /** The position of the atom whose size this is. */
  readonly atom?: number;
}

/** h(left, right) + (p − 1) h(right | left) + (q − 1) h(left | right) ≤ a bound that lies between `low` and `high`. */
export interface MomentLimit extends Pick<StatedLimit, "low" | "high"> {
  readonly left: VertexSet;
  readonly right: VertexSet;
  readonly p: Fraction;
  readonly q: Fraction;
}

/** What a certificate is about. */
export interface StatedQuery {
  readonly variables: Vocabulary;
  readonly free: VertexSet;
  /** Those of a disjunctive rule. */
  readonly heads?: readonly VertexSet[];
  readonly atoms: readonly VertexSet[];
  readonly comparisons: readonly VertexSet[];
  /** A decomposition is free-connex, or can be made so without a larger bag, exactly if it has a bag around each. */
  readonly edges: readonly VertexSet[];
  readonly statistics: readonly StatedLimit[];
  readonly moments: readonly MomentLimit[];
}

export async function readStatement(certificate: Certificate): Promise<StatedQuery> {
  const variables = new Vocabulary([...new Set(certificate.atoms.flatMap((atom) => atom.variables))]);
  const atoms = certificate.atoms.map((atom) => variables.read(atom.variables));
  const titles = [
    certificate.name,
    ...(certificate.heads ?? []).map(({ name }) => name),
    ...certificate.atoms.map(({ relation }) => relation),
  ];
  demand(
    titles.every((name) => typeof name === "string"),
    "a name is not text",
  );
  const comparisons = certificate.comparisons.map((names) => variables.read(names));
  const edges = [...atoms, ...comparisons];
  const free = variables.read(certificate.free);
  const heads = certificate.heads?.map((head) => variables.read(head.variables));
  demand(certificate.formatVersion > 2 || !heads, "only format 3 has several heads");
  demand(
    !heads || (heads.length > 1 && unionOf(heads) === free),
    "its heads must be several, and make up its free variables",
  );
  const statistics = certificate.statistics.map(({ given, variables: bounded, atom, ...bounds }) => {
    const sets = { given: variables.read(given), all: variables.read(given) | variables.read(bounded) };
    demand(
      atom === undefined || (sets.given === 0n && sets.all === itemAt(atoms, atom, "atom")),
      "a size is not of its atom",
    );
    return { ...sets, ...readBounds(bounds), atom };
  });
  demand(certificate.formatVersion > 1 || certificate.moments === undefined, "format 1 has no moments");
  const moments = (certificate.moments ?? []).map(({ left, right, p, q, ...bounds }) => {
    const orders = { p: readFraction(p), q: readFraction(q) };
    demand(orders.p.gte(1) && orders.q.gte(1), "a moment has an order below 1");
    return { left: variables.read(left), right: variables.read(right), ...orders, ...readBounds(bounds) };
  });
  // Loaded on demand, which keeps graphology out of the start-up of other commands.
  const isProjected = free !== 0n && free !== unionOf(edges);
  const borders = isProjected ? (await import("./borders.js")).bordersOfBound(edges, free) : [];
  return { variables, free, heads, atoms, comparisons, edges: [...edges, ...borders], statistics, moments };
}

function readBounds({ bound, boundAbove = bound }: { bound: FractionText; boundAbove?: FractionText }) {
  const [low, high] = [readFraction(boundAbove), readFraction(bound)];
  demand(low.lte(high), "a statistic has its two bounds the wrong way round");
  return { low, high };
}

/** The variables that some chain of statistics and moments reaches. Any set that holds another has no bound. */
export function boundedVariables({ statistics, moments }: StatedQuery): VertexSet {
  let [reached, before] = [unionOf(moments.map(({ left, right }) => left | right)), -1n];
  while (reached !== before) {
    before = reached;
    for (const { given, all } of statistics) if (isSubset(given, reached)) reached |= all;
  }
  return reached;
}

/** For each of the first `count` vertices, itself and those that share an edge with it. */
export function neighbourhoodsOf(count: number, edges: readonly VertexSet[]): VertexSet[] {
  return Array.from({ length: count }, (_, vertex) => {
    const self = setOf([vertex]);
    return unionOf(edges.filter((edge) => isSubset(self, edge)));
  });
}
