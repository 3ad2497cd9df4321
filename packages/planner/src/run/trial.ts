import { LimitError, type Query } from "#hypergraph";
import type { RunOptions } from "../contract/engine.js";
import { Meter, OverBudget, type Watcher } from "../contract/meter.js";
import { surveyOf } from "../contract/survey.js";
import { type Backend, withStore } from "./backend.js";
import { Execution } from "./execution.js";
import { countOf, limitOf } from "./select.js";

// A sweep goes on until it has taken the least work and done the share, or else until it has taken the most work.
const LEAST_SWEEP_WORK = 200_000;
const SWEEP_SHARE = 1 / 64;
const MOST_SWEEP_WORK = 10_000_000;
// A trial is given up after this much work, beyond so many passes over its largest atom.
const MOST_WORK = 50_000_000;
const MOST_PASSES = 200;

/** What a run would do, from a trial of it. */
export interface Trial {
  readonly execution: Execution;
  /** The work that the whole run would take, or at least take if the trial was given up. */
  readonly work: number;
  /** The work that the trial took. */
  readonly spent: number;
  /** `whole` left nothing out, and `dry` ran no leaf. */
  readonly ending: "whole" | "sampled" | "given up" | "dry";
  /** Only of a whole trial. */
  readonly count?: number;
}

class GivenUp {}

/** Cuts each sweep short, and adds up the work that was left out. */
class Shortcut implements Watcher {
  skipped = 0;
  largestInput = 0;
  private sweep?: { start: number; rest: number };

  constructor(private readonly meter: Meter) {}

  swept(share: number, budget: number): boolean {
    const { work } = this.meter;
    const start = share === 0 ? work : (this.sweep?.start ?? work);
    const spent = work - start;
    const rest = share > 0 ? spent / share - spent : 0;
    const goesOn = share >= 1 || spent < (share < SWEEP_SHARE ? MOST_SWEEP_WORK : LEAST_SWEEP_WORK);
    this.sweep = { start, rest: goesOn && rest <= budget ? rest : 0 };
    if (goesOn) return true;
    if (rest > budget) throw new OverBudget();
    this.skipped += rest;
    return false;
  }

  tick(): void {
    if (this.meter.work < MOST_WORK + MOST_PASSES * this.largestInput) return;
    this.skipped += this.sweep?.rest ?? 0;
    throw new GivenUp();
  }
}

/**
 * Runs the query as `count` would, with its true plans, splits and loops, but visits only a sample of each long loop's
 * rounds. In a store that cannot do that, it only finds out which way the run would go.
 */
export async function tryOut(backend: Backend, query: Query, options: RunOptions): Promise<Trial> {
  const meter = new Meter({ ...options, threads: 1 });
  return withStore(backend, meter, async (store): Promise<Trial> => {
    const { allowsTrials } = await surveyOf(store);
    const shortcut = new Shortcut(meter);
    const scan = store.scan.bind(store);
    store.scan = async (...given) => {
      const relation = await scan(...given);
      shortcut.largestInput = Math.max(shortcut.largestInput, relation.size);
      return relation;
    };
    if (allowsTrials) meter.watcher = shortcut;
    else store.finish = async () => ({ bags: [], count: 0n });

    const execution = new Execution(store, meter, allowsTrials || options.algorithm !== "paper" ? options : {});
    const count = await countOf(execution, query, limitOf(query, options.limit)).catch((error: unknown) => {
      if (!(error instanceof GivenUp || (error instanceof LimitError && error.limit === "memory"))) throw error;
    });
    const trial = { execution, work: meter.work + shortcut.skipped, spent: meter.work };
    if (!allowsTrials) return { ...trial, ending: "dry" };
    if (count === undefined) return { ...trial, ending: "given up" };
    return shortcut.skipped > 0 ? { ...trial, ending: "sampled" } : { ...trial, ending: "whole", count: Number(count) };
  });
}
