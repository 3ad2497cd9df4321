import { inMorsels, onAllThreads } from "../driver/steps.js";
import { SORTING_COST } from "../driver/thresholds.js";
import { firstDifference } from "../relations/columns.js";
import type { RunMemory } from "../relations/run-memory.js";
import { sorted } from "../relations/sort.js";
import type { Cursor } from "./cursor.js";
import type { Semiring } from "./semiring.js";

/** Where loops put the weighted tuples that they find. */
export type LoopSink = VectorSink | RowSink;

/** What a sink holds, as plain data. Without weights, only presence counts. */
export interface Tuples {
  readonly columns: readonly Int32Array[];
  readonly weights: Float64Array | undefined;
}

/** Sums weights by the value of one variable, in a vector that other loops can read. A plain one only notes values. */
export class VectorSink {
  constructor(
    readonly cursor: Cursor,
    private readonly variable: number,
    private readonly semiring: Semiring,
  ) {}

  add(binding: Int32Array, weight: number): void {
    if (weight !== 0) this.addAt(binding[this.variable]!, weight);
  }

  /** Takes in what the same sink found on another thread. */
  merge({ columns: [keys], weights }: Tuples): void {
    for (let at = 0; at < keys!.length; at++) this.addAt(keys![at]!, weights ? weights[at]! : 1);
  }

  clear(): void {
    this.cursor.unmark(0, this.cursor.end);
    this.cursor.end = 0;
  }

  /** Keeps sums of residues exact. */
  reduce(): void {
    const { semiring, cursor } = this;
    if (semiring.modulus === undefined || cursor.isPlain) return;
    const { keys, marks, end } = cursor;
    for (let at = 0; at < end; at++) marks[keys[at]!] = semiring.reduce(marks[keys[at]!]!);
  }

  /** Ends the sink. The values come in rising order, so that it does not show which thread found which. */
  toTuples(): Tuples {
    const { cursor } = this;
    const { keys, flags, marks, end, isPlain, memory } = cursor;
    if (end * SORTING_COST < keys.length) keys.subarray(0, end).sort();
    else for (let key = 0, at = 0; at < end; key++) if (cursor.markOf(key) !== 0) keys[at++] = key;
    let isWeighted = false;
    for (let at = 0; at < end && !isPlain && !isWeighted; at++) isWeighted = marks[keys[at]!] !== 1;
    const weights = isWeighted ? memory.reals(end) : undefined;
    if (weights) for (let at = 0; at < end; at++) weights[at] = this.semiring.reduce(marks[keys[at]!]!);
    memory.discard(flags, marks);
    return { columns: [keys.subarray(0, end)], weights };
  }

  private addAt(key: number, weight: number): void {
    const { cursor } = this;
    if (cursor.markOf(key) === 0) cursor.keys[cursor.end++] = key;
    if (cursor.isPlain) cursor.flags[key] = 1;
    else cursor.marks[key] = cursor.marks[key]! + weight;
  }
}

const FIRST_CAPACITY = 256;

/** Appends tuples as they come, repeats included. */
export class RowSink {
  size = 0;
  private columns: Int32Array[];
  private weights: Float64Array | undefined;

  constructor(
    private readonly memory: RunMemory,
    private readonly variables: readonly number[],
    isWeighted: boolean,
    private capacity = FIRST_CAPACITY,
  ) {
    this.columns = variables.map(() => memory.integers(capacity));
    this.weights = isWeighted ? memory.reals(capacity) : undefined;
  }

  add(binding: Int32Array, weight: number): void {
    if (weight === 0) return;
    if (this.size === this.capacity) this.grow();
    const { columns, variables, size } = this;
    for (let at = 0; at < columns.length; at++) columns[at]![size] = binding[variables[at]!]!;
    if (this.weights !== undefined) this.weights[size] = weight;
    this.size++;
  }

  /** Appends some rows of another sink. There must be room for them. */
  append({ columns, weights }: Tuples, start: number, end: number): void {
    for (const [at, column] of columns.entries()) this.columns[at]!.set(column.subarray(start, end), this.size);
    if (weights) this.weights?.set(weights.subarray(start, end), this.size);
    this.size += end - start;
  }

  /** Keeps each tuple once, with the sum of its weights. Sorting finds the repeats several times faster than hashing. */
  async compact(semiring: Semiring): Promise<void> {
    const { memory, size, columns, weights } = this;
    const carried = weights ? [memory.positions(size)] : [];
    const moved = await onAllThreads(memory.meter, sorted(memory, columns, size, carried));
    const [rows, rowAt] = [moved.slice(0, columns.length), moved[columns.length]];
    const sums = weights && memory.reals(size);
    let count = 0;
    const mergeRepeats = (start: number, end: number) => {
      for (let row = start; row < end; row++) {
        if (row === 0 || firstDifference(rows, row) < rows.length) {
          for (let at = 0; at < rows.length; at++) rows[at]![count] = rows[at]![row]!;
          count++;
        }
        if (sums) sums[count - 1] = semiring.reduce(sums[count - 1]! + weights![rowAt![row]!]!);
      }
      memory.meter.spend(end - start);
    };
    await onAllThreads(memory.meter, inMorsels(size, mergeRepeats));
    memory.discard(weights, rowAt, ...(rows[0] === columns[0] ? [] : [...columns, ...carried]));
    [this.columns, this.weights, this.size, this.capacity] = [rows, sums, count, size];
  }

  toTuples(): Tuples {
    const { size } = this;
    return {
      columns: this.columns.map((column) => column.subarray(0, size)),
      weights: this.weights?.subarray(0, size),
    };
  }

  discard(): void {
    this.memory.discard(...this.columns, this.weights);
  }

  private grow(): void {
    const { memory } = this;
    this.capacity = Math.max(FIRST_CAPACITY, 2 * this.capacity);
    const moved = <Column extends Int32Array | Float64Array>(from: Column, to: Column) => {
      to.set(from.subarray(0, this.size));
      memory.discard(from);
      return to;
    };
    for (const [at, column] of this.columns.entries()) this.columns[at] = moved(column, memory.integers(this.capacity));
    this.weights &&= moved(this.weights, memory.reals(this.capacity));
  }
}
