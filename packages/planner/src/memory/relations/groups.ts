import type { RunMemory } from "./run-memory.js";

/** The group of a key that no row has. */
export const ABSENT = -1;

/**
 * Rows grouped by the values in some columns, and numbered in order of first appearance. `slots` holds a group's
 * number plus one: at the id itself for a key of one column, and at its hash, by linear probing, for any other.
 */
export class Groups {
  count = 0;
  /** The first row of each group. */
  private readonly firstRows: Int32Array;
  readonly sizes: Int32Array;
  private readonly slots: Int32Array;
  private readonly key: Int32Array;
  private keyColumns?: readonly Int32Array[];
  private readonly joinSizes = new WeakMap<Groups, number[]>();
  private members?: { starts: Int32Array; rows: Int32Array };

  constructor(
    private readonly memory: RunMemory,
    readonly columns: readonly Int32Array[],
    private readonly rowCount: number,
  ) {
    const isDirect = columns.length === 1;
    const mostGroups = Math.min(rowCount, memory.domain ** columns.length);
    this.slots = memory.integers(isDirect ? memory.domain : 2 ** Math.ceil(Math.log2(1.5 * mostGroups + 2)));
    this.key = new Int32Array(columns.length);
    this.firstRows = memory.integers(mostGroups);
    this.sizes = memory.integers(mostGroups);
    if (isDirect) this.addDirectly(columns[0]!);
    else this.addByHash();
    this.firstRows = this.firstRows.subarray(0, this.count);
    this.sizes = this.sizes.subarray(0, this.count);
    memory.meter.spend(rowCount);
  }

  /** The key of each group, as columns. */
  keys(): readonly Int32Array[] {
    this.keyColumns ??= this.count === this.rowCount ? this.columns : this.memory.gather(this.columns, this.firstRows);
    return this.keyColumns;
  }

  /** The group whose key is the values of these variables, or ABSENT. */
  find(binding: Int32Array, variables: readonly number[]): number {
    if (variables.length === 1) return this.slots[binding[variables[0]!]!]! - 1;
    for (let at = 0; at < variables.length; at++) this.key[at] = binding[variables[at]!]!;
    return this.slots[this.slotOfKey()]! - 1;
  }

  /** The group of one row of other columns, or ABSENT. The key must not be a single column. */
  findRow(columns: readonly Int32Array[], row: number): number {
    return this.slots[this.slotOfRow(columns, row)]! - 1;
  }

  /** The group of each row of other columns, or ABSENT. The caller discards the array. */
  findAll(columns: readonly Int32Array[], rowCount: number): Int32Array {
    const { slots } = this;
    const groups = this.memory.integers(rowCount);
    if (columns.length === 1) {
      const column = columns[0]!;
      for (let row = 0; row < rowCount; row++) groups[row] = slots[column[row]!]! - 1;
    } else for (let row = 0; row < rowCount; row++) groups[row] = this.findRow(columns, row);
    this.memory.meter.spend(rowCount);
    return groups;
  }

  /** The pairs of rows with one key, by the binary order of magnitude of the key's degree in `other`. */
  joinSizesWith(other: Groups): number[] {
    const known = this.joinSizes.get(other);
    if (known) return known;
    const pairs = new Float64Array(32);
    const [fewer, more] = this.count <= other.count ? [this, other] : [other, this];
    const partners = more.findAll(fewer.keys(), fewer.count);
    countPairs(partners, fewer.sizes, more.sizes, fewer === other, pairs);
    this.memory.discard(partners);
    const sizes = [...pairs];
    this.joinSizes.set(other, sizes);
    return sizes;
  }

  /** The rows of group g are `rows[starts[g]]` up to `rows[starts[g + 1]]`. */
  membership(): { starts: Int32Array; rows: Int32Array } {
    if (this.members) return this.members;
    const starts = this.memory.integers(this.count + 2);
    for (let group = 0; group < this.count; group++) starts[group + 2] = starts[group + 1]! + this.sizes[group]!;
    const rows = this.memory.integers(this.rowCount);
    const groups = this.findAll(this.columns, this.rowCount);
    for (let row = 0; row < rows.length; row++) rows[starts[groups[row]! + 1]!++] = row;
    this.memory.discard(groups);
    this.members = { starts, rows };
    return this.members;
  }

  private addDirectly(column: Int32Array): void {
    const { slots, firstRows, sizes, rowCount } = this;
    let count = 0;
    for (let row = 0; row < rowCount; row++) {
      const id = column[row]!;
      if (slots[id] === 0) {
        firstRows[count++] = row;
        slots[id] = count;
      }
      sizes[slots[id]! - 1]!++;
    }
    this.count = count;
  }

  private addByHash(): void {
    const { slots, firstRows, sizes, columns } = this;
    for (let row = 0; row < this.rowCount; row++) {
      const slot = this.slotOfRow(columns, row);
      if (slots[slot] === 0) {
        firstRows[this.count++] = row;
        slots[slot] = this.count;
      }
      sizes[slots[slot]! - 1]!++;
    }
  }

  private slotOfRow(columns: readonly Int32Array[], row: number): number {
    for (let at = 0; at < columns.length; at++) this.key[at] = columns[at]![row]!;
    return this.slotOfKey();
  }

  /** The slot that holds `key`, or the empty one where it belongs. */
  private slotOfKey(): number {
    const { slots, key, columns, firstRows } = this;
    let hash = 0;
    for (let at = 0; at < key.length; at++) {
      hash = Math.imul(hash ^ key[at]!, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const row = firstRows[slots[slot]! - 1]!;
      let at = 0;
      while (at < key.length && columns[at]![row] === key[at]) at++;
      if (at === key.length) return slot;
    }
  }
}

function countPairs(
  partners: Int32Array,
  sizes: Int32Array,
  partnerSizes: Int32Array,
  byOwnSize: boolean,
  pairs: Float64Array,
): void {
  // Degree 1 is the usual case, and summing it apart keeps the additions from waiting on memory.
  let ofDegreeOne = 0;
  for (let group = 0; group < partners.length; group++) {
    if (partners[group] === ABSENT) continue;
    const size = sizes[group]!;
    const partnerSize = partnerSizes[partners[group]!]!;
    const degree = byOwnSize ? size : partnerSize;
    if (degree === 1) ofDegreeOne += size * partnerSize;
    else pairs[32 - Math.clz32(degree - 1)]! += size * partnerSize;
  }
  pairs[0] = ofDegreeOne;
}
