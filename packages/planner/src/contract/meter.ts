import { Deadline, InputError, LimitError } from "#hypergraph";
import type { RunOptions } from "./engine.js";
import type { ForcedWays } from "./ways.js";

const WORK_BETWEEN_CHECKS = 250_000;
const GIB = 2 ** 30;

/** Half of the free memory, since garbage is not counted; 2 GiB where that is unknown, as in a browser. */
function defaultMemory(): number {
  const { process } = globalThis as { process?: { availableMemory?: () => number } };
  return (process?.availableMemory?.() ?? 0) / 2 || 2 * GIB;
}

/** A leaf takes more steps than it was allowed. Whoever set the allowance catches this. */
export class OverBudget {}

/** Follows a run, to show its progress or to cut a trial short. */
export interface Watcher {
  /** Some work was done. */
  tick(): void;
  /** As `Meter.swept`. */
  swept(share: number, budget: number): boolean;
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
  watcher?: Watcher;
  private nextCheck = WORK_BETWEEN_CHECKS;
  private nextPause = WORK_BETWEEN_CHECKS;
  private allowedWork = Number.POSITIVE_INFINITY;

  constructor(options: Pick<RunOptions, "signal" | "timeout" | "memory" | "threads"> & { force?: ForcedWays } = {}) {
    const { threads = Number.POSITIVE_INFINITY } = options;
    if (!(threads >= 1 && Math.floor(threads) === threads)) {
      throw new InputError(`the number of threads must be a whole number from 1 up, not ${threads}`);
    }
    this.threads = threads;
    this.force = options.force ?? {};
    this.deadline = new Deadline(options);
    this.memory = options.memory;
  }

  spend(tuples: number): void {
    this.work += tuples;
    if (this.work >= this.nextCheck) this.check();
  }

  /** Throws if the allowance or the time is used up. */
  check(): void {
    if (this.work > this.allowedWork) throw new OverBudget();
    this.nextCheck = Math.min(this.work + WORK_BETWEEN_CHECKS, this.allowedWork);
    this.deadline.check();
    this.watcher?.tick();
  }

  /** A long loop tells the share of its rounds that is done, from 0 on. It goes on only if this gives true. */
  swept(share: number, budget = Number.POSITIVE_INFINITY): boolean {
    return this.watcher?.swept(share, budget) ?? true;
  }

  /** Whether to offer the deadline a pause. Asking this costs less than reading the clock. */
  isPauseDue(): boolean {
    if (this.work < this.nextPause) return false;
    this.nextPause = this.work + WORK_BETWEEN_CHECKS;
    return true;
  }

  /** Makes `spend` throw OverBudget after this much more work. */
  allow(work: number): void {
    this.allowedWork = this.work + work;
    this.nextCheck = Math.min(this.nextCheck, this.allowedWork);
  }

  /** Notes a join or bag, stored or streamed. */
  saw(tuples: number): void {
    if (tuples > this.largestRelation) this.largestRelation = tuples;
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
    const mebibytes = (count: number) => `${Number((count / 2 ** 20).toPrecision(4))} MiB`;
    throw new LimitError(
      "memory",
      `stopped at the memory limit of ${mebibytes(this.memory ?? 0)}: the next step needs ${mebibytes(this.bytes + bytes)}`,
    );
  }

  release(bytes: number): void {
    this.bytes -= bytes;
  }
}
