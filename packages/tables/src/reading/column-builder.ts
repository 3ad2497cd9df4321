import type { Value, ValueType } from "#hypergraph";
import {
  type ArrayType,
  type Cells,
  type FixedPoint,
  gatherInto,
  gatherReals,
  NUMBER_CODE,
  SHORT,
  sharedArray,
  withoutFixedPoint,
} from "#values";
import { TextPool } from "./text-pool.js";
import { addRecord, noRecords, type Records, spellOut } from "./text-records.js";
import { Units } from "./units.js";

const NULL_CODE = 1;
const FIRST_TEXT_CODE = 2;
const WAITING_WORDS = 1024;
/** A string's header, its place in two arrays, and its entry in the dictionary. */
const HEAP_BYTES_PER_TEXT = 48;

const cellUnits = new Units();

/** The rows of a column so far, as plain data that can pass between threads. */
export interface ColumnPart {
  readonly numbers?: Int32Array | Float64Array;
  readonly codes?: Int32Array;
  readonly texts: Records;
  readonly codeCount: number;
}

/** A growing column, outside the JavaScript heap. Numbers that are written as they print are kept, and all else is coded. */
export class ColumnBuilder {
  length = 0;
  /** How many rows there will probably be. Room for them is made at once, and costs nothing until it is filled. */
  expected = 0;
  /** What the file declares the column to be. */
  type?: ValueType;
  exact?: boolean;
  /** What its numbers stand for, if not for themselves. Set it before the first row. */
  fixed?: FixedPoint;
  /** Set if its cells are text, whatever the format of the table's others. */
  origin?: "text";
  /** Nothing asks for it, so its rows are only counted. */
  isSkipped = false;
  /** Its rows will pass to another thread, which shared memory spares a copy. */
  isShared = false;
  /** Why the column could not be read. */
  fault?: string;
  // Each of the two reaches only as far as the last row that needs it.
  private numbers: Int32Array | Float64Array = new Int32Array(0);
  private codes: Int32Array = new Int32Array(0);
  private pool = new TextPool(FIRST_TEXT_CODE);
  /** Texts that have no code yet, tagged with their rows. */
  private readonly waiting = noRecords();
  private readonly codesOfPart = new WeakMap<ColumnPart, Int32Array>();

  /** The number must be finite, and exact if it is whole. */
  pushNumber(number: number): void {
    const row = this.length++;
    if (row >= this.numbers.length) this.numbers = this.grown(this.numbers, this.roomPast(row));
    if ((number | 0) !== number && this.numbers instanceof Int32Array) this.numbers = new Float64Array(this.numbers);
    this.numbers[row] = number;
  }

  /** The same for many. */
  pushNumbers(numbers: Int32Array | Float64Array): void {
    this.append({ numbers, texts: noRecords(), codeCount: 0 }, 0, numbers.length);
  }

  pushText(text: string): void {
    this.pushUnits(cellUnits.of(text));
  }

  /** A text in UTF-8, which must be valid. */
  pushBytes(bytes: Uint8Array, start: number, end: number): void {
    this.pushUnits(cellUnits.decode(bytes, start, end));
  }

  private pushUnits({ units, length }: Units): void {
    addRecord(this.waiting, this.nextCodedRow(), units, length);
    if (this.waiting.end > WAITING_WORDS) this.settle();
  }

  pushNull(): void {
    if (this.isSkipped) this.length++;
    else {
      const row = this.nextCodedRow();
      this.codes[row] = NULL_CODE;
    }
  }

  /** A value that its format tells apart from text. */
  push(value: Value): void {
    if (value === null || this.isSkipped) this.pushNull();
    else if (typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER) this.pushNumber(value + 0);
    else this.pushText(String(value));
  }

  /** A cell of a text file. */
  pushCell(cell: string): void {
    const first = cell.charCodeAt(0);
    const number = first >= 45 && first <= 57 ? Number(cell) : Number.NaN;
    if (this.isSkipped) this.length++;
    else if (this.fixed) {
      const isFixed = Math.abs(number) * 10 ** this.fixed.scale < SHORT && number.toFixed(this.fixed.scale) === cell;
      if (isFixed) this.pushNumber(Number(cell.replace(".", "")));
      else this.pushText(cell);
    } else if (Math.abs(number) <= Number.MAX_SAFE_INTEGER && String(number) === cell) this.pushNumber(number);
    else this.pushText(cell);
  }

  /** Appends some rows of another column. `total` is how long this one will become. */
  append(part: ColumnPart, start: number, end: number, total = this.roomPast(this.length + end - start - 1)): void {
    const offset = this.length - start;
    this.length += end - start;
    if (this.isSkipped) return;
    if (part.numbers) this.roomForNumbers(part.numbers, total).set(part.numbers.subarray(start, end), offset + start);
    if (!part.codes) return;
    if (this.length > this.codes.length) this.codes = this.grown(this.codes, total);
    const [own, theirs, codes] = [this.codesOf(part), part.codes, this.codes];
    for (let row = start; row < end; row++) codes[offset + row] = own[theirs[row] ?? NUMBER_CODE] ?? NUMBER_CODE;
  }

