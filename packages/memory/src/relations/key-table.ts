// Three ways to find the group of a key. Each is plain data, which any thread can read.

import { gatherInto } from "#values";
import { inMorsels, type Steps } from "../driver/steps.js";
import { MOST_IDS_PER_ROW } from "../driver/thresholds.js";
import { type Columns, spanOf } from "./columns.js";
import { ABSENT, findByHash, type HashTable, type KeyCensus } from "./hash-table.js";
import type { RunMemory } from "./run-memory.js";

/** For a key of one column: `slots[id - least]` holds the group plus one. */
export interface IdTable {
  readonly kind: "by id";
  readonly slots: Int32Array;
  readonly least: number;
}

/** In a sorted column, an id stands from `starts[id - least]` up to the next entry. */
export interface Offsets {
  readonly starts: Int32Array;
  readonly least: number;
}

/** For sorted pairs: the offsets of the groups' first ids, and their second ids to search. */
export interface PairTable extends Offsets {
  readonly kind: "sorted";
  readonly seconds: Int32Array;
  /** Which column of a key holds the first id. */
  readonly major: number;
}

export type KeyTable = IdTable | PairTable | HashTable;

/** Undefined if the ids are too few and too far apart. All are below `bound`. */
export function emptyIdTable(memory: RunMemory, ids: Int32Array, size: number, bound: number): IdTable | undefined {
  if (size === 0) return undefined;
  const { least, span } = 4 * size > bound ? { least: 0, span: bound } : spanOf(ids, 0, size);
  return span <= MOST_IDS_PER_ROW * size ? { kind: "by id", slots: memory.integers(span), least } : undefined;
}

export function addById(
  { slots, least }: IdTable,
  ids: Int32Array,
  census: KeyCensus,
  start: number,
  end: number,
): void {
  census.count = countById(slots, least, ids, census.firstRows, census.sizes, census.count, start, end);
}

// A loop that is compiled while it runs must end its function, or the code is thrown away when it gets there.
function countById(
  slots: Int32Array,
  least: number,
  ids: Int32Array,
  firstRows: Int32Array,
  sizes: Int32Array,
  known: number,
  start: number,
  end: number,
): number {
  let count = known;
  for (let row = start; row < end; row++) {
    const slot = ids[row]! - least;
    if (slots[slot] === 0) {
      firstRows[count++] = row;
      slots[slot] = count;
    }
    sizes[slots[slot]! - 1]!++;
  }
  return count;
}

/** The column must not be empty. */
export function* offsetsOf(memory: RunMemory, sorted: Int32Array, size: number): Steps<Offsets> {
  const least = sorted[0]!;
  const starts = memory.integers(sorted[size - 1]! - least + 2);
  yield* inMorsels(size, (start, end) => markEnds(sorted, start, end, least, starts));
  fillGaps(starts);
  memory.meter.spend(size);
  return { starts, least };
}

export function pairTable({ starts, least }: Offsets, seconds: Int32Array, major: number): PairTable {
  return { kind: "sorted", starts, least, seconds, major };
}

function markEnds(sorted: Int32Array, start: number, end: number, least: number, starts: Int32Array): void {
  for (let row = start; row < end; row++) starts[sorted[row]! - least + 1] = row + 1;
}

/** An entry of 0 takes the one before it. A branch for that would often be mispredicted. */
function fillGaps(starts: Int32Array): void {
  for (let at = 0, end = 0; at < starts.length; at++) {
    end = starts[at]! | (end & ((starts[at]! - 1) >> 31));
    starts[at] = end;
  }
}

/** Puts the groups of `count` rows of other columns into `found`, from its start. */
export function findRows(table: KeyTable, columns: Columns, start: number, count: number, found: Int32Array): void {
  if (table.kind === "by id") findById(table, columns[0]!, start, count, found);
  else if (table.kind === "hashed") findByHash(table, columns, start, count, found);
  else findPairs(table, columns[table.major]!, columns[1 - table.major]!, start, count, found);
}

export function groupAt(slots: Int32Array, slot: number): number {
  return slot >= 0 && slot < slots.length ? slots[slot]! - 1 : ABSENT;
}

function findById({ slots, least }: IdTable, ids: Int32Array, start: number, count: number, found: Int32Array): void {
  for (let at = 0; at < count; at++) found[at] = groupAt(slots, ids[start + at]! - least);
}

// The first two loops only fetch, so that the processor waits for many misses of the cache at once. Searching, with
// its mispredicted branches, would meet them one by one.
const BLOCK_ROWS = 512;
const lows = new Int32Array(BLOCK_ROWS);
const highs = new Int32Array(BLOCK_ROWS);
const fetched = new Int32Array(BLOCK_ROWS);

function findPairs(
  table: PairTable,
  firsts: Int32Array,
  wanted: Int32Array,
  start: number,
  count: number,
  found: Int32Array,
) {
  for (let done = 0; done < count; done += BLOCK_ROWS) {
    const block = Math.min(BLOCK_ROWS, count - done);
    fetchRanges(table, firsts, start + done, block, lows, highs);
    gatherInto(fetched, table.seconds, lows, 0, block);
    searchRanges(table.seconds, wanted, start + done, block, found, done);
  }
}

/** Where each of `count` ids stands. The range of an absent one is empty. */
export function fetchRanges(
  offsets: Offsets,
  ids: Int32Array,
  start: number,
  count: number,
  from: Int32Array,
  to: Int32Array,
): void {
  const { starts, least } = offsets;
  const span = starts.length - 1;
  for (let at = 0; at < count; at++) {
    const slot = ids[start + at]! - least;
    const isInside = slot >= 0 && slot < span;
    from[at] = isInside ? starts[slot]! : 0;
    to[at] = isInside ? starts[slot + 1]! : 0;
  }
}

function searchRanges(
  seconds: Int32Array,
  wanted: Int32Array,
  start: number,
  count: number,
  found: Int32Array,
  to: number,
) {
  const from = lows;
  const until = highs;
  for (let at = 0; at < count; at++) found[to + at] = search(seconds, from[at]!, until[at]!, wanted[start + at]!);
}

/** Binary search, in which only the length of the range decides a branch. */
function search(sorted: Int32Array, start: number, end: number, id: number): number {
  if (start === end) return ABSENT;
  let low = start;
  for (let length = end - start; length > 1; ) {
    const half = length >> 1;
    low += half & ((sorted[low + half]! - id - 1) >> 31);
    length -= half;
  }
  return sorted[low] === id ? low : ABSENT;
}
