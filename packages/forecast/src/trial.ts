import { Deadline, LimitError, type Query } from "#hypergraph";
import {
  type Backend,
  countOf,
  Execution,
  limitOf,
  Meter,
  OverBudget,
  type RunOptions,
  type Store,
  surveyOf,
  type Watcher,
  withStore,
} from "#planner";

// A sweep goes on until it has taken the least work and done the share and the rounds, or else the most work.
const LEAST_SWEEP_WORK = 200_000;
const SWEEP_SHARE = 1 / 64;
const LEAST_ROUNDS = 8;
const MOST_SWEEP_WORK = 4_000_000;
// One that seems to cost so many budgets needs no closer look.
const FAR_OVER_BUDGET = 3;
// A trial is given up after this much work, beyond so many passes over its largest atom.
const MOST_WORK = 10_000_000;
const MOST_PASSES = 200;
// Nor does it store a join of more tuples than this, beyond twice its largest atom.
const LARGEST_JOIN = 500_000;

/** What a run would do, from a trial of it. */
export interface Trial {
  readonly execution: Execution;
  /** The work that the whole run would take, or at least take if the trial was given up. */
  readonly work: number;
  /** The work that the trial took. */
  readonly spent: number;
  /** `whole` left nothing out. `unsplit` has the work of one decomposition, and `dry` ran no leaf. */
  readonly ending: "whole" | "sampled" | "unsplit" | "given up" | "dry";
  /** Only of a whole trial. */
  readonly count?: number;
}

class GivenUp {}

/** Cuts each sweep short, and adds up the work that was left out. */
class Shortcut implements Watcher {
  skipped = 0;
  private largestInput = 0;
  private sweep?: { start: number; rounds: number; rest: number; budget: number };

  constructor(private readonly meter: Meter) {}

  /** The store, as the trial sees it. */
  around(store: Store): Store {
    return overriding(store, {
      scan: async (...given) => {
        const relation = await store.scan(...given);
        this.largestInput = Math.max(this.largestInput, relation.size);
        return relation;
      },
      // A sweep that ends early does not say so.
      finish: (...given) =>
        store.finish(...given).finally(() => {
          this.sweep = undefined;
        }),
      join: async (left, right) => {
        const size = (await store.joinSizes(left, right)).reduce((sum, part) => sum + part, 0);
        if (size <= LARGEST_JOIN + 2 * this.largestInput) return store.join(left, right);
        this.skipped += size;
        throw new GivenUp();
      },
    });
  }

  swept(share: number, budget: number): boolean {
    const { work } = this.meter;
    const start = share === 0 ? work : (this.sweep?.start ?? work);
    const rounds = share === 0 ? 0 : (this.sweep?.rounds ?? 0) + 1;
    const spent = work - start;
    const rest = share > 0 ? spent / share - spent : 0;
    const isInDoubt = (share < SWEEP_SHARE || rounds < LEAST_ROUNDS) && rest < FAR_OVER_BUDGET * budget;
    const goesOn = share >= 1 || spent < (isInDoubt ? MOST_SWEEP_WORK : LEAST_SWEEP_WORK);
    this.sweep = goesOn && share < 1 ? { start, rounds, rest, budget } : undefined;
    if (goesOn) return true;
    if (rest > budget) throw new OverBudget();
    this.skipped += rest;
    return false;
  }

  tick(): void {
    const { sweep, meter } = this;
    const isStuck = sweep !== undefined && meter.work - sweep.start > 2 * MOST_SWEEP_WORK;
    if (!isStuck && meter.work < MOST_WORK + MOST_PASSES * this.largestInput) return;
    this.skipped += sweep && sweep.rest <= sweep.budget ? sweep.rest : 0;
    throw new GivenUp();
  }
}

/**
 * Runs the query as `count` would, with its true plans, splits and loops, but visits only a sample of each long loop's
 * rounds. In a store that cannot do that, it only finds out which way the run would go.
 */
export async function tryOut(backend: Backend, query: Query, options: RunOptions): Promise<Trial> {
  const deadline = new Deadline(options);
  const trial = await tryOnce(backend, query, options);
  if (trial.ending !== "given up" || (options.algorithm ?? "jaguar") !== "jaguar") return trial;
  // Splits and joins cannot be sampled. One decomposition can, and they are there to cost less than it.
  const single = await tryOnce(backend, query, { ...options, algorithm: "single", timeout: deadline.secondsLeft });
  return {
    ...trial,
    work: Math.max(trial.work, single.work),
    ending: single.ending === "given up" ? "given up" : "unsplit",
  };
}

async function tryOnce(backend: Backend, query: Query, options: RunOptions): Promise<Trial> {
  const meter = new Meter({ ...options, threads: 1 });
  return withStore(backend, meter, async (store): Promise<Trial> => {
    const { allowsTrials } = await surveyOf(store);
    const shortcut = new Shortcut(meter);
    meter.watcher = allowsTrials ? shortcut : undefined;
    const seen = allowsTrials
      ? shortcut.around(store)
      : overriding(store, { finish: async () => ({ bags: [], count: 0n }) });
    const execution = new Execution(seen, meter, allowsTrials || options.algorithm !== "paper" ? options : {});
    const count = await countOf(execution, query, limitOf(query, options.limit)).catch((error: unknown) => {
      if (!(error instanceof GivenUp || (error instanceof LimitError && error.limit === "memory"))) throw error;
    });
    const trial = { execution, work: meter.work + shortcut.skipped, spent: meter.work };
    if (!allowsTrials) return { ...trial, ending: "dry" };
    if (count === undefined) return { ...trial, ending: "given up" };
    return shortcut.skipped > 0 ? { ...trial, ending: "sampled" } : { ...trial, ending: "whole", count: Number(count) };
  });
}

/** A view of a store in which some methods are replaced. */
function overriding(store: Store, methods: Partial<Store>): Store {
  return new Proxy(store, {
    get(_, name: keyof Store) {
      const member = methods[name] ?? store[name];
      return typeof member === "function" ? member.bind(store) : member;
    },
  });
}
