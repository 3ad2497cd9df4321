// Runs every long loop of the store: it cuts it into morsels, pauses, minds the budget, samples, and calls workers.
// All that it decides follows from what each morsel spent and found, read in the morsels' order. So the outcome and the
// counted work are the same on any number of threads. The clock only tells when to pause and when workers pay.

import { type GaveUp, gaveUp, type Meter, unlessOutOfRoom } from "#planner";
import type { Ledger } from "./ledger.js";
import { type Limits, NO_LIMITS, type Runner, runMorsel, type Task } from "./task.js";
import { Team } from "./team.js";
import {
  CROWDED_STARTING_MS,
  FAR_OVER_BUDGET,
  LEAST_SAMPLED_MORSELS,
  LEAST_SAMPLED_WORK,
  LEAST_SHARED_MS,
  MOST_SAMPLED_WORK,
  OVERRUN,
  SAMPLED_SHARE,
  STARTING_MS,
  TIMED_SHARE,
  TRUSTED_SHARE,
} from "./thresholds.js";
import { countCores, mostWorkers, runningWorkers, startWorkers, workerSettings } from "./workers.js";

/** Time spent on jobs that found no worker running. Many short jobs are a reason to start one, too. */
let unaidedMs = 0;

export interface Job<Input, Part> {
  readonly task: Task<Input, Part>;
  readonly morsels: number;
  /** With `own`, it is called only if workers come. */
  readonly input: () => Input;
  /** The main thread's runner, if it has one already. */
  readonly own?: Runner<Part>;
  /** Call the workers at once, without timing some morsels first. */
  readonly isLong?: boolean;
  /** Call no workers, since the input cannot be sent or the parts cannot be merged. */
  readonly isAlone?: boolean;
  /** Its morsels are alike, so that the first few tell what all will cost. A trial runs only those. */
  readonly isSampled?: boolean;
}

export interface Done<Part> {
  /** One for each thread that took a morsel, the main thread's first. */
  readonly parts: Part[];
  /** What each morsel found, up to the one that made it enough. */
  readonly found: number[];
  /** It did not end early. */
  readonly isWhole: boolean;
}

/** Starts the workers for a long job that is yet to come. */
export function callWorkers(threads = Number.POSITIVE_INFINITY): void {
  startWorkers(mostWorkers(threads));
}

/** Does a job that has no other way to go. At the memory limit, it throws. */
export async function drive<Input, Part>(
  meter: Meter,
  job: Job<Input, Part>,
  enough = NO_LIMITS.enough,
): Promise<Done<Part>> {
  return (await driven(meter, job, { ...NO_LIMITS, enough })) as Done<Part>;
}

/** Does a job, or gives it up. What it held is then free again. */
export async function attempt<Input, Part>(
  meter: Meter,
  job: Job<Input, Part>,
  limits: Limits,
): Promise<Done<Part> | GaveUp> {
  const held = meter.bytes;
  const outcome = await unlessOutOfRoom(driven(meter, job, limits));
  if (gaveUp(outcome)) meter.release(meter.bytes - held);
  return outcome;
}

async function driven<Input, Part>(meter: Meter, job: Job<Input, Part>, limits: Limits): Promise<Done<Part> | GaveUp> {
  const { task, morsels, own } = job;
  const input = own ? undefined : job.input();
  const runner = own ?? task.start(input!, meter);
  const course = new Course(meter, morsels, limits, job.isSampled ?? false);
  const helpers = morsels > 1 && !job.isAlone && !meter.isTrial ? Math.min(morsels - 1, mostWorkers(meter.threads)) : 0;
  const clock = helpers > 0 ? new SharingClock(morsels) : undefined;
  let team: Team | undefined;
  try {
    for (let morsel: number | undefined = 0; morsel !== undefined && morsel < morsels && !course.ending; ) {
      if (!team && clock && morsel + 1 < morsels && (job.isLong || clock.isWorthSharing(morsel))) {
        team = new Team(meter, startWorkers(helpers), morsels, morsel + 1);
        team.offer(task.name, input ?? job.input(), limits);
        if (workerSettings.isEager) await team.arrival();
      }
      const start = meter.work;
      const found = await runMorsel(runner, morsel, meter, limits);
      if (team) team.ledger.enter(morsel, meter.work - start, found);
      else course.add(meter.work - start, found);
      team?.charge();
      if (team) course.follow(team.ledger);
      if (morsels > 1 && meter.deadline.wantsPause) await meter.deadline.pause();
      morsel = team ? team.ledger.takeMorsel() : morsel + 1;
    }
    team?.ledger.dropMorsels();
  } catch (error) {
    if (!team) throw error;
    team.fail(error);
  }
  clock?.stop(team !== undefined);
  const others = team ? ((await team.parts()) as Part[]) : [];
  if (team) course.follow(team.ledger);
  const ending = course.close();
  return gaveUp(ending)
    ? ending
    : { parts: [runner.finish(), ...others], found: course.found, isWhole: ending === undefined };
}

