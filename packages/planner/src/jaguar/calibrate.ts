import { isSubset, sizeOf, type VertexSet } from "#hypergraph";
import type { Relation, Store } from "../contract/store.js";
import { hasEmptyRelation, type Instance, relationOn } from "./instance.js";

// Copying a relation costs its shared indexes, so it must lose a good part of its tuples. This also bounds the rounds.
const WORTHWHILE_SHRINKING = 1.5;

/**
 * Makes sizes monotone by projecting downward, and true to the atoms' degrees by semijoining upward, both up to a
 * constant factor. Only the intersections of relations get a relation of their own: a least violation lies among them.
 */
export class Calibrator<R extends Relation> {
  /** Pairs of a relation and one inside it, where the inner has no tuple that the outer lacks. */
  private readonly projected = new RelationPairs<R>();
  /** Such pairs where too few of the outer's tuples lack a partner to be worth dropping. */
  private readonly matched = new RelationPairs<R>();

  constructor(
    private readonly store: Store<R>,
    private readonly isInsideAtom: (variables: VertexSet) => boolean,
  ) {}

  async calibrate(instance: Instance<R>): Promise<void> {
    await this.addIntersections(instance);
    const sets = [...instance.keys()].sort((a, b) => sizeOf(b) - sizeOf(a));
    const nested = sets.flatMap((whole) =>
      sets.filter((part) => part !== whole && part !== 0n && isSubset(part, whole)).map((part) => ({ whole, part })),
    );
    let shrank = true;
    while (shrank && !hasEmptyRelation(instance)) {
      shrank = false;
      for (const { whole, part } of nested) await this.projectDown(instance, whole, part);
      for (const { whole, part } of nested) shrank = (await this.semijoinUp(instance, whole, part)) || shrank;
    }
  }

  private async addIntersections(instance: Instance<R>): Promise<void> {
    const seen: R[] = [];
    // A Map's iterator also visits what is added on the way.
    for (const relation of instance.values()) {
      for (const other of seen) {
        const shared = relation.variables & other.variables;
        if (shared === 0n || instance.has(shared)) continue;
        instance.set(shared, await this.store.project(relation.size < other.size ? relation : other, shared));
      }
      seen.push(relation);
    }
  }

  private async projectDown(instance: Instance<R>, whole: VertexSet, part: VertexSet): Promise<void> {
    const [above, below] = [relationOn(instance, whole), relationOn(instance, part)];
    if (this.projected.has(above, below) || (!this.isInsideAtom(whole) && above.size >= below.size)) return;
    const projected = await this.store.semijoin(below, above);
    instance.set(part, projected);
    this.projected.add(above, projected);
  }

  private async semijoinUp(instance: Instance<R>, whole: VertexSet, part: VertexSet): Promise<boolean> {
    const [above, below] = [relationOn(instance, whole), relationOn(instance, part)];
    if (!this.isInsideAtom(whole) || above.size === 0 || this.matched.has(above, below)) return false;
    const [matching = 0] = await this.store.joinSizes(above, below);
    if (matching * WORTHWHILE_SHRINKING <= above.size) {
      instance.set(whole, await this.store.semijoin(above, below));
      return true;
    }
    this.matched.add(above, below);
    return false;
  }
}

/** Pairs of relations, which are forgotten with them. */
class RelationPairs<R extends Relation> {
  private readonly partners = new WeakMap<R, WeakSet<R>>();

  has(outer: R, inner: R): boolean {
    return this.partners.get(outer)?.has(inner) ?? false;
  }

  add(outer: R, inner: R): void {
    this.partners.set(outer, (this.partners.get(outer) ?? new WeakSet()).add(inner));
  }
}
