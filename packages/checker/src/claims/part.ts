import { isSubset, membersOf, setOf, sizeOf, unionOf, type VertexSet } from "#hypergraph";
import type { CertifiedName, Conditional, Names, ProvedPart } from "../statement/format.js";
import {
  demand,
  itemAt,
  type MomentLimit,
  neighbourhoodsOf,
  type StatedLimit,
  type StatedQuery,
  Vocabulary,
  within,
} from "../statement/statement.js";

/** The query as one part sees it. Its sets are sets of groups, and h of such a set is h of their union. */
export interface ClaimedPart {
  readonly names: Vocabulary;
  /** The groups that meet the bag. */
  readonly inside: VertexSet;
  /** The groups that meet some variables, if they hold them all. */
  groupsHolding(variables: VertexSet): VertexSet | undefined;
  readonly edges: readonly VertexSet[];
  readonly statistics: readonly Pick<StatedLimit, "given" | "all" | "high">[];
  /** Those of the query whose two sets are made of whole groups, by their position. */
  readonly moments: ReadonlyMap<number, MomentLimit>;
  /** For #subw only: the groups that lie wholly in each atom. */
  readonly atoms?: readonly VertexSet[];
  readonly symmetries: readonly ((set: VertexSet) => VertexSet)[];
}

/** `together` are the sets of variables that a decomposition of the bag must not tear apart. */
export function readPart(
  statement: StatedQuery,
  width: CertifiedName,
  stated: ProvedPart,
  together: readonly VertexSet[],
): ClaimedPart {
  const bag = statement.variables.read(stated.bag);
  const groups = stated.groups.map((group) => statement.variables.read(group));
  demand(isSubset(bag, unionOf(groups)), "its groups leave out a variable of its bag");
  demand(sizeOf(unionOf(groups)) === stated.groups.flat().length, "its groups overlap");
  const names = new Vocabulary(stated.groups.map(([first = ""]) => first));
  const those = (test: (group: VertexSet) => boolean) =>
    setOf(groups.flatMap((group, at) => (test(group) ? [at] : [])));
  const meeting = (set: VertexSet) => those((group) => (group & set & bag) !== 0n);
  const lyingIn = (set: VertexSet) => those((group) => isSubset(group, set));
  const expand = (set: VertexSet) => unionOf(membersOf(set).map((index) => groups[index] ?? 0n));

  const statistics = stated.statistics.map((statistic) => {
    const { given, all } = readConditional(names, statistic);
    const source = itemAt(statement.statistics, statistic.from, "statistic");
    // Submodularity turns a degree into one that is given more. For #subw that must stay inside the atom.
    const follows = isSubset(source.given, expand(given)) && isSubset(expand(all ^ given), source.all);
    const isInside = width !== "sharp-subw" || isSubset(expand(all), source.all);
    demand(follows && isInside, `a statistic does not follow from statistic ${statistic.from}`);
    demand(width !== "agm" || source.atom !== undefined, "the AGM bound may use sizes alone");
    return { given, all, high: source.high };
  });
  const moments = new Map<number, MomentLimit>();
  for (const [position, moment] of statement.moments.entries()) {
    const [left, right] = [lyingIn(moment.left), lyingIn(moment.right)];
    if (expand(left) === moment.left && expand(right) === moment.right)
      moments.set(position, { ...moment, left, right });
  }
  const edges = [...new Set(together.filter((edge) => (edge & bag) !== 0n).map(meeting))];
  const atoms = width === "sharp-subw" ? statement.atoms.map(lyingIn) : undefined;
  const groupsHolding = (set: VertexSet) =>
    isSubset(set, unionOf(groups)) ? those((group) => (group & set) !== 0n) : undefined;
  const part = { names, inside: meeting(bag), groupsHolding, edges, statistics, moments, atoms };
  const symmetries = stated.symmetries.map((images, at) => within(`symmetry ${at}`, () => readSymmetry(part, images)));
  return { ...part, symmetries };
}

export function readConditional(
  names: Vocabulary,
  { given, variables }: Conditional,
): Pick<StatedLimit, "given" | "all"> {
  return { given: names.read(given), all: names.read(given) | names.read(variables) };
}

function readSymmetry(part: Omit<ClaimedPart, "symmetries">, images: Names): (set: VertexSet) => VertexSet {
  const { names, edges, statistics, moments, atoms = [] } = part;
  const near = neighbourhoodsOf(names.names.length, edges);
  const targets = images.map((name) => names.numberOf(name));
  demand(targets.length === near.length && new Set(targets).size === near.length, "it is no permutation");
  const map = (set: VertexSet) => setOf(membersOf(set).map((vertex) => targets[vertex] ?? 0));
  demand(
    near.every((set, vertex) => map(set) === near[targets[vertex] ?? 0]),
    "it does not keep the edges",
  );
  demand(
    atoms.map(map).every((image) => atoms.some((atom) => isSubset(image, atom))),
    "it does not keep the atoms",
  );

  const keysUnder = (image: typeof map) => [
    ...statistics.map(({ given, all, high }) => [image(given), image(all), high.n, high.d].join()),
    ...[...moments.values()].map(({ left, right, p, q, high }) =>
      [image(left), image(right), p.n, p.d, q.n, q.d, high.n, high.d].join(),
    ),
  ];
  const keys = new Set(keysUnder((set) => set));
  demand(
    keysUnder(map).every((key) => keys.has(key)),
    "it does not keep the statistics",
  );
  return map;
}
