import { LimitError } from "#hypergraph";
import { RunMemory } from "../relations/run-memory.js";
import type { Runner, Task } from "../threads/task.js";
import { Arithmetic } from "./arithmetic.js";
import { Cursor } from "./cursor.js";
import type { Nest } from "./levels.js";
import { PAUSED } from "./pauses.js";
import { RowSink, type Sink, type Tuples, VectorSink } from "./sinks.js";
import { Stage } from "./stage.js";

/** Loops stop for a look at the clock after this much work, and at the latest one innermost loop later. */
export const WORK_BETWEEN_PAUSES = 250_000;

/** A nest to run for all its anchors, as every thread sees it. */
export interface Sweep {
  readonly nest: Nest;
  readonly domain: number;
  readonly arithmetic: Arithmetic["kind"];
  /** Whether the output is a bag to list, which has no weights and no repeats. */
  readonly isListed: boolean;
  /** A thread that has counted this much ends the sweep. */
  readonly enough: number;
  /** A thread that has stored more rows fails. */
  readonly mostRows: number;
  /** Chunk c is the block of anchors `c + 1` strides along, so that the first few tell what all will cost. */
  readonly stride: number;
  /** The threads write each chunk's count here. */
  readonly counts: Float64Array;
  /** And here, if it is given, 1 at the position of each anchor that has a count. */
  readonly hits: Uint8Array | undefined;
}

/** What one thread found. */
export interface Swept {
  readonly tuples: Tuples | undefined;
  /** The rows that each of its chunks added to a RowSink. */
  readonly pieces: readonly { readonly chunk: number; readonly start: number; readonly end: number }[];
  /** How many values each loop tried. */
  readonly steps: readonly number[];
}

export const SWEEP_TASK: Task<Sweep, Swept> = {
  name: "sweep",
  start: (sweep, meter) => new Sweeper(RunMemory.forTask(sweep.domain, meter), sweep),
};

export function sinkFor(memory: RunMemory, { nest, isListed, arithmetic }: Sweep): Sink | undefined {
  const { output, exists } = nest;
  if (output.length === 0) return undefined;
  if (output.length > 1 || isListed) return new RowSink(memory, output, !exists && !isListed);
  return new VectorSink(Cursor.vector(memory, memory.domain, exists), output[0]!, new Arithmetic(arithmetic));
}

/** One thread's side of a sweep. */
export class Sweeper implements Runner<Swept> {
  readonly sink: Sink | undefined;
  private readonly arithmetic: Arithmetic;
  private readonly stage: Stage;
  private readonly pieces: Swept["pieces"][number][] = [];
  private total = 0;
  private chunk = 0;
  private at = 0;
  private end = 0;
  private isInsideAnchor = false;

  constructor(
    private readonly memory: RunMemory,
    private readonly sweep: Sweep,
  ) {
    this.arithmetic = new Arithmetic(sweep.arithmetic);
    this.sink = sinkFor(memory, sweep);
    this.stage = new Stage(memory, this.arithmetic, sweep.nest, this.sink);
  }

  run(chunk: number): boolean | Promise<boolean> {
    const { stride, counts } = this.sweep;
    const block = ((chunk + 1) * stride) % counts.length;
    const perBlock = this.stage.anchors.end / counts.length;
    this.chunk = chunk;
    this.at = Math.floor(block * perBlock);
    this.end = block + 1 === counts.length ? this.stage.anchors.end : Math.floor((block + 1) * perBlock);
    return this.advance() ? this.endChunk() : this.runWithPauses();
  }

  finish(): Swept {
    return { tuples: this.sink?.toTuples(), pieces: this.pieces, steps: this.close() };
  }

  /** Frees the scratch arrays, and gives how many values each loop has tried. */
  close(): number[] {
    return this.stage.close();
  }

  private async runWithPauses(): Promise<boolean> {
    do await this.memory.meter.deadline.pause();
    while (!this.advance());
    return this.endChunk();
  }

  /** Goes on with the chunk until a pause is due. Gives whether it is done. */
  private advance(): boolean {
    const { stage, arithmetic, chunk } = this;
    const { counts, hits, enough, mostRows } = this.sweep;
    const { pauses } = stage;
    const { meter } = this.memory;
    pauses.dueAt = meter.work + WORK_BETWEEN_PAUSES;
    let sum = counts[chunk]!;
    while (this.at < this.end && this.total < enough && meter.work < pauses.dueAt) {
      const count = this.isInsideAnchor ? pauses.resume() : stage.runAt(this.at);
      this.isInsideAnchor = count === PAUSED;
      if (this.isInsideAnchor) break;
      if (count > 0 && hits !== undefined) hits[this.at] = 1;
      sum = arithmetic.plus(sum, count);
      this.total += count;
      this.at++;
    }
    counts[chunk] = sum;
    if (this.sink instanceof RowSink && this.sink.size > mostRows) {
      throw new LimitError("memory", `stopped: over ${Math.floor(mostRows)} tuples would pass the memory limit`);
    }
    return this.at === this.end || this.total >= enough;
  }

  private endChunk(): boolean {
    const { sink, pieces, chunk } = this;
    if (sink instanceof RowSink) pieces.push({ chunk, start: pieces.at(-1)?.end ?? 0, end: sink.size });
    return this.total >= this.sweep.enough;
  }
}
