import type { Meter } from "#planner";

/**
 * A kind of work that falls into numbered morsels, which any thread can do in any order. `Input` and `Part` are plain
 * data. Their arrays on shared memory are the same on all threads, and all else is copied.
 */
export interface Task<Input, Part> {
  /** A worker finds the task by this, in the list that it serves. */
  readonly name: string;
  /** Called once on each thread that takes a morsel. */
  start(input: Input, meter: Meter): Runner<Part>;
}

/**
 * A morsel that takes long yields wherever it may be paused or dropped. It yields, and in the end gives, how much it has
 * found: answers, rows or groups.
 */
export type Progressing = Generator<number, number, void>;

/** One thread's side of a task. What a morsel finds and spends must not depend on the morsels that came before it. */
export interface Runner<Part> {
  run(morsel: number): Progressing | Promise<number> | number | undefined;
  finish(): Part;
}

export type AnyTask = Task<never, unknown>;

/** When to stop a job before its end. */
export interface Limits {
  /** Give up once it is on course to take more steps. */
  readonly budget: number;
  /** It has done its work once it has found this much. */
  readonly enough: number;
  /** Give up once it has found more. */
  readonly room: number;
}

const ANY = Number.POSITIVE_INFINITY;
export const NO_LIMITS: Limits = { budget: ANY, enough: ANY, room: ANY };

/** Does one morsel, with pauses. Gives what it found, or NaN if it alone took more than the budget. */
export async function runMorsel(
  runner: Runner<unknown>,
  morsel: number,
  meter: Meter,
  limits: Limits,
): Promise<number> {
  const start = meter.work;
  const running = runner.run(morsel);
  if (typeof running !== "object" || running instanceof Promise) return (await running) ?? 0;
  for (;;) {
    const { done, value: found } = running.next();
    if (done || found >= limits.enough || found > limits.room) return found;
    if (meter.work - start > limits.budget) return Number.NaN;
    if (meter.isPauseDue()) await meter.deadline.pause();
  }
}

const GOLDEN_SHARE = 0.618;

/** An order of so many blocks in which any first few are spread evenly, so that they tell what all will cost. */
export function scattered(blocks: number): (morsel: number) => number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  let stride = Math.ceil(GOLDEN_SHARE * blocks);
  while (blocks > 0 && divisor(stride, blocks) > 1) stride++;
  return (morsel) => ((morsel + 1) * stride) % blocks;
}
