import type { Meter, Progress, Watcher } from "#planner";

const MS_BETWEEN_NEWS = 100;
// A shorter run never pays for a forecast.
const MS_BEFORE_FORECAST = 1000;
// Nobody knows that a run is done until it is.
const LARGEST_SHARE = 0.99;

/** Tells how far a run has come: its work so far, against its forecast or what its present loop promises, if more. */
export class ProgressWatcher implements Watcher {
  private readonly start = performance.now();
  private lastNews = this.start;
  private hasAsked = false;
  private forecast = 0;
  private sweepStart = 0;
  private workAtSweepEnd = 0;

  constructor(
    private readonly meter: Meter,
    private readonly onProgress: (progress: Progress) => void,
    /** It runs beside the run, in that one's pauses. */
    private readonly expectedWork: () => Promise<number | null>,
  ) {}

  swept(share: number, budget: number): boolean {
    const { work } = this.meter;
    if (share === 0) this.sweepStart = work;
    const rest = share === 0 ? 0 : (work - this.sweepStart) * (1 / share - 1);
    // A loop that is over its budget will be given up for a better way.
    this.workAtSweepEnd = rest > budget ? 0 : work + rest;
    this.tick();
    return true;
  }

  tick(): void {
    const now = performance.now();
    if (now - this.lastNews < MS_BETWEEN_NEWS) return;
    this.lastNews = now;
    if (!this.hasAsked && now - this.start > MS_BEFORE_FORECAST) void this.ask();

    const { work } = this.meter;
    const expected = Math.max(this.forecast, this.workAtSweepEnd);
    const share = expected > work ? Math.min(LARGEST_SHARE, work / expected) : null;
    const seconds = (now - this.start) / 1000;
    this.onProgress({ seconds, work, share, secondsLeft: share ? seconds * (1 / share - 1) : null });
  }

  private async ask(): Promise<void> {
    this.hasAsked = true;
    // A forecast that meets a limit leaves the run alone.
    this.forecast = (await this.expectedWork().catch(() => null)) ?? 0;
  }
}
