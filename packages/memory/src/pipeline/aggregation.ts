import { input } from "#hypergraph";
import {
  BLOCK_ROWS,
  type BlockExpression,
  codingOf,
  concatenated,
  type KeyCoding,
  RowBlock,
  type Selector,
  type TupleBlock,
  type Vector,
  VectorCompiler,
} from "#values";
import { inMorsels, type Steps } from "../driver/steps.js";
import type { RunMemory } from "../relations/run-memory.js";
import { type Accumulator, accumulatorOf, type Figure } from "./accumulators.js";
import { GroupTable } from "./group-table.js";
import { newPositions } from "./stage.js";

/** Columns of equal length. */
export interface Frame {
  readonly size: number;
  readonly columns: readonly Vector[];
}

/** Takes in a pipeline's blocks. */
export interface BlockSink {
  /** How much it has found, towards a job's limits. */
  readonly found: number;
  add(block: TupleBlock): void;
  /** Before each morsel, with the morsel's place in the source. */
  open?(place: number): void;
}

export interface AggregationPlan {
  readonly keys: readonly BlockExpression[];
  readonly figures: readonly Figure[];
  /** About how many tuples it will be given. */
  readonly tuples: number;
  /** The position of a key whose equal values all come together. */
  readonly clustered?: number;
}

// A figure's array, with room to grow.
const BYTES_PER_FIGURE = 16;

/** GROUP BY, with all figures in one pass. Only groups that have a tuple exist, in the order of their first. */
export class Aggregation implements BlockSink {
  /** The groups, or without keys, the tuples. */
  found = 0;
  private readonly keys: readonly KeyCoding[];
  private readonly table: GroupTable | undefined;
  private readonly accumulators: readonly Accumulator[];
  private readonly groups: Int32Array | undefined;
  private held = 0;

  constructor(
    private readonly memory: RunMemory,
    { keys, figures, tuples, clustered }: AggregationPlan,
  ) {
    const compiler = new VectorCompiler(tuples);
    this.keys = keys.map((key) => codingOf(key, compiler));
    const bounds = this.keys.map(({ bound }) => bound);
    this.table = keys.length > 0 ? new GroupTable(memory, bounds, tuples, clustered) : undefined;
    this.groups = this.table && newPositions();
    this.accumulators = figures.map((figure) => accumulatorOf(figure, compiler));
  }

  get size(): number {
    return this.table?.size ?? Math.min(1, this.found);
  }

  add(block: TupleBlock): void {
    const { table, groups, keys, accumulators } = this;
    const codes = keys.map((key) => key.codesOf(block));
    table?.find(codes, block.count, groups!);
    this.found = table ? table.size : this.found + block.count;
    const { meter } = this.memory;
    const bytes = keys.reduce((sum, key) => sum + key.bytes, BYTES_PER_FIGURE * accumulators.length * this.size);
    meter.hold(bytes - this.held);
    this.held = bytes;
    for (const accumulator of accumulators) accumulator.add(block, groups, this.size);
    meter.spend(block.count);
  }

  /** The keys and then the figures of the groups so far. It then starts afresh. */
  flush(): Frame {
    const frame = this.taken(this.size);
    this.table?.clear();
    this.found = 0;
    return frame;
  }

  /** The same at the end. With `hasOne`, no keys make one group even of no tuples. */
  finish(hasOne = false): Frame {
    this.table?.close();
    return this.taken(hasOne && !this.table ? 1 : this.size);
  }

  private taken(size: number): Frame {
    const keys = this.keys.map((key, at) => key.decode(this.table!.keys[at]!.subarray(0, size)));
    this.memory.meter.saw(size);
    return { size, columns: [...keys, ...this.accumulators.map((accumulator) => accumulator.take(size))] };
  }
}

/** A frame's columns as inputs, for blocks of its rows. */
export const inputsOfFrame = ({ columns }: Frame): BlockExpression[] =>
  columns.map((vector) => input({ vector, source: 0 }));

/** The frames' rows, one after the other. There must be a frame. */
export function stacked(frames: readonly Frame[]): Frame {
  const size = frames.reduce((sum, frame) => sum + frame.size, 0);
  return { size, columns: frames[0]!.columns.map((_, at) => concatenated(frames.map(({ columns }) => columns[at]!))) };
}

/** Gives a sink those rows of a frame that pass some selectors. */
export function* feed(sink: BlockSink, { size }: Frame, selectors: readonly Selector[] = []): Steps {
  const [block, positions] = [new RowBlock(), new Int32Array(Math.min(size, BLOCK_ROWS))];
  yield* inMorsels(size, (first, end) => {
    for (let start = first; start < end; start += BLOCK_ROWS) {
      block.fill(start, Math.min(end, start + BLOCK_ROWS));
      for (const selector of selectors) block.narrow(positions, selector(block, positions));
      if (block.count > 0) sink.add(block);
    }
  });
}

/** Groups a frame's rows. */
export function* aggregated(
  memory: RunMemory,
  frame: Frame,
  plan: Omit<AggregationPlan, "tuples">,
  hasOne = false,
): Steps<Frame> {
  const aggregation = new Aggregation(memory, { ...plan, tuples: frame.size });
  yield* feed(aggregation, frame);
  return aggregation.finish(hasOne);
}

/** Merges the groups that several frames have, whose first `width` columns are keys and whose others are figures. */
export function merged(
  memory: RunMemory,
  frame: Frame,
  width: number,
  kinds: readonly Figure["kind"][],
  hasOne = false,
): Steps<Frame> {
  const columns = inputsOfFrame(frame);
  const figures = kinds.map((kind, at) => ({ kind, operands: [columns[columns.length - kinds.length + at]!] }));
  return aggregated(memory, frame, { keys: columns.slice(0, width), figures }, hasOne);
}
