import { MemoryRelation, Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { firstDifference, sortRows } from "../relations/sort.js";
import type { Arithmetic } from "./arithmetic.js";
import { Cursor } from "./cursor.js";

/** Where loops put the weighted tuples that they find. */
export type Sink = VectorSink | RowSink;

/** Sums weights by the value of one variable, in a scratch array that other loops read through `cursor`. */
export class VectorSink {
  readonly cursor: Cursor;
  /** How much of its earlier weight a value keeps when it is added again. */
  readonly keeps: number;

  constructor(
    private readonly memory: RunMemory,
    private readonly variable: number,
    /** Whether only presence counts, so that every weight is 1. */
    private readonly exists: boolean,
    private readonly arithmetic: Arithmetic,
    idBound = memory.domain,
  ) {
    this.cursor = Cursor.vector(memory, idBound);
    this.keeps = exists ? 0 : 1;
  }

  add(binding: Int32Array, weight: number): void {
    const { cursor } = this;
    const key = binding[this.variable]!;
    if (cursor.marks[key] === 0) cursor.keys[cursor.end++] = key;
    cursor.marks[key] = this.exists ? 1 : this.arithmetic.plus(cursor.marks[key]!, weight);
  }

  /** Adds the values from `start` on, each at its own weight, which may be 0. */
  addEach(added: Int32Array, start: number, weights: Float64Array): void {
    const { cursor, exists } = this;
    const { keys, marks } = cursor;
    let count = cursor.end;
    for (let at = 0; at < weights.length; at++) {
      if (weights[at] === 0) continue;
      const key = added[start + at]!;
      if (marks[key] === 0) keys[count++] = key;
      marks[key] = exists ? 1 : this.arithmetic.plus(marks[key]!, weights[at]!);
    }
    cursor.end = count;
  }

  clear(): void {
    const { keys, marks, end } = this.cursor;
    for (let at = 0; at < end; at++) marks[keys[at]!] = 0;
    this.cursor.end = 0;
  }

  /** Keeps sums of these weights exact. */
  reduce(arithmetic: Arithmetic): void {
    const { keys, marks, end } = this.cursor;
    for (let at = 0; at < end; at++) marks[keys[at]!] = arithmetic.reduce(marks[keys[at]!]!);
  }

  toMessage(arithmetic: Arithmetic): MemoryRelation {
    const { memory } = this;
    this.reduce(arithmetic);
    const { keys, marks, end } = this.cursor;
    let isWeighted = false;
    for (let at = 0; at < end && !isWeighted; at++) isWeighted = marks[keys[at]!] !== 1;
    const weights = isWeighted ? memory.reals(end) : undefined;
    if (weights) for (let at = 0; at < end; at++) weights[at] = marks[keys[at]!]!;
    memory.discard(marks);
    return new MemoryRelation([this.variable], new Rows(memory, [keys.subarray(0, end)], end, weights));
  }
}

const FIRST_CAPACITY = 256;

/** Appends tuples as they come, repeats included. */
export class RowSink {
  private columns: Int32Array[];
  private weights: Float64Array | undefined;
  private size = 0;
  private capacity = FIRST_CAPACITY;

  constructor(
    private readonly memory: RunMemory,
    private readonly variables: readonly number[],
    isWeighted: boolean,
  ) {
    this.columns = variables.map(() => memory.integers(FIRST_CAPACITY));
    this.weights = isWeighted ? memory.reals(FIRST_CAPACITY) : undefined;
  }

  add(binding: Int32Array, weight: number): void {
    if (this.size === this.capacity) this.grow();
    const { columns, variables, size } = this;
    for (let at = 0; at < columns.length; at++) columns[at]![size] = binding[variables[at]!]!;
    if (this.weights !== undefined) this.weights[size] = weight;
    this.size++;
  }

  /** For tuples that do not repeat, and have no weights. */
  toRelation(): MemoryRelation {
    const { memory, size } = this;
    memory.meter.spend(size);
    const columns = this.columns.map((column) => column.subarray(0, size));
    return new MemoryRelation(this.variables, new Rows(memory, columns, size));
  }

  /** Each tuple once, with the sum of its weights. Sorting finds the repeats several times faster than hashing does. */
  toMessage(arithmetic: Arithmetic): MemoryRelation {
    const { memory, size, columns, weights } = this;
    const carried = weights ? [memory.positions(size)] : [];
    const moved = sortRows(memory, columns, size, carried);
    const [sorted, rowAt] = [moved.slice(0, columns.length), moved[columns.length]];
    const sums = weights && memory.reals(size);
    let count = 0;
    for (let row = 0; row < size; row++) {
      if (row === 0 || firstDifference(sorted, row) < sorted.length) {
        for (let at = 0; at < sorted.length; at++) sorted[at]![count] = sorted[at]![row]!;
        count++;
      }
      if (sums) sums[count - 1] = arithmetic.reduce(arithmetic.plus(sums[count - 1]!, weights![rowAt![row]!]!));
    }
    memory.meter.spend(2 * size);
    memory.discard(weights, rowAt, ...(sorted[0] === columns[0] ? [] : [...columns, ...carried]));
    const distinct = sorted.map((column) => column.subarray(0, count));
    return new MemoryRelation(this.variables, new Rows(memory, distinct, count, sums?.subarray(0, count)));
  }

  private grow(): void {
    const { memory } = this;
    this.capacity *= 2;
    const moved = <Column extends Int32Array | Float64Array>(from: Column, to: Column) => {
      to.set(from);
      memory.discard(from);
      return to;
    };
    this.columns = this.columns.map((column) => moved(column, memory.integers(this.capacity)));
    this.weights &&= moved(this.weights, memory.reals(this.capacity));
  }
}
