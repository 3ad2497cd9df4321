import { unlessOutOfRoom } from "../contract/gave-up.js";
import { type Leaf, type Relation, scoped } from "../contract/store.js";
import { Jaguar } from "../jaguar/jaguar.js";
import { type Context, Search, type Wanted } from "../jaguar/search.js";
import type { Call } from "../jaguar/trace.js";
import { LEAST_STEPS_FOR_SPLITS, SPLITTING_COST } from "../plan/thresholds.js";

/** A search that gives up where Jaguar would go on to something dearer than it may spend. */
class BoundedSearch<R extends Relation, L extends Leaf> extends Search<R, L> {
  isOverBudget = false;

  constructor(
    context: Context<R, L>,
    wanted: Wanted,
    private readonly lastWork: number,
  ) {
    super(context, wanted);
  }

  override get hasEnough(): boolean {
    return this.isOverBudget || super.hasEnough;
  }

  // Jaguar tries to finish before each join or split, with a budget that exceeds what that step stores.
  override async finish(relations: readonly R[], budget: number, call?: Call, isCovered?: boolean): Promise<boolean> {
    const left = this.lastWork - this.context.meter.work;
    if (left > 0 && (await super.finish(relations, Math.min(budget, left), call, isCovered))) return true;
    this.isOverBudget = budget >= left && left < Number.POSITIVE_INFINITY;
    return this.isOverBudget;
  }
}

/** Runs a query in the ordinary way, if that takes at most about `budget` steps. */
export async function tryOrdinary<R extends Relation, L extends Leaf>(
  context: Context<R, L>,
  wanted: Wanted,
  budget: number,
  maySplit: boolean,
): Promise<Search<R, L> | undefined> {
  const { problem, meter, root } = context;
  if (maySplit && budget > LEAST_STEPS_FOR_SPLITS * problem.N) {
    const search = new BoundedSearch(context, wanted, meter.work + budget / SPLITTING_COST);
    const split = async () => {
      await new Jaguar(search).run([]);
      return !search.isOverBudget;
    };
    if (await succeeds(context, budget, split)) return search;
  }
  const search = new Search(context, wanted);
  return (await succeeds(context, budget, () => search.finish(search.atoms, budget, root))) ? search : undefined;
}

/** Work that runs out of steps leaves no trace. Under a budget there is another way to go, so it may run out of memory too. */
async function succeeds(
  { store, root, trace }: Context<Relation, Leaf>,
  budget: number,
  work: () => Promise<boolean>,
): Promise<boolean> {
  const { leaves } = trace;
  const hasSucceeded =
    (await scoped(store, () => (Number.isFinite(budget) ? unlessOutOfRoom(work()) : work()))) === true;
  if (!hasSucceeded) [root.children.length, root.step, trace.leaves] = [0, { kind: "stopped" }, leaves];
  return hasSucceeded;
}
