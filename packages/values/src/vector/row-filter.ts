import { type BlockExpression, RowBlock, withRoom } from "./block.js";
import { VectorCompiler } from "./compiler.js";
import { copyInto, countFrom } from "./kernels.js";
import { appendWithin, keepWithin } from "./select-kernels.js";
import { type PackedRange, packedRange, rangeSelector, type Selector, testsOf } from "./selector.js";
import { BLOCK_ROWS } from "./thresholds.js";
import { zonesOf } from "./zones.js";

/** Finds the rows of one table that pass some conditions. Ranges go first, straight from the columns to the result. */
export class RowFilter {
  /** How often it has tested a row. */
  tests = 0;
  private readonly ranges: readonly PackedRange[];
  private readonly selectors: readonly Selector[];
  private readonly block = new RowBlock();
  private positions: Int32Array = new Int32Array(0);

  /** The conditions read whole columns. `rows` is about how many it will see. */
  constructor(conditions: readonly BlockExpression[], rows: number) {
    const { ranges, others } = testsOf(conditions, new VectorCompiler(rows));
    const packed = ranges.map(packedRange);
    this.ranges = packed.filter((range) => range !== undefined);
    this.selectors = [...ranges.filter((_, at) => !packed[at]).map(rangeSelector), ...others];
  }

  get passesAll(): boolean {
    return this.ranges.length + this.selectors.length === 0;
  }

  /** Appends those of the rows from `start` up to `end`, or of the rows that a list has there. Gives the new size. */
  append(rows: Int32Array, size: number, start: number, end: number, list?: Int32Array): number {
    for (let first = start, last = start; first < end; first = last) {
      last = Math.min(end, first - (first % BLOCK_ROWS) + BLOCK_ROWS);
      const ranged = list
        ? this.appendListed(rows, size, list.subarray(first, last))
        : this.appendInRanges(rows, size, first, last);
      size =
        ranged < 0
          ? this.appendSelected(rows, size, this.block.fill(first, last))
          : this.selectors.length > 0
            ? this.appendSelected(rows, size, this.block.fill(size, ranged, rows))
            : ranged;
    }
    return size;
  }

  private appendListed(rows: Int32Array, size: number, listed: Int32Array): number {
    copyInto(rows, size, listed, 0, listed.length);
    this.tests += listed.length;
    return this.ranges.reduce(
      (end, { data, low, high }) => keepWithin(rows, size, end, data, low, high),
      size + listed.length,
    );
  }

  /** For rows of one block. Gives −1, and writes nothing, if the zone maps let them all pass. */
  private appendInRanges(rows: Int32Array, size: number, first: number, last: number): number {
    const zone = 2 * Math.floor(first / BLOCK_ROWS);
    let end = -1;
    for (const { data, low, high } of this.ranges) {
      const zones = zonesOf(data);
      if (zones[zone]! > high || zones[zone + 1]! < low) return size;
      if (zones[zone]! >= low && zones[zone + 1]! <= high) continue;
      this.tests += end < 0 ? last - first : end - size;
      end =
        end < 0 ? appendWithin(rows, size, data, first, last, low, high) : keepWithin(rows, size, end, data, low, high);
    }
    return end;
  }

  private appendSelected(rows: Int32Array, size: number, block: RowBlock): number {
    this.positions = withRoom(this.positions, block.count);
    for (const selector of this.selectors) {
      this.tests += block.count;
      if (block.count > 0) block.narrow(this.positions, selector(block, this.positions));
    }
    if (block.firstRowOf() >= 0) countFrom(rows.subarray(size), block.firstRowOf(), block.count);
    else copyInto(rows, size, block.rowsOf(), 0, block.count);
    return size + block.count;
  }
}
