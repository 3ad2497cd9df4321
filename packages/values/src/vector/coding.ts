import { type BlockExpression, type Slice, storedIn, type TupleBlock, withRoom } from "./block.js";
import { BYTES_PER_ENTRY } from "./builder.js";
import type { VectorCompiler } from "./compiler.js";
import { Dictionary, NumberTable } from "./dictionary.js";
import { gatherInto, gatherReals } from "./kernels.js";
import { isDense } from "./thresholds.js";
import type { Kernelled } from "./typed.js";
import { type Encoding, isFloat, resultOf, type Vector, vectorOfNumbers } from "./vector.js";

/** How the values of a key get dense codes, and come back. */
export interface KeyCoding {
  /** Every code is below this. */
  readonly bound: number;
  readonly bytes: number;
  /** Nobody may write to the result. */
  codesOf(block: TupleBlock): Int32Array;
  decode(codes: Int32Array): Vector;
}

export function codingOf(key: BlockExpression, compiler: VectorCompiler): KeyCoding {
  const slice =
    key.kind === "input" && !key.input.mapped && key.input.vector.data instanceof Int32Array ? key.input : undefined;
  if (slice?.vector.entries && isDense(slice.vector.entries.length, compiler.rows)) return new EntryCoding(slice);
  if (!slice || slice.vector.entries) return new Coder(compiler.compile(key), compiler.rows);
  // A packed column's stored numbers are codes already.
  const { vector } = slice;
  return {
    bound: vector.greatest - vector.base + 1,
    bytes: 0,
    codesOf: storedIn(slice),
    decode: (data) => ({ ...vector, data }),
  };
}

/** A list may hold a value twice, so each entry takes the code of the first that was met with its value. */
class EntryCoding implements KeyCoding {
  readonly bound: number;
  private readonly dictionary = new Dictionary();
  /** The code plus one. */
  private readonly ofEntry: Int32Array;
  private readonly read: (block: TupleBlock) => Int32Array;
  private codes: Int32Array = new Int32Array(0);

  constructor(private readonly slice: Slice) {
    this.bound = slice.vector.entries!.length;
    this.ofEntry = new Int32Array(this.bound);
    this.read = storedIn(slice);
  }

  get bytes(): number {
    return this.ofEntry.byteLength + BYTES_PER_ENTRY * this.dictionary.size;
  }

  codesOf(block: TupleBlock): Int32Array {
    const { count } = block;
    const [stored, codes, { ofEntry }] = [this.read(block), withRoom(this.codes, count), this];
    this.codes = codes;
    for (let at = 0; at < count; at++) codes[at] = (ofEntry[stored[at]!]! || this.learn(stored[at]!)) - 1;
    return codes;
  }

  decode(codes: Int32Array): Vector {
    return listedBy(this.dictionary, this.slice.vector, codes);
  }

  private learn(entry: number): number {
    this.ofEntry[entry] = this.dictionary.idOf(resultOf(this.slice.vector, entry)) + 1;
    return this.ofEntry[entry];
  }
}

function listedBy({ values, size }: Dictionary, { type }: Encoding, codes: Int32Array): Vector {
  return { type, entries: values, least: 1, greatest: size - 1, hasNull: codes.includes(0), data: codes, base: 0 };
}

/** Gives equal values equal codes, from 1 up in order of first sight. Null is 0. */
export class Coder implements KeyCoding {
  readonly bound: number;
  private readonly numbers: NumberTable;
  /** Entries may repeat, so they are told apart by their values. */
  private readonly dictionary: Dictionary | undefined;
  private codeOfNumber: Int32Array = new Int32Array(1);
  private codes: Int32Array = new Int32Array(0);

  /** `rows` is about how many tuples it will see. */
  constructor(
    private readonly expression: Kernelled,
    rows: number,
  ) {
    this.numbers = new NumberTable(expression, rows);
    this.dictionary = expression.entries && new Dictionary();
    this.bound = isFloat(expression) ? Number.POSITIVE_INFINITY : expression.greatest - expression.least + 2;
  }

  get bytes(): number {
    return this.numbers.bytes + BYTES_PER_ENTRY * (this.dictionary?.size ?? 0);
  }

  codesOf(block: TupleBlock): Int32Array {
    const { expression, numbers, dictionary } = this;
    const { count } = block;
    const [given, known] = [expression.evaluate(block), numbers.size];
    const codes = withRoom(this.codes, count);
    this.codes = codes;
    if (dictionary && expression.isTransient) {
      for (let at = 0; at < count; at++) codes[at] = dictionary.idOf(resultOf(expression, given[at]!));
      return codes;
    }
    numbers.idsOf(given, count, codes);
    if (!dictionary) return codes;
    this.codeOfNumber = withRoom(this.codeOfNumber, numbers.size);
    for (let id = known; id < numbers.size; id++)
      this.codeOfNumber[id] = dictionary.idOf(resultOf(expression, numbers.numbers[id]!));
    return gatherInto(codes, this.codeOfNumber, codes, 0, count);
  }

  /** The values that some codes stand for. */
  decode(codes: Int32Array): Vector {
    const { expression, numbers, dictionary } = this;
    if (!dictionary)
      return vectorOfNumbers(
        expression,
        gatherReals(new Float64Array(codes.length), numbers.numbers, codes, codes.length),
      );
    return listedBy(dictionary, expression, codes);
  }
}
