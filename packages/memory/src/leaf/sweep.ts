import { type Meter, OverBudget } from "#planner";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { share } from "../threads/share.js";
import type { Arithmetic } from "./arithmetic.js";
import { allLevels, type Nest } from "./levels.js";
import { RowSink, relationOf, VectorSink } from "./sinks.js";
import { anchorList } from "./stage.js";
import { SWEEP_TASK, type Sweep, Sweeper, type Swept, sinkFor } from "./sweeper.js";

const MOST_CHUNKS = 512;
const GOLDEN_SHARE = 0.618;
// A forecast is trusted once it rests on this share of the budget.
const TRIAL_SHARE = 1 / 32;

export interface SweepOptions {
  readonly arithmetic: Arithmetic;
  /** Throw OverBudget as soon as the sweep is on course to take more steps. */
  readonly budget: number;
  /** It may stop at this count. */
  readonly enough: number;
  /** Throw a LimitError beyond about this many stored rows. */
  readonly mostRows: number;
  readonly isListed: boolean;
  readonly wantsSurvivors: boolean;
}

export interface Outcome {
  readonly count: number;
  /** Each tuple of the nest's output once. */
  readonly output?: MemoryRelation;
  /** The anchors that have a count. */
  readonly survivors?: MemoryRelation;
}

/** Runs a nest for all its anchors, on as many threads as pay. The outcome does not depend on their number. */
export async function sweepOver(memory: RunMemory, nest: Nest, options: SweepOptions): Promise<Outcome> {
  const { meter, domain } = memory;
  const { arithmetic, budget, enough, mostRows, isListed, wantsSurvivors } = options;
  const anchors = anchorList(nest).index!.keys;
  const chunks = Math.min(MOST_CHUNKS, anchors.length);
  const counts = memory.reals(chunks);
  const hits = wantsSurvivors ? memory.bytes(anchors.length) : undefined;
  const stride = strideFor(chunks);
  const sweep = { nest, domain, arithmetic: arithmetic.kind, isListed, enough, mostRows, stride, counts, hits };

  const bytesBefore = meter.bytes;
  const sweeper = new Sweeper(memory, sweep);
  const isOver = forecaster(meter, sweep, budget);
  const own = {
    run(chunk: number) {
      const isEnough = sweeper.run(chunk);
      return isEnough instanceof Promise ? isEnough.then((is) => is || isOver(chunk)) : isEnough || isOver(chunk);
    },
    finish: () => sweeper.finish(),
  };
  meter.allow(2 * budget);
  try {
    const job = { task: SWEEP_TASK, chunks, input: () => sweep, own, isAlone: !isShareable(sweep, arithmetic) };
    const parts = await share(meter, job);
    meter.allow(Number.POSITIVE_INFINITY);
    for (const loop of parts[0]!.steps.keys()) meter.saw(parts.reduce((sum, { steps }) => sum + steps[loop]!, 0));
    const survivors = hits && { columns: [memory.copy(anchors.filter((_, at) => hits[at] === 1))], weights: undefined };
    return {
      count: counts.reduce((sum, count) => arithmetic.plus(sum, count), 0),
      output: sweeper.sink && relationOf(memory, nest.output, await merged(memory, sweep, sweeper, parts, arithmetic)),
      survivors: survivors && relationOf(memory, [nest.levels[0]!.variable], survivors),
    };
  } catch (error) {
    for (const steps of sweeper.close()) meter.saw(steps);
    // What the sinks of all threads held is garbage now.
    meter.release(meter.bytes - bytesBefore);
    throw error;
  } finally {
    meter.allow(Number.POSITIVE_INFINITY);
  }
}

/** Tests are closures. And neither the rounding of fractions nor the answers under a limit may depend on threads. */
function isShareable({ nest, hits, enough }: Sweep, arithmetic: Arithmetic): boolean {
  const isSummedAcrossAnchors = nest.output.length === 1 && nest.output[0] !== nest.levels[0]!.variable;
  if (isSummedAcrossAnchors && arithmetic.kind === "reals") return false;
  if (hits && enough < Number.MAX_SAFE_INTEGER) return false;
  return allLevels(nest).every(({ tests }) => tests.length === 0);
}

/** A step that meets every block once, and spreads any first few of them evenly. */
function strideFor(blocks: number): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  let stride = Math.ceil(GOLDEN_SHARE * blocks);
  while (blocks > 0 && divisor(stride, blocks) > 1) stride++;
  return stride;
}

/** Gives a test for the end of each chunk. It throws OverBudget, or says whether whoever watches has seen enough. */
function forecaster(meter: Meter, { counts, enough }: Sweep, budget: number): (chunk: number) => boolean {
  const workBefore = meter.work;
  let [total, summed] = [0, 0];
  meter.swept(0, budget);
  return (chunk) => {
    while (summed <= chunk) total += counts[summed++]!;
    const spent = meter.work - workBefore;
    const done = (chunk + 1) / counts.length;
    const needed = total > 0 ? Math.min(1, (done * enough) / total) : 1;
    if (spent > budget * TRIAL_SHARE && spent * (needed / done - 1) > budget) throw new OverBudget();
    return !meter.swept(done, budget);
  };
}

/** The tuples of all threads, each once, and in the order that one thread would give. */
async function merged(memory: RunMemory, sweep: Sweep, { sink }: Sweeper, parts: Swept[], arithmetic: Arithmetic) {
  const { nest, isListed } = sweep;
  let whole = sink;
  if (parts.length > 1) {
    const size = parts.reduce((sum, { tuples }) => sum + tuples!.columns[0]!.length, 0);
    whole =
      sink instanceof RowSink
        ? new RowSink(memory, nest.output, !nest.exists && !isListed, size)
        : sinkFor(memory, sweep);
    const pieces = parts.flatMap(({ tuples, pieces }) => pieces.map((piece) => ({ ...piece, tuples: tuples! })));
    for (const { tuples, start, end } of pieces.sort((a, b) => a.chunk - b.chunk)) {
      (whole as RowSink).append(tuples, start, end);
    }
    if (whole instanceof VectorSink) for (const { tuples } of parts) whole.merge(tuples!);
    for (const { tuples } of parts) memory.discard(...tuples!.columns, tuples!.weights);
  }
  if (whole instanceof RowSink && hasRepeats(nest)) await whole.compact(arithmetic);
  return whole === sink && sink instanceof VectorSink ? parts[0]!.tuples! : whole!.toTuples();
}

/** Whether a loop over some other variable lies outside one over the output. */
function hasRepeats({ levels, output }: Nest): boolean {
  return levels.slice(0, output.length).some(({ variable }) => !output.includes(variable));
}