/** Follows a job's morsels in their order, and says when it must end. */
class Course {
  readonly found: number[] = [];
  ending: GaveUp | "enough" | "sampled" | undefined;
  private readonly start: number;
  private spent = 0;
  private total = 0;
  /** The work of all morsels, as the first few told it. */
  private forecast: number | undefined;

  constructor(
    private readonly meter: Meter,
    private readonly morsels: number,
    private readonly limits: Limits,
    private readonly isSampled: boolean,
  ) {
    this.start = meter.work;
  }

  /** Takes in the morsels that are done, as far as none is missing. */
  follow(ledger: Ledger): void {
    for (
      let entry = ledger.entryOf(this.found.length);
      entry && !this.ending;
      entry = ledger.entryOf(this.found.length)
    ) {
      this.add(entry.work, entry.found);
    }
  }

  add(work: number, found: number): void {
    const { meter, morsels } = this;
    const { budget, enough, room } = this.limits;
    const done = this.found.push(found);
    this.spent += work;
    this.total += found;
    const { spent, total } = this;
    const needed = total > 0 ? Math.min(morsels, (done * enough) / total) : morsels;
    const rest = this.isSampled ? spent * Math.max(0, needed / done - 1) : 0;
    if (total >= enough) this.ending = "enough";
    else if (total > room) this.ending = "out of room";
    else if (Number.isNaN(found)) this.ending = "over budget";
    else if (done === morsels) return;
    else if (spent > OVERRUN * budget || (spent > TRUSTED_SHARE * budget && rest > budget)) this.ending = "over budget";
    if (this.ending || !this.isSampled) return;

    // A loop that is over its budget will be given up for a better way.
    meter.expectedWork = rest > budget ? 0 : this.start + spent + rest;
    const isInDoubt =
      done < Math.max(LEAST_SAMPLED_MORSELS, SAMPLED_SHARE * morsels) && rest < FAR_OVER_BUDGET * budget;
    if (this.forecast !== undefined || spent < (isInDoubt ? MOST_SAMPLED_WORK : LEAST_SAMPLED_WORK)) return;
    this.forecast = spent + rest;
    if (meter.isTrial) this.ending = rest > budget ? "over budget" : "sampled";
  }

  /** Leaves on the meter just the work that one thread would have done. */
  close(): Course["ending"] {
    const { meter, forecast, spent, ending } = this;
    meter.work = this.start + spent;
    meter.expectedWork = 0;
    if (forecast !== undefined && !gaveUp(ending)) meter.noteForecast(forecast, spent);
    return ending;
  }
}

/** Times a job's first morsels, to tell whether workers would pay. */
class SharingClock {
  private readonly start = performance.now();
  private readonly hasWorkers = runningWorkers().length > 0;

  constructor(private readonly morsels: number) {}

  isWorthSharing(done: number): boolean {
    if (workerSettings.isEager) return true;
    const spent = performance.now() - this.start;
    const left = done === 0 ? 0 : (spent / done) * (this.morsels - done);
    if (this.hasWorkers) return left > LEAST_SHARED_MS;
    const startingMs = countCores() > 2 ? STARTING_MS : CROWDED_STARTING_MS;
    return unaidedMs + spent > TIMED_SHARE * startingMs && unaidedMs + spent + left > startingMs;
  }

  stop(wasShared: boolean): void {
    unaidedMs = wasShared || this.hasWorkers ? 0 : unaidedMs + performance.now() - this.start;
  }
}
