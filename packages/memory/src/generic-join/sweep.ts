// A nest of loops as a job of the driver. Its morsels are runs of anchors, the values of its outermost loop.

import { type GaveUp, gaveUp, unlessOutOfRoom } from "#planner";
import { attempt } from "../driver/driver.js";
import { type Limits, NO_LIMITS, type Progressing, type Runner, scattered, type Task } from "../driver/task.js";
import { MOST_MORSELS } from "../driver/thresholds.js";
import { RunMemory } from "../relations/run-memory.js";
import { Cursor } from "./cursor.js";
import type { Nest } from "./levels.js";
import { anchorList, LoopNest } from "./loops.js";
import { PAUSED } from "./pauses.js";
import { Semiring } from "./semiring.js";
import { type LoopSink, RowSink, type Tuples, VectorSink } from "./sinks.js";

/** Loops stop for the driver after this much work, and at the latest one innermost loop later. */
const WORK_BETWEEN_PAUSES = 250_000;

/** A nest to run for all its anchors, as every thread sees it. */
interface Sweep {
  readonly nest: Nest;
  readonly modulus: number | undefined;
  /** Whether the output is a bag to list, which has no weights and no repeats. */
  readonly isListed: boolean;
  readonly morsels: number;
  readonly enough: number;
  /** If it is given, the threads write 1 at the position of each anchor that has a count. */
  readonly hits: Int32Array | undefined;
}

/** What one thread found. */
interface SweepPart {
  readonly tuples: Tuples | undefined;
  /** Where the rows of each of its morsels start in a RowSink. */
  readonly pieces: readonly { readonly morsel: number; readonly start: number }[];
  /** How many values each loop tried. */
  readonly steps: readonly number[];
}

export interface SweepOptions extends Limits {
  readonly semiring: Semiring;
  readonly isListed: boolean;
  readonly wantsSurvivors: boolean;
}

export interface Swept {
  /** Without an output. */
  readonly count: number;
  /** Each tuple of the nest's output once. */
  readonly output?: Tuples;
  /** The anchors that have a count. */
  readonly survivors?: Int32Array;
}

export const SWEEP_TASK: Task<Sweep, SweepPart> = {
  name: "sweep",
  start: (sweep, meter) => new Sweeper(new RunMemory(meter), sweep),
};

/** Runs a nest for all its anchors. `enough` is a count, and `room` a number of stored rows. */
export async function sweepOver(memory: RunMemory, nest: Nest, options: SweepOptions): Promise<Swept | GaveUp> {
  const { meter } = memory;
  const { semiring, budget, enough, room, isListed, wantsSurvivors } = options;
  const anchors = anchorList(nest).index!.keys;
  const morsels = Math.min(MOST_MORSELS, anchors.length);
  const hits = wantsSurvivors ? memory.sharedIntegers(anchors.length) : undefined;
  const sweep = { nest, modulus: semiring.modulus, isListed, morsels, enough, hits };
  const own = new Sweeper(memory, sweep);
  // Other threads would note anchors beyond those that are enough.
  const isAlone = wantsSurvivors && enough < Number.MAX_SAFE_INTEGER;
  const job = { task: SWEEP_TASK, morsels, input: () => sweep, own, isAlone, isSampled: true };
  const done = await attempt(meter, job, { budget, enough, room: own.sink instanceof RowSink ? room : NO_LIMITS.room });
  if (gaveUp(done)) return done;

  const { parts, found, isWhole } = done;
  for (const loop of isWhole ? parts[0]!.steps.keys() : [])
    meter.saw(parts.reduce((sum, { steps }) => sum + steps[loop]!, 0));
  const output = own.sink && (await unlessOutOfRoom(mergedParts(memory, sweep, own.sink, parts)));
  if (gaveUp(output)) return output;
  return {
    count: found.reduce((sum, count) => sum + count, 0),
    output,
    survivors: hits && anchors.filter((_, at) => hits[at] === 1),
  };
}