  /** Appends the rows of another column that are at these positions. */
  gather(part: ColumnPart, positions: Int32Array): void {
    const [start, count] = [this.length, positions.length];
    const { numbers, codes } = part;
    this.length += count;
    if (numbers) {
      const room = this.roomForNumbers(numbers, this.roomPast(this.length - 1)).subarray(start);
      if (room instanceof Int32Array && numbers instanceof Int32Array) gatherInto(room, numbers, positions, 0, count);
      else if (room instanceof Float64Array)
        gatherReals(room, numbers instanceof Float64Array ? numbers : new Float64Array(numbers), positions, count);
    }
    if (!codes) return;
    if (this.length > this.codes.length) this.codes = this.grown(this.codes, this.roomPast(this.length - 1));
    const room = gatherInto(this.codes.subarray(start), codes, positions, 0, count);
    gatherInto(room, this.codesOf(part), room, 0, count);
  }

  /** Makes the rows of another column its own, in place of none. */
  takeRowsOf(other: ColumnBuilder): void {
    other.settle();
    [this.length, this.numbers, this.codes, this.pool] = [other.length, other.numbers, other.codes, other.pool];
  }

  /** Turns fixed-point numbers into what they stand for, so that rows of any other form can follow. */
  dropFixedPoint(): void {
    if (!this.fixed) return;
    const { length, numbers, codes, cells } = withoutFixedPoint(this.toColumn());
    this.fixed = undefined;
    if (this.isSkipped) return;
    const plain = new ColumnBuilder();
    for (let row = 0; row < length; row++) plain.push((codes?.[row] ? cells[codes[row] ?? 0] : numbers?.[row]) ?? null);
    this.takeRowsOf(plain);
  }

  /** Starts from the texts of a column whose `part` will be appended, which saves looking them all up again. */
  adoptTexts({ pool }: ColumnBuilder, part: ColumnPart | undefined): void {
    this.pool = pool;
    if (part)
      this.codesOfPart.set(
        part,
        new Int32Array(pool.size).map((_, code) => code),
      );
  }

  /** An estimate of the memory held, once the texts are strings too. */
  get bytes(): number {
    const { numbers, codes, pool, length } = this;
    const filled = numbers.subarray(0, length).byteLength + codes.subarray(0, length).byteLength;
    return filled + pool.bytes + this.heapBytes;
  }

  get heapBytes(): number {
    return HEAP_BYTES_PER_TEXT * this.pool.size + 2 * this.pool.records.end;
  }

  toPart(): ColumnPart {
    this.settle();
    const { length, pool } = this;
    if (this.codes.length > 0 && this.codes.length < length) this.codes = this.grown(this.codes, length);
    if (this.numbers.length > 0 && this.numbers.length < length) this.numbers = this.grown(this.numbers, length);
    const numbers = this.numbers.length > 0 ? this.numbers.subarray(0, length) : undefined;
    const codes = this.codes.length > 0 ? this.codes.subarray(0, length) : undefined;
    return { numbers, codes, texts: pool.records, codeCount: pool.size };
  }

  toColumn(): Cells {
    const { numbers, codes } = this.toPart();
    const cells = new Array<Value>(this.pool.size).fill(null, 0, FIRST_TEXT_CODE);
    spellOut(this.pool.records, cells);
    return { length: this.length, fixed: this.fixed, numbers, codes, cells };
  }

  /** An array that reaches to the last row, and can hold such numbers. */
  private roomForNumbers(coming: Int32Array | Float64Array, total: number): Int32Array | Float64Array {
    if (coming instanceof Float64Array && this.numbers instanceof Int32Array)
      this.numbers = new Float64Array(this.numbers);
    if (this.length > this.numbers.length) this.numbers = this.grown(this.numbers, total);
    return this.numbers;
  }

  private grown<Numbers extends Int32Array | Float64Array>(old: Numbers, length: number): Numbers {
    const type: ArrayType<Int32Array | Float64Array> = old instanceof Int32Array ? Int32Array : Float64Array;
    const larger = this.isShared ? sharedArray(type, length) : new type(length);
    larger.set(old);
    return larger as Numbers;
  }

  private roomPast(row: number): number {
    return row < this.expected ? this.expected : 2 * row + 16;
  }

  private nextCodedRow(): number {
    if (this.length >= this.codes.length) this.codes = this.grown(this.codes, this.roomPast(this.length));
    return this.length++;
  }

  private settle(): void {
    this.pool.intern(this.waiting, this.codes);
    this.waiting.end = 0;
  }

  private codesOf(part: ColumnPart): Int32Array {
    let codes = this.codesOfPart.get(part);
    if (!codes) {
      codes = new Int32Array(part.codeCount);
      codes[NULL_CODE] = NULL_CODE;
      this.pool.intern(part.texts, codes);
      this.codesOfPart.set(part, codes);
    }
    return codes;
  }
}
