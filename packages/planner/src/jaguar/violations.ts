import { isSubset, type VertexSet } from "#hypergraph";
import type { Relation } from "../contract/store.js";
import { type Instance, smallestAround } from "./instance.js";

/** Two relations whose union of variables has no relation as small as submodularity promises. */
export interface Violation<R extends Relation> {
  readonly X: R;
  readonly Y: R;
  /** X ∩ Y. */
  readonly W: VertexSet;
  /** The mean degree |Y| / |W|. */
  readonly theta: number;
  /** N^c = |X| · |Y| / |W|. */
  readonly cost: number;
}

/** The violations by more than the factor `tolerance`, least first. */
export function violationsOf<R extends Relation>(
  instance: Instance<R>,
  tolerance: number,
  mayBeKey: (variables: VertexSet) => boolean,
): Violation<R>[] {
  const relations = [...instance.values()].sort((a, b) => a.size - b.size);
  const sizeOfUnion = new Map<VertexSet, number>();
  const violations: Violation<R>[] = [];
  for (const [index, Y] of relations.entries()) {
    for (const X of relations.slice(0, index)) {
      const W = X.variables & Y.variables;
      if (isSubset(X.variables, W) || isSubset(Y.variables, W) || !mayBeKey(W)) continue;
      const theta = Y.size / (instance.get(W)?.size ?? 1);
      const union = X.variables | Y.variables;
      const size = sizeOfUnion.get(union) ?? smallestAround(instance, union)?.size ?? Number.POSITIVE_INFINITY;
      sizeOfUnion.set(union, size);
      if (size > tolerance * X.size * theta) violations.push({ X, Y, W, theta, cost: X.size * theta });
    }
  }
  return violations.sort((a, b) => a.cost - b.cost);
}
