import { isSubset, type VertexSet } from "#hypergraph";
import type { Relation } from "../contract/store.js";
import { type Instance, smallestAround } from "./instance.js";

/** Two relations whose union of variables has no relation as small as submodularity promises. */
export interface ViolatedPair<R extends Relation> {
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
): ViolatedPair<R>[] {
  const relations = [...instance.values()].sort((a, b) => a.size - b.size);
  const sizeOfUnion = new Map<VertexSet, number>();
  const violations: ViolatedPair<R>[] = [];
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

/**
 * Where only keys inside an atom may be split, a pair that meets outside one is no violation, though parts of it may be.
 * Gives a set on which to project one of a pair, so that they meet inside an atom and cost less than `toBeat`.
 */
export function hiddenViolation<R extends Relation>(
  instance: Instance<R>,
  tolerance: number,
  atoms: readonly VertexSet[],
  toBeat: number,
): { relation: R; variables: VertexSet } | undefined {
  const relations = [...instance.values()];
  for (const [index, Y] of relations.entries()) {
    for (const X of relations.slice(0, index)) {
      const W = X.variables & Y.variables;
      if (W === X.variables || W === Y.variables || atoms.some((atom) => isSubset(W, atom))) continue;
      const size = smallestAround(instance, X.variables | Y.variables)?.size ?? Number.POSITIVE_INFINITY;
      for (const key of new Set(atoms.map((atom) => atom & W))) {
        const [variables, cost] = [(Y.variables & ~W) | key, (X.size * Y.size) / (instance.get(key)?.size ?? 1)];
        if (cost < toBeat && size > tolerance * cost && !instance.has(variables)) return { relation: Y, variables };
      }
    }
  }
  return undefined;
}
