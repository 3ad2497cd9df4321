import { InputError, LimitError } from "./errors.js";

/** The ways to stop anything that solves or executes. */
export interface StopOptions {
  readonly signal?: AbortSignal;
  /** Seconds. */
  readonly timeout?: number;
}

const MS_BETWEEN_PAUSES = 40;

/** Watches the clock and the signal for one piece of long work. */
export class Deadline {
  private readonly end: number;
  private lastPause = performance.now();

  constructor(private readonly options: StopOptions = {}) {
    const { timeout = Number.POSITIVE_INFINITY } = options;
    if (!(timeout >= 0)) throw new InputError(`the timeout must be a number of seconds, not ${timeout}`);
    this.end = performance.now() + timeout * 1000;
  }

  get secondsLeft(): number {
    return Math.max(0, this.end - performance.now()) / 1000;
  }

  /** Throws a LimitError once time is up or the signal is aborted. */
  check(): void {
    if (this.options.signal?.aborted) throw new LimitError("aborted", "stopped on request");
    if (performance.now() >= this.end) {
      throw new LimitError("timeout", `stopped at the time limit of ${this.options.timeout} s`);
    }
  }

  /** Whether the event loop is owed a turn. */
  get wantsPause(): boolean {
    return performance.now() - this.lastPause > MS_BETWEEN_PAUSES;
  }

  /** Checks, after giving the event loop a turn now and then: a signal can only be aborted in such a turn. */
  async pause(): Promise<void> {
    if (this.wantsPause) {
      await new Promise((resume) => (typeof setImmediate === "function" ? setImmediate(resume) : setTimeout(resume)));
      this.lastPause = performance.now();
    }
    this.check();
  }
}
