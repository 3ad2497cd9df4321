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
  /** For each relation, the smaller ones that it was already checked against. */
  private readonly agreed = new WeakMap<R, WeakSet<R>>();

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
    if (this.agreed.get(above)?.has(below)) return;
    if (this.isInsideAtom(whole) || above.size < below.size)
      instance.set(part, await this.store.semijoin(below, above));
  }

  private async semijoinUp(instance: Instance<R>, whole: VertexSet, part: VertexSet): Promise<boolean> {
    const [above, below] = [relationOn(instance, whole), relationOn(instance, part)];
    if (!this.isInsideAtom(whole) || above.size === 0 || this.agreed.get(above)?.has(below)) return false;
    const [matching = 0] = await this.store.joinSizes(above, below);
    if (matching * WORTHWHILE_SHRINKING <= above.size) {
      instance.set(whole, await this.store.semijoin(above, below));
      return true;
    }
    this.agreed.set(above, (this.agreed.get(above) ?? new WeakSet()).add(below));
    return false;
  }
}
