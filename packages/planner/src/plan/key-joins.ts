import { maximalSets, membersOf, singleton, type VertexSet } from "#hypergraph";
import type { Relation } from "../contract/store.js";

/** The relation at `from` is joined into the one at `into`. It has at most one tuple for each value of `key`. */
export interface KeyJoin {
  readonly into: number;
  readonly from: number;
  readonly key: number;
}

/**
 * Joins that make a cyclic query free-connex and acyclic, if keys allow that, and else none. A join on a key adds no
 * tuple, so a cycle of foreign keys takes linear time. `fixed` are further edges, which cannot be joined.
 */
export function planKeyJoins(
  relations: readonly Relation[],
  fixed: readonly VertexSet[],
  free: VertexSet,
  isKey: (relation: number, variable: number) => boolean,
): KeyJoin[] {
  const sets = relations.map(({ variables }) => variables);
  const bySize = [...relations.entries()].sort(([, a], [, b]) => a.size - b.size);
  const joins: KeyJoin[] = [];

  /** The smallest join on a key that brings a variable of the core along, or tests one. */
  const nextJoin = (core: VertexSet): KeyJoin | undefined => {
    for (const [into] of bySize) {
      for (const [from, { variables }] of bySize) {
        const [own = 0n, other = 0n] = [sets[into], sets[from]];
        const keys = from === into ? [] : membersOf(own & other & variables & core);
        const key = keys.find((key) => (other & core) !== singleton(key) && isKey(from, key));
        if (key !== undefined) return { into, from, key };
      }
    }
    return undefined;
  };
  const cyclicPart = () => coreOf([...sets, ...fixed]) | coreOf([...sets, ...fixed, free]);

  const core = cyclicPart();
  if (core === 0n) return [];
  for (let join = nextJoin(core); join; join = nextJoin(core)) {
    sets[join.into] = (sets[join.into] ?? 0n) | (sets[join.from] ?? 0n);
    sets[join.from] = 0n;
    joins.push(join);
  }
  return joins.length > 0 && cyclicPart() === 0n ? joins : [];
}

/** The variables that remain when those in one edge, and edges inside another, are removed again and again. */
export function coreOf(edges: readonly VertexSet[]): VertexSet {
  const maximal = maximalSets(edges);
  let [seen, shared] = [0n, 0n];
  for (const edge of maximal) [seen, shared] = [seen | edge, shared | (seen & edge)];
  return seen === shared ? seen : coreOf(maximal.map((edge) => edge & shared));
}
