import type { Meter } from "#planner";
import { BLOCK_ROWS, gatherInto, newStamp, type Selector, type Slice, storedIn, type TupleBlock } from "#values";

// `expand` writes so many tuples for every parent, whether it has them or not.
export const UNROLLED = 4;

export const newPositions = () => new Int32Array(BLOCK_ROWS + UNROLLED);

/**
 * One operator at work, and the block that it has made. Each tuple extends one of its input's, its parent. So a stage
 * holds only the rows of its own source, and finds the others through the parents when they are asked for.
 */
export abstract class Stage implements TupleBlock {
  count = 0;
  stamp = 0;
  /** In all its blocks. */
  tuples = 0;
  protected readonly parents = newPositions();
  protected rows = this.parents;
  /** Every tuple stands where its parent does. */
  private isAligned = false;
  private readonly gathered: { rows: Int32Array; stamp: number }[] = [];

  constructor(
    protected readonly input: TupleBlock,
    private readonly source = -1,
  ) {
    if (source >= 0) this.rows = newPositions();
  }

  rowsOf(source: number): Int32Array {
    if (source === this.source) return this.rows;
    if (this.isAligned) return this.input.rowsOf(source);
    this.gathered[source] ??= { rows: newPositions(), stamp: -1 };
    const known = this.gathered[source];
    if (known.stamp !== this.stamp) gatherInto(known.rows, this.input.rowsOf(source), this.parents, 0, this.count);
    known.stamp = this.stamp;
    return known.rows;
  }

  firstRowOf(source: number): number {
    return source !== this.source && this.isAligned ? (this.input.firstRowOf?.(source) ?? -1) : -1;
  }

  /** Where the first tuples may make all later ones needless, blocks start small and double. */
  protected capacity(isGradual = false): number {
    return isGradual ? Math.min(BLOCK_ROWS, this.tuples + 1) : BLOCK_ROWS;
  }

  /** Makes the next block, which may be empty, in bounded time. Gives false at the end of the morsel. */
  abstract next(): boolean;

  protected made(count: number, isAligned = false): true {
    this.count = count;
    this.tuples += count;
    this.isAligned = isAligned;
    this.stamp = newStamp();
    return true;
  }
}

/** A stage that keeps some of its input's tuples. */
export class Narrowing extends Stage {
  constructor(
    protected override readonly input: Stage,
    private readonly meter: Meter,
    private readonly selector: Selector,
  ) {
    super(input);
  }

  next(): boolean {
    const { input } = this;
    if (!input.next()) return false;
    this.meter.spend(input.count);
    const kept = input.count === 0 ? 0 : this.selector(input, this.parents);
    return this.made(kept, kept === input.count);
  }
}

/** Gives a function that reads the stored numbers of some slices, for each tuple of a block. */
export function idReader(slices: readonly Slice[]): (block: TupleBlock) => Int32Array[] {
  const readers = slices.map(storedIn);
  return (block) => readers.map((read) => read(block));
}
