import { Deadline, InputError, LimitError } from "#hypergraph";
import type { RunOptions } from "./engine.js";
import type { ForcedWays } from "./ways.js";

const WORK_BETWEEN_CHECKS = 250_000;
const GIB = 2 ** 30;

const mebibytes = (bytes: number) => `${Number((bytes / 2 ** 20).toPrecision(4))} MiB`;

/** Half of the free memory, since garbage is not counted; 2 GiB where that is unknown, as in a browser. */
function defaultMemory(): number {
  const { process } = globalThis as { process?: { availableMemory?: () => number } };
  return (process?.availableMemory?.() ?? 0) / 2 || 2 * GIB;
}

/** How to meter a run. A trial runs only a sample of each long loop, and stops at `mostWork`. */
export interface MeterOptions extends Pick<RunOptions, "signal" | "timeout" | "memory" | "threads"> {
  readonly force?: ForcedWays;
  readonly trial?: { readonly mostWork: number };
}

/** A trial has taken all the work that it may. */
export class TrialSpent extends LimitError {
  constructor() {
    super("timeout", "the trial run has taken all the work that it may");
  }
}

/** Counts what a run costs, and stops it at its limits. */
export class Meter {
  readonly deadline: Deadline;
  /** Tuples read and written. */
  work = 0;
  largestRelation = 0;
  /** Bytes held by relations and indexes. */
  bytes = 0;
  /** The most bytes that may be held. The default is looked up only once a run holds much. */
  memory: number | undefined;
  /** The most threads that may work at once. There are never more than cores. */
  readonly threads: number;
  readonly force: ForcedWays;
  readonly isTrial: boolean;
  /** Called now and then while work is done. */
  onWork?: () => void;
  /** What `work` will be at the end of the present loop, if a forecast has told that, and else 0. */
  expectedWork = 0;
  /** Of the loops whose work was forecast from their first morsels: that forecast, and what they then took. */
  readonly sampled = { forecast: 0, spent: 0 };
  private nextCheck = WORK_BETWEEN_CHECKS;
  private nextPause = WORK_BETWEEN_CHECKS;
  private readonly mostWork: number;

  constructor(options: MeterOptions = {}) {
    const { threads = Number.POSITIVE_INFINITY } = options;
    if (!(threads >= 1 && Math.floor(threads) === threads)) {
      throw new InputError(`the number of threads must be a whole number from 1 up, not ${threads}`);
    }
    this.threads = threads;
    this.isTrial = options.trial !== undefined;
    this.mostWork = options.trial?.mostWork ?? Number.POSITIVE_INFINITY;
    this.force = options.force ?? {};
    this.deadline = new Deadline(options);
    this.memory = options.memory;
  }

  spend(tuples: number): void {
    this.work += tuples;
    if (this.work >= this.nextCheck) this.check();
  }

  /** Throws if the time is up. */
  check(): void {
    if (this.work > this.mostWork) throw new TrialSpent();
    this.nextCheck = this.work + WORK_BETWEEN_CHECKS;
    this.deadline.check();
    this.onWork?.();
  }

  noteForecast(forecast: number, spent: number): void {
    this.sampled.forecast += forecast;
    this.sampled.spent += spent;
  }

  /** The work so far, with each sampled loop as it was forecast. */
  get forecastWork(): number {
    return this.work - this.sampled.spent + this.sampled.forecast;
  }

  /** Whether to offer the deadline a pause. Asking this costs less than reading the clock. */
  isPauseDue(): boolean {
    if (this.work < this.nextPause) return false;
    this.nextPause = this.work + WORK_BETWEEN_CHECKS;
    return true;
  }

  /** Notes a join or bag, stored or streamed. */
  saw(tuples: number): void {
    if (tuples > this.largestRelation) this.largestRelation = tuples;
  }

  /** Does some work whose relations do not count for the largest. */
  async unseen<Result>(work: () => Promise<Result>): Promise<Result> {
    const { largestRelation } = this;
    try {
      return await work();
    } finally {
      this.largestRelation = largestRelation;
    }
  }

  /** The bytes that may still be held. */
  get room(): number {
    this.memory ??= defaultMemory();
    return this.memory - this.bytes;
  }

  /** Whether so many more bytes would be within the limit. */
  hasRoomFor(bytes: number): boolean {
    return (this.memory === undefined && this.bytes + bytes <= GIB / 16) || bytes <= this.room;
  }

  /** Call before allocating, so that the run stops instead of the process. */
  hold(bytes: number): void {
    if (bytes <= 0 || this.hasRoomFor(bytes)) {
      this.bytes += bytes;
      return;
    }
    throw this.outOfMemory(`needs ${mebibytes(this.bytes + bytes)}`);
  }

  outOfMemory(step = "does not fit"): LimitError {
    return new LimitError(
      "memory",
      `stopped at the memory limit of ${mebibytes(this.room + this.bytes)}: the next step ${step}`,
    );
  }

  release(bytes: number): void {
    this.bytes -= bytes;
  }
}
