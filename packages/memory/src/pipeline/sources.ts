import type { Meter } from "#planner";
import { BLOCK_ROWS, copyInto, countFrom, RowBlock, type TupleBlock } from "#values";
import { anchorList, LoopNest } from "../generic-join/loops.js";
import { PAUSED } from "../generic-join/pauses.js";
import { Semiring } from "../generic-join/semiring.js";
import { RowSink } from "../generic-join/sinks.js";
import { firstFrom } from "../relations/columns.js";
import { RunMemory } from "../relations/run-memory.js";
import type { PipelineSource } from "./pipeline.js";
import { Stage } from "./stage.js";

const NO_INPUT: TupleBlock = { count: 0, stamp: 0, rowsOf: () => new Int32Array(0) };

/** The first stage. Its places are a relation's rows, or a generic join's anchors. */
export abstract class SourceStage extends Stage {
  protected at = 0;
  protected end = 0;

  constructor(readonly places: number) {
    super(NO_INPUT, 0);
  }

  /** Begins a morsel. */
  open(start: number, end: number): void {
    [this.at, this.end] = [start, end];
  }

  close(): void {}
}

export function sourceStage(source: PipelineSource, meter: Meter): SourceStage {
  return source.kind === "scan" ? new ScanStage(source, meter) : new LoopsStage(source, meter);
}

class ScanStage extends SourceStage {
  private readonly block = new RowBlock();

  constructor(
    private readonly scan: PipelineSource & { kind: "scan" },
    private readonly meter: Meter,
  ) {
    super(scan.size);
  }

  override open(start: number, end: number): void {
    const { clusters, size } = this.scan;
    const atCluster = (place: number) =>
      clusters && place < size ? firstFrom(clusters, 0, place, clusters[place]!) : place;
    super.open(atCluster(start), atCluster(end));
  }

  override rowsOf(): Int32Array {
    return this.block.rowsOf();
  }

  override firstRowOf(): number {
    return this.block.firstRowOf();
  }

  next(): boolean {
    const count = Math.min(this.capacity(this.scan.isBestFirst), this.end - this.at);
    if (count === 0) return false;
    this.block.fill(this.at, this.at + count, this.scan.order);
    this.at += count;
    this.meter.spend(count);
    return this.made(count);
  }
}

/** A weight has passed 2^53, where a generic join's doubles stop being exact. */
export class InexactWeight extends Error {}

class LoopsStage extends SourceStage {
  private readonly sink: RowSink;
  private readonly loops: LoopNest;
  private isInsideAnchor = false;
  /** So many of the sink's rows have been passed on. */
  private passed = 0;

  constructor(
    private readonly join: PipelineSource & { kind: "loops" },
    private readonly meter: Meter,
  ) {
    super(anchorList(join.nest).index!.keys.length);
    const memory = new RunMemory(meter);
    this.sink = new RowSink(memory, join.nest.output, join.weights !== undefined);
    this.loops = new LoopNest(memory, new Semiring(), join.nest, this.sink);
    countFrom(this.rows, 0, BLOCK_ROWS);
  }

  next(): boolean {
    if (this.passed === this.sink.size && !this.refill()) return false;
    const { columns, weights } = this.sink.toTuples();
    const [start, end] = [this.passed, Math.min(this.sink.size, this.passed + BLOCK_ROWS)];
    for (const [at, column] of columns.entries()) copyInto(this.join.columns[at]!, 0, column, start, end);
    for (let row = start; weights && row < end; row++) {
      if (weights[row]! > Number.MAX_SAFE_INTEGER) throw new InexactWeight();
      this.join.weights![row - start] = weights[row]!;
    }
    this.passed = end;
    return this.made(end - start);
  }

  override close(): void {
    this.loops.close();
    this.sink.discard();
  }

  private refill(): boolean {
    const { loops, meter } = this;
    if (this.at === this.end) return false;
    [this.sink.size, this.passed] = [0, 0];
    loops.pauses.dueAt = meter.work + 4 * BLOCK_ROWS;
    while (this.at < this.end && meter.work < loops.pauses.dueAt) {
      this.isInsideAnchor = (this.isInsideAnchor ? loops.pauses.resume() : loops.runAt(this.at)) === PAUSED;
      if (this.isInsideAnchor) break;
      this.at++;
    }
    return true;
  }
}
