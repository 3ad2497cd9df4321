import type { Meter } from "#planner";
import { Crew } from "./crew.js";
import type { Runner, Task } from "./task.js";
import { countCores, mostWorkers, runningWorkers, startWorkers, workerSettings } from "./workers.js";

// A running worker joins within a fraction of this.
const LEAST_SHARED_MS = 1;
// A new one must start, and compile its code. That pays only after about this long, and far later where it has to take
// the core on which the main thread's own code is being compiled.
const [STARTING_MS, CROWDED_STARTING_MS] = [100, 800];
// The first chunks run before they are compiled, so a forecast from less than this share of that time is far too high.
const TRIAL_SHARE = 1 / 6;

/** Time spent on jobs that found no worker running. Many short jobs are a reason to start one, too. */
let unaidedMs = 0;

export interface Job<Input, Part> {
  readonly task: Task<Input, Part>;
  readonly chunks: number;
  /** With `own`, it is called only if workers come. */
  readonly input: () => Input;
  /** The main thread's runner, if it has one already. */
  readonly own?: Runner<Part>;
  /** Call the workers at once, without timing some chunks first. */
  readonly isLong?: boolean;
  /** Call no workers, since the input cannot be sent. */
  readonly isAlone?: boolean;
}

/**
 * Does every chunk once, and gives the part of each thread that took any, the main thread's first. The main thread
 * begins alone, and calls workers when the rest looks long enough. It never waits for one to start.
 */
export async function share<Input, Part>(meter: Meter, job: Job<Input, Part>): Promise<Part[]> {
  const { task, chunks, own } = job;
  const input = own ? undefined : job.input();
  const runner = own ?? task.start(input!, meter);
  const helpers = chunks > 1 && !job.isAlone ? Math.min(chunks - 1, mostWorkers(meter.threads)) : 0;
  const hasWorkers = helpers > 0 && runningWorkers().length > 0;
  const start = performance.now();
  let crew: Crew | undefined;

  const isWorthSharing = (done: number) => {
    if (job.isLong || workerSettings.isEager) return true;
    const spent = performance.now() - start;
    const left = done === 0 ? 0 : (spent / done) * (chunks - done);
    if (hasWorkers) return left > LEAST_SHARED_MS;
    const startingMs = countCores() > 2 ? STARTING_MS : CROWDED_STARTING_MS;
    return unaidedMs + spent > TRIAL_SHARE * startingMs && unaidedMs + spent + left > startingMs;
  };

  try {
    for (let chunk: number | undefined = 0; chunk !== undefined && chunk < chunks; ) {
      if (!crew && helpers > 0 && chunk + 1 < chunks && isWorthSharing(chunk)) {
        crew = new Crew(meter, startWorkers(helpers), chunks, chunk + 1);
        crew.offer(task.name, input ?? job.input());
        if (workerSettings.isEager) await crew.arrival();
      }
      const outcome = runner.run(chunk);
      if ((outcome instanceof Promise ? await outcome : outcome) === true) break;
      crew?.charge();
      if (meter.deadline.wantsPause) await meter.deadline.pause();
      chunk = crew ? crew.board.takeChunk() : chunk + 1;
    }
    crew?.board.dropChunks();
  } catch (error) {
    if (!crew) throw error;
    crew.fail(error);
  }
  unaidedMs = crew || hasWorkers ? 0 : unaidedMs + (helpers > 0 ? performance.now() - start : 0);
  const others = crew ? ((await crew.parts()) as Part[]) : [];
  return [runner.finish(), ...others];
}
