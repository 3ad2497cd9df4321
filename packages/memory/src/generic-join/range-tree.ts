import { firstFrom } from "../relations/columns.js";
import { BEYOND_ALL, type IdBounds } from "./bounds.js";
import type { Cursor } from "./cursor.js";

const BLOCK_BITS = 4;
const BLOCK = 1 << BLOCK_BITS;

/**
 * The least key, the greatest key and the total weight of each aligned run of positions in one level of an index, as
 * a binary heap. A search takes or leaves a whole run if its keys lie all within some bounds, or all on one side.
 */
export class RangeTree {
  private readonly blocks: number;
  private readonly least: Int32Array;
  private readonly greatest: Int32Array;
  private readonly totals: Float64Array;

  constructor(private readonly list: Cursor) {
    const { keys, memory } = list;
    const blocks = 2 ** Math.ceil(Math.log2(keys.length / BLOCK + 1));
    const [least, greatest, totals] = [
      memory.integers(2 * blocks),
      memory.integers(2 * blocks),
      memory.reals(2 * blocks),
    ];
    least.fill(BEYOND_ALL);
    for (let at = 0; at < keys.length; at++) {
      const node = blocks + (at >> BLOCK_BITS);
      least[node] = Math.min(least[node]!, keys[at]!);
      greatest[node] = Math.max(greatest[node]!, keys[at]!);
      totals[node] = totals[node]! + list.entryAt(at);
    }
    for (let node = blocks - 1; node > 0; node--) {
      least[node] = Math.min(least[2 * node]!, least[2 * node + 1]!);
      greatest[node] = Math.max(greatest[2 * node]!, greatest[2 * node + 1]!);
      totals[node] = totals[2 * node]! + totals[2 * node + 1]!;
    }
    [this.blocks, this.least, this.greatest, this.totals] = [blocks, least, greatest, totals];
  }

  /** The weight of the positions from `start` up to `end` whose keys are within the bounds. */
  total(start: number, end: number, { low, high }: IdBounds): number {
    const { list, least, greatest } = this;
    const { keys } = list;
    let [total, steps] = [0, 0];
    for (let at = start; at < end; steps++) {
      let node = this.widestAt(at, end);
      while (node < this.blocks && this.straddles(node, low, high)) node *= 2;
      const next = Math.min(end, this.endOf(node));
      if (least[node]! >= high || greatest[node]! < low) at = next;
      else if (next - at >= BLOCK && !this.straddles(node, low, high)) {
        total += this.totals[node]!;
        at = next;
      } else {
        steps += next - at;
        if (list.isPlain) total += countWithin(keys, at, next, low, high);
        else for (; at < next; at++) total += isWithin(keys[at]!, low, high) * list.entryAt(at);
        at = next;
      }
    }
    list.memory.meter.spend(steps);
    return total;
  }

  /** The first position from `start` on whose key is within the bounds, or `end`. */
  first(start: number, end: number, { low, high }: IdBounds): number {
    const { list, least, greatest } = this;
    let [at, steps] = [start, 0];
    for (; at < end && isWithin(list.keys[at]!, low, high) === 0; steps++) {
      let node = this.widestAt(at, end);
      while (node < this.blocks && least[node]! < high && greatest[node]! >= low) node *= 2;
      at = least[node]! >= high || greatest[node]! < low ? this.endOf(node) : at + 1;
    }
    list.memory.meter.spend(steps);
    return Math.min(at, end);
  }

  discard(): void {
    this.list.memory.discard(this.least, this.greatest, this.totals);
  }

  /** The widest run that begins at a position and stops by `end`, or else the position's block. */
  private widestAt(at: number, end: number): number {
    const bits = 31 - Math.max(Math.clz32(end - at), at === 0 ? 0 : Math.clz32(at & -at));
    return (this.blocks + (at >> BLOCK_BITS)) >> Math.max(0, bits - BLOCK_BITS);
  }

  private endOf(node: number): number {
    return (((node + 1) << (Math.clz32(node) - Math.clz32(this.blocks))) - this.blocks) << BLOCK_BITS;
  }

  private straddles(node: number, low: number, high: number): boolean {
    const [least, greatest] = [this.least[node]!, this.greatest[node]!];
    return least < high && greatest >= low && (least < low || greatest >= high);
  }
}

/** 1 or 0, without a branch. */
function isWithin(key: number, low: number, high: number): number {
  return ((low - 1 - key) & (key - high)) >>> 31;
}

function countWithin(keys: Int32Array, start: number, end: number, low: number, high: number): number {
  let count = 0;
  for (let at = start; at < end; at++) count += isWithin(keys[at]!, low, high);
  return count;
}

/** Bounds that outer loops set on the level below a cursor, as in an overlap of intervals. They thin its keys out. */
export class Lookahead {
  private tree: RangeTree | undefined;

  constructor(
    readonly parent: Cursor,
    readonly bounds: IdBounds,
  ) {}

  /** The first of the parent's positions from `start` on that has a child within the bounds, or `end`. */
  next(start: number, end: number): number {
    const starts = this.parent.starts!;
    const child = this.children().first(starts[start]!, starts[end]!, this.bounds);
    if (child === starts[end]) return end;
    return child < starts[start + 1]! ? start : firstFrom(starts, start + 1, end, child + 1) - 1;
  }

  /** The weight of those children of these positions that are within the bounds. */
  total(start: number, end: number): number {
    const starts = this.parent.starts!;
    return this.children().total(starts[start]!, starts[end]!, this.bounds);
  }

  discard(): void {
    this.tree?.discard();
  }

  private children(): RangeTree {
    this.tree ??= new RangeTree(this.parent.child!);
    return this.tree;
  }
}
