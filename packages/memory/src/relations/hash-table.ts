import type { Columns } from "./columns.js";
import type { RunMemory } from "./run-memory.js";

/** The group of a key that no row has. */
export const ABSENT = -1;

const BLOCK_ROWS = 1024;

/**
 * Linear probing. The low bits of a slot hold a group's first row plus one. The others are those of the hash, so that
 * the slot of another key is mostly passed over without reading its row.
 */
export interface HashTable {
  readonly kind: "hashed";
  readonly columns: Columns;
  readonly slots: Int32Array;
  readonly groupOf: Int32Array;
}

/** The groups found so far, in order of first appearance. */
export interface KeyCensus {
  count: number;
  readonly firstRows: Int32Array;
  readonly sizes: Int32Array;
}

export function emptyHashTable(memory: RunMemory, columns: Columns, size: number): HashTable {
  const slots = memory.integers(2 ** Math.ceil(Math.log2(1.5 * size + 2)));
  return { kind: "hashed", columns, slots, groupOf: memory.integers(size) };
}

export function addByHash(table: HashTable, census: KeyCensus, start: number, end: number): void {
  for (let at = start; at < end; at += BLOCK_ROWS) addBlock(table, census, at, Math.min(BLOCK_ROWS, end - at));
}

export function findByHash(table: HashTable, others: Columns, start: number, count: number, found: Int32Array): void {
  for (let at = 0; at < count; at += BLOCK_ROWS) {
    findBlock(table, others, start + at, Math.min(BLOCK_ROWS, count - at), found, at);
  }
}

// Hashes, and what their first slots hold, are found for a block at a time. In so plain a loop the processor waits for
// many misses of the cache at once.
const hashes = new Int32Array(BLOCK_ROWS);
const entries = new Int32Array(BLOCK_ROWS);

function mixed(hash: number, id: number): number {
  const product = Math.imul(hash ^ id, 0x9e3779b1);
  const again = Math.imul(product ^ (product >>> 15), 0x85ebca6b);
  return again ^ (again >>> 13);
}

export function mixInto(hashes: Int32Array, ids: Int32Array, start: number, count: number): void {
  for (let at = 0; at < count; at++) hashes[at] = mixed(hashes[at]!, ids[start + at]!);
}

function hashBlock(slots: Int32Array, columns: Columns, start: number, count: number): void {
  hashes.fill(0, 0, count);
  for (const ids of columns) mixInto(hashes, ids, start, count);
  const mask = slots.length - 1;
  for (let at = 0; at < count; at++) entries[at] = slots[hashes[at]! & mask]!;
}

/** The slot that holds the key of a row of `others`, or the empty one where it belongs. */
function slotOf(slots: Int32Array, columns: Columns, hash: number, others: Columns, otherRow: number): number {
  const mask = slots.length - 1;
  for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
    const entry = slots[slot]!;
    if (entry === 0) return slot;
    if (((entry ^ hash) & ~mask) !== 0) continue;
    let at = 0;
    while (at < columns.length && columns[at]![(entry & mask) - 1] === others[at]![otherRow]) at++;
    if (at === columns.length) return slot;
  }
}

function addBlock(table: HashTable, census: KeyCensus, start: number, count: number): void {
  const { slots, columns, groupOf } = table;
  const { firstRows, sizes } = census;
  const mask = slots.length - 1;
  hashBlock(slots, columns, start, count);
  for (let at = 0; at < count; at++) {
    const row = start + at;
    const slot = slotOf(slots, columns, hashes[at]!, columns, row);
    if (slots[slot] === 0) {
      slots[slot] = (hashes[at]! & ~mask) | (row + 1);
      firstRows[census.count] = row;
      groupOf[row] = census.count++;
    } else groupOf[row] = groupOf[(slots[slot]! & mask) - 1]!;
    sizes[groupOf[row]!]!++;
  }
}

const candidates = new Int32Array(BLOCK_ROWS);
const candidateRows = new Int32Array(BLOCK_ROWS);

/** It first finds the row that each hash points to, and then compares all those rows, a column at a time. */
function findBlock(table: HashTable, others: Columns, start: number, count: number, found: Int32Array, to: number) {
  const { slots, columns, groupOf } = table;
  hashBlock(slots, others, start, count);
  const likely = findCandidates(slots, count);
  for (let at = 0; at < count; at++) found[to + at] = ABSENT;
  for (let at = 0; at < likely; at++) found[to + candidates[at]!] = groupOf[candidateRows[at]!]!;
  for (let position = 0; position < columns.length; position++) {
    const own = columns[position]!;
    const other = others[position]!;
    for (let at = 0; at < likely; at++) {
      const candidate = candidates[at]!;
      if (own[candidateRows[at]!] === other[start + candidate]) continue;
      const entry = slots[slotOf(slots, columns, hashes[candidate]!, others, start + candidate)]!;
      found[to + candidate] = entry === 0 ? ABSENT : groupOf[(entry & (slots.length - 1)) - 1]!;
    }
  }
}

function findCandidates(slots: Int32Array, count: number): number {
  const mask = slots.length - 1;
  let likely = 0;
  for (let at = 0; at < count; at++) {
    const hash = hashes[at]!;
    let entry = entries[at]!;
    for (let slot = hash & mask; entry !== 0 && ((entry ^ hash) & ~mask) !== 0; ) entry = slots[++slot & mask]!;
    candidates[likely] = at;
    candidateRows[likely] = (entry & mask) - 1;
    likely += +(entry !== 0);
  }
  return likely;
}
