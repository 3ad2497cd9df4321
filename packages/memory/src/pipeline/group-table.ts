import { BLOCK_ROWS, copyInto, isDense } from "#values";
import { mixInto } from "../relations/hash-table.js";
import type { RunMemory } from "../relations/run-memory.js";
import { newPositions } from "./stage.js";

const FIRST_SLOTS = 64;

/** Numbers tuples of codes in order of first sight. Where the codes have few combinations, it needs no hashing. */
export class GroupTable {
  size = 0;
  /** The codes of each group. */
  keys: Int32Array[];
  /** Each holds a group plus one. */
  private slots: Int32Array;
  private readonly isDirect: boolean;
  private readonly places = newPositions();
  /** The code of the present cluster, and its first group. */
  private readonly cluster = Int32Array.of(-1, 0);

  /**
   * Each code is below its bound. `rows` is about how many tuples it will be given. If all tuples with one code of the key
   * `clustered` come together, the slots serve one cluster after another, and need room only for the other keys.
   */
  constructor(
    private readonly memory: RunMemory,
    private readonly bounds: readonly number[],
    rows: number,
    private readonly clustered = -1,
  ) {
    const combinations = bounds.reduce((product, bound, key) => (key === clustered ? product : product * bound), 1);
    this.isDirect = isDense(combinations, rows) && memory.meter.hasRoomFor(16 * combinations);
    this.slots = memory.integers(this.isDirect ? combinations : FIRST_SLOTS);
    const expected = this.isDirect && bounds.length === 1 ? Math.min(combinations, Math.ceil(rows)) + BLOCK_ROWS : 0;
    this.keys = bounds.map(() => memory.toBeFilled(expected));
  }

  /** Writes the group of each tuple. */
  find(codes: readonly Int32Array[], count: number, groups: Int32Array): void {
    const before = this.size;
    this.reserve(before + count);
    if (!this.isDirect) {
      this.findByHash(codes, count, groups);
      return;
    }
    const places = codes.reduce<Int32Array | undefined>((known, digits, key) => {
      return key === this.clustered
        ? known
        : known
          ? appendDigit(this.places, known, digits, this.bounds[key]!, count)
          : digits;
    }, undefined);
    this.size = findByPlace(
      this.slots,
      places ?? ZEROS,
      codes[this.clustered] ?? ZEROS,
      count,
      groups,
      this.cluster,
      before,
    );
    if (this.size > before) for (const [at, column] of codes.entries()) scatter(this.keys[at]!, groups, column, count);
  }

  /** Forgets all groups. Whoever has their keys keeps them. */
  clear(): void {
    this.memory.discard(this.slots);
    this.slots = this.memory.integers(this.slots.length);
    this.memory.meter.release(this.keys.reduce((sum, { byteLength }) => sum + byteLength, 0));
    this.keys = this.keys.map(({ length }) => this.memory.integers(length));
    this.size = 0;
    this.cluster.set([-1, 0]);
  }

  /** Frees all but the keys. */
  close(): void {
    this.memory.discard(this.slots);
  }

  private reserve(groups: number): void {
    const { memory, size } = this;
    if (this.keys[0] && groups > this.keys[0].length) {
      this.keys = this.keys.map((old) => {
        const longer = memory.toBeFilled(Math.max(groups, 2 * old.length));
        copyInto(longer, 0, old, 0, size);
        memory.discard(old);
        return longer;
      });
    }
    if (this.isDirect || 2 * groups <= this.slots.length) return;
    memory.discard(this.slots);
    const slots = memory.integers(2 ** Math.ceil(Math.log2(4 * groups)));
    const mask = slots.length - 1;
    for (let start = 0; start < size; start += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, size - start);
      const hashes = this.hashesOf(this.keys, start, count);
      for (let at = 0; at < count; at++) {
        let slot = hashes[at]! & mask;
        while (slots[slot] !== 0) slot = (slot + 1) & mask;
        slots[slot] = start + at + 1;
      }
    }
    this.slots = slots;
  }

  private hashesOf(codes: readonly Int32Array[], start: number, count: number): Int32Array {
    const hashes = this.places.fill(0, 0, count);
    for (const column of codes) mixInto(hashes, column, start, count);
    return hashes;
  }

  private findByHash(codes: readonly Int32Array[], count: number, groups: Int32Array): void {
    const { slots, keys } = this;
    const [hashes, mask, width] = [this.hashesOf(codes, 0, count), slots.length - 1, codes.length];
    // The first two columns decide nearly every comparison, and are worth having in locals.
    const [first, second = first, ownFirst = keys[0], ownSecond = keys[1] ?? ownFirst] = codes.slice(
      0,
      2,
    ) as Int32Array[];
    let { size } = this;
    for (let at = 0; at < count; at++) {
      for (let slot = hashes[at]! & mask; ; slot = (slot + 1) & mask) {
        const group = slots[slot]! - 1;
        if (group < 0) {
          ownFirst![size] = first![at]!;
          ownSecond![size] = second![at]!;
          for (let column = 2; column < width; column++) keys[column]![size] = codes[column]![at]!;
          groups[at] = size;
          slots[slot] = ++size;
          break;
        }
        if (ownFirst![group] !== first![at] || ownSecond![group] !== second![at]) continue;
        let column = 2;
        while (column < width && keys[column]![group] === codes[column]![at]) column++;
        if (column < width) continue;
        groups[at] = group;
        break;
      }
    }
    this.size = size;
  }
}

const ZEROS = newPositions();

/** A slot that names a group of an earlier cluster counts as empty. Gives the new number of groups. */
function findByPlace(
  slots: Int32Array,
  places: Int32Array,
  clusters: Int32Array,
  count: number,
  groups: Int32Array,
  cluster: Int32Array,
  before: number,
): number {
  let size = before;
  let code = cluster[0]!;
  let first = cluster[1]!;
  for (let at = 0; at < count; at++) {
    if (clusters[at] !== code) {
      code = clusters[at]!;
      first = size;
    }
    const place = places[at]!;
    const known = slots[place]!;
    const isNew = (known - first - 1) >> 31;
    size = (size - isNew) | 0;
    const slot = known ^ ((known ^ size) & isNew);
    slots[place] = slot;
    groups[at] = slot - 1;
  }
  cluster[0] = code;
  cluster[1] = first;
  return size;
}

function appendDigit(out: Int32Array, places: Int32Array, digits: Int32Array, base: number, count: number): Int32Array {
  for (let at = 0; at < count; at++) out[at] = Math.imul(places[at]!, base) + digits[at]!;
  return out;
}

function scatter(target: Int32Array, places: Int32Array, values: Int32Array, count: number): void {
  for (let at = 0; at < count; at++) target[places[at]!] = values[at]!;
}
