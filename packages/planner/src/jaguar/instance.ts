import { isSubset, type VertexSet } from "#hypergraph";
import type { Relation, Store } from "../contract/store.js";

/** The paper's database instance D: at most one relation for each set of variables. */
export type Instance<R extends Relation> = Map<VertexSet, R>;

/** D ⊎ {R}, in place: adds the relation, or intersects it with the one that is there. */
export async function augment<R extends Relation>(store: Store<R>, instance: Instance<R>, relation: R): Promise<void> {
  const present = instance.get(relation.variables);
  instance.set(
    relation.variables,
    present && present !== relation ? await store.semijoin(present, relation) : relation,
  );
}

export async function instanceOf<R extends Relation>(store: Store<R>, relations: Iterable<R>): Promise<Instance<R>> {
  const instance: Instance<R> = new Map();
  for (const relation of relations) await augment(store, instance, relation);
  return instance;
}

/** The smallest relation that has all these variables. Its size bounds theirs: it is N^g(variables). */
export function smallestAround<R extends Relation>(instance: Instance<R>, variables: VertexSet): R | undefined {
  let smallest: R | undefined;
  for (const relation of instance.values()) {
    if (relation.size < (smallest?.size ?? Number.POSITIVE_INFINITY) && isSubset(variables, relation.variables)) {
      smallest = relation;
    }
  }
  return smallest;
}

export function hasEmptyRelation(instance: Instance<Relation>): boolean {
  return [...instance.values()].some(({ size }) => size === 0);
}

/** The relation on exactly these variables, which the caller knows to be there. */
export function relationOn<R extends Relation>(instance: Instance<R>, variables: VertexSet): R {
  const relation = instance.get(variables);
  if (!relation) throw new Error(`the instance has no relation on the variables ${variables.toString(2)}`);
  return relation;
}
