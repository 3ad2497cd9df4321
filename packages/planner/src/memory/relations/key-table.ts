import { type Columns, spanOf } from "./columns.js";
import type { RunMemory } from "./run-memory.js";

/** The group of a key that no row has. */
export const ABSENT = -1;

// An array by id may have this many entries for each row. Beyond that, clearing it costs more than hashing does.
const MOST_IDS_PER_ROW = 256;
const BLOCK_ROWS = 1024;

/**
 * Finds the group of a key, as plain data that any thread can read.
 * Without `groupOf` the key is one column, and `slots[id - least]` holds the group plus one.
 * With it, `slots` is a hash table with linear probing. The low bits of a slot hold the group's first row plus one, and
 * the others are those of the hash, so that a slot of another key is mostly passed over without reading its row.
 */
export interface KeyTable {
  readonly columns: Columns;
  readonly slots: Int32Array;
  readonly least: number;
  readonly groupOf: Int32Array | undefined;
}

/** The groups found so far, in order of first appearance. */
export interface Census {
  count: number;
  readonly firstRows: Int32Array;
  readonly sizes: Int32Array;
}

export function emptyTable(memory: RunMemory, columns: Columns, size: number): KeyTable {
  if (columns.length === 1 && size > 0) {
    const { least, span } = 4 * size > memory.domain ? { least: 0, span: memory.domain } : spanOf(columns[0]!, 0, size);
    if (span <= MOST_IDS_PER_ROW * size) return { columns, slots: memory.integers(span), least, groupOf: undefined };
  }
  const slots = memory.integers(2 ** Math.ceil(Math.log2(1.5 * size + 2)));
  return { columns, slots, least: 0, groupOf: memory.integers(size) };
}

export function addRows(table: KeyTable, census: Census, start: number, end: number): void {
  if (!table.groupOf) addById(table, census, start, end);
  else for (let at = start; at < end; at += BLOCK_ROWS) addByHash(table, census, at, Math.min(BLOCK_ROWS, end - at));
}

/** Puts the groups of `count` rows of other columns into `found`, from its start. */
export function findRows(table: KeyTable, columns: Columns, start: number, count: number, found: Int32Array): void {
  if (!table.groupOf) findById(table, columns[0]!, start, count, found);
  else {
    for (let at = 0; at < count; at += BLOCK_ROWS) {
      findByHash(table, columns, start + at, Math.min(BLOCK_ROWS, count - at), found, at);
    }
  }
}

/** The group whose key is the values of these variables. */
export function findKey(table: KeyTable, binding: Int32Array, variables: readonly number[]): number {
  const { slots, columns, groupOf } = table;
  if (!groupOf) return groupAt(slots, binding[variables[0]!]! - table.least);
  let hash = 0;
  for (let at = 0; at < variables.length; at++) hash = mixed(hash, binding[variables[at]!]!);
  const mask = slots.length - 1;
  for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
    if (((slots[slot]! ^ hash) & ~mask) !== 0) continue;
    const row = (slots[slot]! & mask) - 1;
    let at = 0;
    while (at < variables.length && columns[at]![row] === binding[variables[at]!]) at++;
    if (at === variables.length) return groupOf[row]!;
  }
  return ABSENT;
}

const groupAt = (slots: Int32Array, slot: number) => (slot >= 0 && slot < slots.length ? slots[slot]! - 1 : ABSENT);

function findById({ slots, least }: KeyTable, ids: Int32Array, start: number, count: number, found: Int32Array): void {
  for (let at = 0; at < count; at++) found[at] = groupAt(slots, ids[start + at]! - least);
}

function addById({ slots, least, columns }: KeyTable, census: Census, start: number, end: number): void {
  const { firstRows, sizes } = census;
  const ids = columns[0]!;
  let { count } = census;
  for (let row = start; row < end; row++) {
    const slot = ids[row]! - least;
    if (slots[slot] === 0) {
      firstRows[count++] = row;
      slots[slot] = count;
    }
    sizes[slots[slot]! - 1]!++;
  }
  census.count = count;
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

function hashBlock(slots: Int32Array, columns: Columns, start: number, count: number): void {
  hashes.fill(0, 0, count);
  for (const ids of columns) for (let at = 0; at < count; at++) hashes[at] = mixed(hashes[at]!, ids[start + at]!);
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

function addByHash(table: KeyTable, census: Census, start: number, count: number): void {
  const { slots, columns } = table;
  const { firstRows, sizes } = census;
  const groupOf = table.groupOf!;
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
function findByHash(table: KeyTable, others: Columns, start: number, count: number, found: Int32Array, to: number) {
  const { slots, columns } = table;
  const groupOf = table.groupOf!;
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