function sinkFor(memory: RunMemory, { nest, isListed, modulus }: Sweep): LoopSink | undefined {
  const { output, exists, levels } = nest;
  if (output.length === 0) return undefined;
  if (output.length > 1 || isListed) return new RowSink(memory, output, !exists && !isListed);
  const { variable, bound } = levels.find((level) => level.variable === output[0])!;
  return new VectorSink(Cursor.vector(memory, bound, exists), variable, new Semiring(modulus));
}

class Sweeper implements Runner<SweepPart> {
  readonly sink: LoopSink | undefined;
  private readonly loops: LoopNest;
  private readonly pieces: SweepPart["pieces"][number][] = [];
  private readonly blockOf: (morsel: number) => number;

  constructor(
    private readonly memory: RunMemory,
    private readonly sweep: Sweep,
  ) {
    this.sink = sinkFor(memory, sweep);
    this.loops = new LoopNest(memory, new Semiring(sweep.modulus), sweep.nest, this.sink);
    this.loops.markFixedLists();
    this.blockOf = scattered(sweep.morsels);
  }

  /** It finds rows if it stores any, and else answers. */
  *run(morsel: number): Progressing {
    const { loops, sink } = this;
    const { morsels, hits, enough } = this.sweep;
    const { meter } = this.memory;
    const anchorAt = (block: number) => Math.floor((block * loops.anchors.end) / morsels);
    const start = sink instanceof RowSink ? sink.size : 0;
    let total = 0;
    const found = () => (sink instanceof RowSink ? sink.size - start : total);
    this.pieces.push({ morsel, start });
    loops.beginMorsel();
    loops.pauses.dueAt = meter.work + WORK_BETWEEN_PAUSES;
    const block = this.blockOf(morsel);
    for (let at = anchorAt(block), end = anchorAt(block + 1), isPaused = false; at < end && total < enough; ) {
      const count: number = isPaused ? loops.pauses.resume() : loops.runAt(at);
      isPaused = count === PAUSED;
      if (!isPaused) {
        if (count > 0 && hits) hits[at] = 1;
        total += count;
        at++;
      }
      if (meter.work < loops.pauses.dueAt) continue;
      yield found();
      loops.pauses.dueAt = meter.work + WORK_BETWEEN_PAUSES;
    }
    return found();
  }

  finish(): SweepPart {
    return { tuples: this.sink?.toTuples(), pieces: this.pieces, steps: this.loops.close() };
  }
}

/** The tuples of all threads, each once, and in the order that one thread would give. */
async function mergedParts(
  memory: RunMemory,
  sweep: Sweep,
  own: LoopSink,
  parts: readonly SweepPart[],
): Promise<Tuples> {
  const { nest, isListed, modulus } = sweep;
  let whole = own;
  if (own instanceof VectorSink && parts.length === 1) return parts[0]!.tuples!;
  if (parts.length > 1) {
    const sizeOf = ({ columns }: Tuples) => columns[0]!.length;
    const size = parts.reduce((sum, { tuples }) => sum + sizeOf(tuples!), 0);
    whole =
      own instanceof RowSink
        ? new RowSink(memory, nest.output, !nest.exists && !isListed, size)
        : sinkFor(memory, sweep)!;
    const pieces = parts.flatMap(({ tuples, pieces }) =>
      pieces.map((piece, at) => ({ ...piece, tuples: tuples!, end: pieces[at + 1]?.start ?? sizeOf(tuples!) })),
    );
    if (whole instanceof VectorSink) for (const { tuples } of parts) whole.merge(tuples!);
    else
      for (const { tuples, start, end } of pieces.sort((a, b) => a.morsel - b.morsel)) whole.append(tuples, start, end);
    for (const { tuples } of parts) memory.discard(...tuples!.columns, tuples!.weights);
  }
  if (whole instanceof RowSink && hasRepeats(nest)) await whole.compact(new Semiring(modulus));
  return whole.toTuples();
}

/** Whether a loop over some other variable lies outside one over the output. */
export function hasRepeats({ levels, output }: Nest): boolean {
  return levels.slice(0, output.length).some(({ variable }) => !output.includes(variable));
}
