import { type Feature, isSubset, maximalSets, membersOf, setOf, singleton, unionOf, type VertexSet } from "#hypergraph";
import { type PairMoments, withSets } from "./moments.js";
import type { Problem, Scale, Statistic } from "./problem.js";

/**
 * What matters of a problem to one set of its variables, the bag. Each variable of the part stands for a group of the
 * problem's. Whatever is proved of the part holds of the problem.
 */
export interface Part extends Scale {
  readonly bag: VertexSet;
  readonly groups: readonly VertexSet[];
  /** The groups that make up the bag. The others help to bound it. */
  readonly inside: VertexSet;
  /** Each follows from the problem's statistic at position `from`. */
  readonly statistics: readonly (Statistic & { readonly from: number })[];
  /** Those whose variables all lie in the groups. */
  readonly moments: readonly PairMoments[];
  readonly atoms: readonly VertexSet[];
}

export interface ShrinkOptions {
  /** Merge variables only if no decomposition of the bag, and no atom, tells them apart. */
  readonly toDecompose?: boolean;
  /** Merge no variable of one of these sets with one outside it. */
  readonly apart?: readonly VertexSet[];
  /** Helpers are let in until the part has this many variables. Leaving one out can only weaken an upper bound. */
  readonly mostWithHelpers?: number;
}

export function shrink(problem: Problem, bag: VertexSet, options: ShrinkOptions = {}): Part {
  const { mostWithHelpers = 24 } = options;
  let part = partOf(problem, bag, bag, options);
  for (let scope = bag; ; ) {
    const helpers = membersOf(helpersOf(problem, scope)).slice(0, Math.max(0, mostWithHelpers - part.groups.length));
    if (helpers.length === 0) return part;
    scope |= setOf(helpers);
    part = partOf(problem, bag, scope, options);
  }
}

/** The variables outside the scope on which a degree of a variable inside is conditioned, or that share a moment with one. */
function helpersOf({ statistics, moments }: Problem, scope: VertexSet): VertexSet {
  let helpers = unionOf(moments.map(({ all }) => all).filter((all) => (all & scope) !== 0n));
  for (const { given, all, low } of statistics) {
    const bounded = (all ^ given) & scope;
    if (bounded === 0n || isSubset(given, scope)) continue;
    const isImplied = statistics.some((size) => size.given === 0n && size.high <= low && isSubset(bounded, size.all));
    if (!isImplied) helpers |= given;
  }
  return helpers & ~scope;
}

function partOf(problem: Problem, bag: VertexSet, scope: VertexSet, { toDecompose, apart = [] }: ShrinkOptions): Part {
  const statistics = strongest(
    problem.statistics.flatMap(({ given, all, low, high, slope }, from) =>
      (all & scope & ~given) !== 0n && isSubset(given, scope)
        ? [{ given, all: all & scope, low, high, slope, from }]
        : [],
    ),
  );
  const moments = problem.moments.filter(({ all }) => isSubset(all, scope));
  const atoms = toDecompose ? maximalSets(problem.atoms.map((atom) => atom & scope)) : [];
  const neighbourhoods = toDecompose ? membersOf(bag).map((vertex) => problem.primal.around(vertex) & bag) : [];

  let groups = scope === 0n ? [] : [scope];
  for (const set of new Set([
    bag,
    ...apart,
    ...atoms,
    ...neighbourhoods,
    ...statistics.flatMap(({ given, all }) => [given, all]),
    ...moments.flatMap(({ left, right }) => [left, right]),
  ])) {
    for (const [index, group] of [...groups.entries()]) {
      const shared = group & set;
      if (shared === 0n || shared === group) continue;
      groups[index] = shared;
      groups.push(group ^ shared);
    }
  }
  groups = groups.sort((a, b) => ((a & -a) < (b & -b) ? -1 : 1));

  const local = (set: VertexSet) => groupsMeeting(groups, set);
  return {
    bag,
    groups,
    inside: local(bag),
    statistics: statistics.map((statistic) => ({
      ...statistic,
      given: local(statistic.given),
      all: local(statistic.all),
    })),
    moments: moments.map((pair) => withSets(pair, local)),
    atoms: atoms.map(local),
    unit: problem.unit,
    denominator: problem.denominator,
  };
}

export function groupsMeeting(groups: readonly VertexSet[], set: VertexSet): VertexSet {
  return groups.reduce((met, group, index) => ((group & set) === 0n ? met : met | singleton(index)), 0n);
}

/** Bounds with one label are equal, and stay so along a curve. */
export function labelOf({ high, slope }: Pick<Statistic, "high" | "slope">): string {
  return slope ? `${high} ${slope.toFraction()}` : String(high);
}

/** What a symmetry of the part must keep. */
export function featuresOf({ inside, atoms, statistics, moments }: Part): Feature[] {
  const keys = moments.map((pair) => pair.moments.map((moment) => `${moment.weights} ${labelOf(moment)}`).join());
  return [
    { label: "bag", sets: [inside] },
    ...atoms.map((atom) => ({ label: "atom", sets: [atom] })),
    ...statistics.map((each) => ({ label: labelOf(each), sets: [each.given, each.all] })),
    ...moments.map(({ left, right }, at) => ({
      label: `moments ${keys.indexOf(keys[at] ?? "")}`,
      sets: [left, right],
    })),
  ];
}

/** Leaves out each statistic that another implies. */
function strongest<Each extends Statistic>(statistics: readonly Each[]): Each[] {
  const implies = (one: Each, other: Each) =>
    one.high <= other.high &&
    one.low <= other.low &&
    isSubset(one.given, other.given) &&
    isSubset(other.all, one.all | other.given);
  let kept: Each[] = [];
  for (const statistic of statistics) {
    if (kept.some((other) => implies(other, statistic))) continue;
    kept = [...kept.filter((other) => !implies(statistic, other)), statistic];
  }
  return kept;
}
