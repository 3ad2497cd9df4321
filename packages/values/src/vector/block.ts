import type { Expression, Value, ValueType } from "#hypergraph";
import { copyInto, countFrom, gatherInto } from "./kernels.js";
import { BLOCK_ROWS } from "./thresholds.js";
import type { Vector } from "./vector.js";

/** Some tuples of a join. Each is one row of each of its sources, so no value is copied before it is read. */
export interface TupleBlock {
  readonly count: number;
  /** It changes whenever the tuples do. */
  readonly stamp: number;
  rowsOf(source: number): Int32Array;
  /** If a source's rows are consecutive, the first of them, and else −1. Such rows can be read in place. */
  firstRowOf?(source: number): number;
}

/** A vector, or some of its rows in some order. */
export interface Projection {
  readonly vector: Vector;
  readonly through?: Int32Array;
}

/** An input of an expression: a column of one of a block's sources. */
export interface Slice extends Projection {
  readonly source: number;
  /** The input is a function of the column's values, and has this type. */
  readonly mapped?: { readonly type?: ValueType; apply(value: Value): Value };
}

export type BlockExpression = Expression<Slice>;

let stamps = 0;
export const newStamp = (): number => ++stamps;

/** A block of one source, whose rows its owner chooses. */
export class RowBlock implements TupleBlock {
  count = 0;
  stamp = 0;
  private rows: Int32Array = new Int32Array(0);
  private first = -1;
  private isListed = false;

  rowsOf(): Int32Array {
    if (!this.isListed) countFrom(this.rows, this.first, this.count);
    this.isListed = true;
    return this.rows;
  }

  firstRowOf(): number {
    return this.first;
  }

  /** Takes the rows from `start` up to `end`, or those that a list has there. */
  fill(start: number, end: number, list?: Int32Array): this {
    if (this.rows.length < end - start)
      this.rows = new Int32Array(Math.max(end - start, Math.min(BLOCK_ROWS, 4 * (end - start))));
    if (list) copyInto(this.rows, 0, list, start, end);
    return this.changed(end - start, list ? -1 : start);
  }

  /** Keeps the rows at some positions. */
  narrow(positions: Int32Array, count: number): void {
    if (count === this.count) return;
    const { rows, first } = this;
    if (this.isListed) gatherInto(rows, rows, positions, 0, count);
    else for (let at = 0; at < count; at++) rows[at] = first + positions[at]!;
    this.changed(count, -1);
  }

  private changed(count: number, first: number): this {
    this.count = count;
    this.first = first;
    this.isListed = first < 0;
    this.stamp = newStamp();
    return this;
  }
}

/** All rows below `size`, a block at a time. */
export function* blocksOf(size: number): Generator<RowBlock> {
  const block = new RowBlock();
  for (let start = 0; start < size; start += BLOCK_ROWS) yield block.fill(start, Math.min(size, start + BLOCK_ROWS));
}

/** Gives a function that finds where a block's tuples stand in a slice's vector. */
export function positionsIn({ source, through }: Slice): (block: TupleBlock) => Int32Array {
  return through ? entriesIn(through, source, (block) => block.rowsOf(source)) : (block) => block.rowsOf(source);
}

/** Gives a function that reads a packed slice's stored numbers. Nobody may write to its result. */
export function storedIn(slice: Slice): (block: TupleBlock) => Int32Array {
  return entriesIn(slice.vector.data as Int32Array, slice.through ? undefined : slice.source, positionsIn(slice));
}

/** `source` is given if the positions are its rows. */
function entriesIn(list: Int32Array, source: number | undefined, positionsOf: (block: TupleBlock) => Int32Array) {
  let entries: Int32Array = new Int32Array(0);
  return (block: TupleBlock) => {
    const first = source === undefined ? -1 : (block.firstRowOf?.(source) ?? -1);
    if (first >= 0) return list.subarray(first, first + block.count);
    if (entries.length < block.count)
      entries = new Int32Array(Math.max(block.count, Math.min(BLOCK_ROWS, 4 * block.count)));
    return gatherInto(entries, list, positionsOf(block), 0, block.count);
  };
}

/** The array, or a longer one that begins alike. */
export function withRoom<Numbers extends Int32Array | Float64Array | Uint8Array>(
  array: Numbers,
  length: number,
): Numbers {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => Numbers)(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}
