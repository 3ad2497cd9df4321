import { type Fraction, hypergraphOf, namesOf, numberOfFraction, type Query, type VertexSet } from "#hypergraph";
import { type Exponent, exponentsOf } from "./exponents.js";
import type { Certificate } from "./format.js";
import { demand, type StatedLimit, type StatedQuery } from "./statement.js";

/** Something that the query or the certificate has, in words that are equal only if the things are. */
interface Item {
  readonly words: string;
}

/** Demands the query's atoms, conditions, head and statistics, in any order. The name of the rule may differ. */
export function checkSameQuery(certificate: Certificate, statement: StatedQuery, query: Query): void {
  const graph = hypergraphOf(query);
  const wordsIn = (vertices: readonly string[]) => (set: VertexSet) =>
    JSON.stringify(namesOf({ vertices }, set).sort());
  const [theirs, ours] = [wordsIn(graph.vertices), wordsIn(statement.variables.names)];
  const shapeOf = (
    show: typeof ours,
    relations: readonly string[],
    edges: readonly VertexSet[],
    { free, heads = [free] }: Pick<StatedQuery, "free" | "heads">,
  ) => [
    ...edges.map((edge, at) => ({
      words:
        at < relations.length
          ? `the atom ${JSON.stringify(relations[at])} on ${show(edge)}`
          : `a condition on ${show(edge)}`,
    })),
    ...heads.map((head) => ({ words: `the head ${show(head)}` })),
  ];
  const relationsOf = ({ atoms }: Query | Certificate) => atoms.map(({ relation }) => relation);
  match(
    shapeOf(theirs, relationsOf(query), graph.edges, graph),
    shapeOf(ours, relationsOf(certificate), [...statement.atoms, ...statement.comparisons], statement),
  );

  type Degree = Pick<StatedLimit, "given" | "all">;
  const degree = (show: typeof ours, { given, all }: Degree, isSize: boolean) =>
    isSize ? `a size of ${show(all)}` : `a degree of ${show(all ^ given)} given ${show(given)}`;
  const moment = (show: typeof ours, { left, right, p, q }: Omit<StatedQuery["moments"][number], "low" | "high">) =>
    `a moment of ${show(left)} and ${show(right)} with the orders ${p.toFraction()} and ${q.toFraction()}`;
  const { degrees, moments } = exponentsOf(query);
  match(
    [
      ...degrees.map((each) => ({ ...each, words: degree(theirs, each, each.source.kind === "size") })),
      ...moments.map((each) => ({ ...each, words: moment(theirs, each) })),
    ],
    [
      ...statement.statistics.map((each) => ({ ...each, words: degree(ours, each, each.atom !== undefined) })),
      ...statement.moments.map((each) => ({ ...each, words: moment(ours, each) })),
    ],
    ({ exponent }, { low, high }) => encloses(low, high, exponent),
  );
}

/** Pairs each wanted item off with a stated one, and leaves none over. */
function match<Wanted extends Item, Stated extends Item>(
  wanted: readonly Wanted[],
  stated: readonly Stated[],
  agree: (wanted: Wanted, stated: Stated) => boolean = () => true,
): void {
  const unmatched = new Map<string, Stated[]>();
  for (const item of stated) unmatched.set(item.words, [...(unmatched.get(item.words) ?? []), item]);
  for (const item of wanted) {
    const alike = unmatched.get(item.words) ?? [];
    demand(alike.length > 0, `it is about another query, without ${item.words}`);
    const position = alike.findIndex((other) => agree(item, other));
    demand(position >= 0, `it is about another query, with another bound for ${item.words}`);
    alike.splice(position, 1);
  }
  const [extra] = [...unmatched.values()].flat();
  demand(!extra, `it is about another query, with ${extra?.words}`);
}

/** An irrational exponent must lie inside by more than the error of its logarithm. */
function encloses(low: Fraction, high: Fraction, exponent: Exponent): boolean {
  if (typeof exponent !== "number") return low.lte(exponent) && high.gte(exponent);
  const error = 1e-14 * (1 + exponent);
  return numberOfFraction(low) <= Math.max(0, exponent - error) && exponent + error <= numberOfFraction(high);
}
