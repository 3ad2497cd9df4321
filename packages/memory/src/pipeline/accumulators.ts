// One figure for each group, updated a block at a time.

import { call, constant, type Value } from "#hypergraph";
import type { Measure } from "#planner";
import {
  add,
  BINARY,
  BLOCK_ROWS,
  type BlockExpression,
  decoded,
  isFloat,
  type Kernelled,
  magnitudeOf,
  multiply,
  type Numeric,
  orderOf,
  type TupleBlock,
  type Vector,
  type VectorCompiler,
  vectorOfEntries,
  vectorOfNumbers,
  withRoom,
} from "#values";

/** A sum of products, in which null counts as 0, or else the least or greatest sum of its operands. */
export interface Figure {
  readonly kind: Measure["kind"];
  readonly operands: readonly BlockExpression[];
}

export interface Accumulator {
  /** `groups` has the group of each tuple, and all are below `size`. Without it there is one. */
  add(block: TupleBlock, groups: Int32Array | undefined, size: number): void;
  /** Gives the figures, and starts afresh. */
  take(size: number): Vector;
}

const ONE_GROUP = new Int32Array(BLOCK_ROWS);

/** Two sums below this add up exactly. */
const HALF_EXACT = 2 ** 52;

export function accumulatorOf({ kind, operands }: Figure, compiler: VectorCompiler): Accumulator {
  if (kind === "sum") return new Sum(operands.map((operand) => factorOf(operand, compiler)));
  const total = operands.reduce((sum, operand) => call("+", sum, operand));
  const node = compiler.compile(total);
  return node.entries || node.mayBeNaN
    ? new ListedExtreme(kind, node.entries ? node : compiler.compileExactly(total))
    : new Extreme(kind, node);
}

/** An operand of a sum, without nulls. */
export function factorOf(operand: BlockExpression, compiler: VectorCompiler): Kernelled {
  // Multiplying by 1 reads text as a number, and refuses what is none.
  const number = compiler.compile(operand).type === "number" ? operand : call("*", constant(1), operand);
  const node = compiler.compile(number);
  return node.hasNull && !node.entries ? compiler.compile(call("coalesce", number, constant(0))) : node;
}

/** Whole numbers are summed in doubles. What would pass 2^53 is set aside as an exact number of any length. */
class Sum implements Accumulator {
  private sums: Float64Array = new Float64Array(0);
  private product: Float64Array = new Float64Array(0);
  private aside = new Map<number, Numeric>();
  private readonly scale: number;
  private readonly way: "exact" | "float" | "listed";
  /** No product is larger, and so far no sum. */
  private readonly largest: number;
  private most = 0;

  constructor(private readonly factors: readonly Kernelled[]) {
    this.scale = factors.reduce((sum, { scale = 0 }) => sum + scale, 0);
    this.way = factors.some(({ entries }) => entries) ? "listed" : factors.some(isFloat) ? "float" : "exact";
    this.largest = factors.reduce((product, factor) => product * magnitudeOf(factor), 1);
  }

  add(block: TupleBlock, given: Int32Array | undefined, size: number): void {
    const { count } = block;
    const [sums, groups] = [withRoom(this.sums, size), given ?? ONE_GROUP];
    this.sums = sums;
    this.most += count * this.largest;
    const operands = this.factors.map((factor) => factor.evaluate(block));
    if (this.way === "listed") for (let at = 0; at < count; at++) this.setAside(groups[at]!, operands, at);
    else if (operands.length === 0) countInto(sums, given, count);
    else if (this.way === "float" || this.most < HALF_EXACT)
      addUnchecked(sums, given, this.productOf(operands, count), count);
    else {
      const product = this.productOf(operands, count);
      for (
        let at = addWhole(sums, groups, product, 0, count);
        at < count;
        at = addWhole(sums, groups, product, at + 1, count)
      ) {
        this.setAside(groups[at]!, operands, at);
      }
    }
  }

  take(size: number): Vector {
    const { aside, scale, way } = this;
    const sums = withRoom(this.sums, size).subarray(0, size);
    [this.sums, this.aside, this.most] = [new Float64Array(0), new Map(), 0];
    if (way === "float") {
      const floats = vectorOfNumbers({ type: "number" }, scale === 0 ? sums : sums.map((sum) => sum / 10 ** scale));
      // Here NaN is no null, but spoils every sum that it enters.
      return floats.hasNull ? { ...floats, least: -Infinity, greatest: Infinity, hasNull: false } : floats;
    }
    const exact = vectorOfNumbers({ type: "number", scale }, sums);
    if (aside.size === 0) return exact;
    return vectorOfEntries(
      "number",
      Array.from(sums, (sum, group) => add(decoded(exact, sum)!, aside.get(group) ?? 0)),
    );
  }

  private productOf([first, ...others]: readonly Float64Array[], count: number): Float64Array {
    if (others.length > 0) this.product = withRoom(this.product, count);
    return others.reduce((product, other) => {
      BINARY[this.way === "float" ? "multiply" : "multiplyWhole"](this.product, product, other, count);
      return this.product;
    }, first!);
  }

  private setAside(group: number, operands: readonly Float64Array[], at: number): void {
    const values = this.factors.map((factor, position) => decoded(factor, operands[position]![at]!) ?? 0);
    const held = decoded(
      { type: "number", scale: this.scale, least: 0, greatest: 0, hasNull: false },
      this.sums[group]!,
    )!;
    this.aside.set(group, add(add(this.aside.get(group) ?? 0, held), values.reduce(multiply)));
    this.sums[group] = 0;
  }
}

function countInto(sums: Float64Array, groups: Int32Array | undefined, count: number): void {
  if (!groups) {
    sums[0]! += count;
    return;
  }
  let at = 0;
  for (; at + 4 < count; at += 4) {
    sums[groups[at]!]!++;
    sums[groups[at + 1]!]!++;
    sums[groups[at + 2]!]!++;
    sums[groups[at + 3]!]!++;
  }
  for (; at < count; at++) sums[groups[at]!]!++;
}

function addUnchecked(sums: Float64Array, groups: Int32Array | undefined, values: Float64Array, count: number): void {
  if (!groups) {
    let sum = sums[0]!;
    for (let at = 0; at < count; at++) sum += values[at]!;
    sums[0] = sum;
    return;
  }
  let at = 0;
  for (; at + 4 < count; at += 4) {
    sums[groups[at]!]! += values[at]!;
    sums[groups[at + 1]!]! += values[at + 1]!;
    sums[groups[at + 2]!]! += values[at + 2]!;
    sums[groups[at + 3]!]! += values[at + 3]!;
  }
  for (; at < count; at++) sums[groups[at]!]! += values[at]!;
}

/** Stops at the first value that might not be added exactly, and gives its position. */
function addWhole(sums: Float64Array, groups: Int32Array, values: Float64Array, start: number, count: number): number {
  for (let at = start; at < count; at++) {
    const sum = sums[groups[at]!]! + values[at]!;
    if (!(Math.abs(sum) < HALF_EXACT)) return at;
    sums[groups[at]!] = sum;
  }
  return count;
}

class Extreme implements Accumulator {
  private best: Float64Array = new Float64Array(0);

  constructor(
    private readonly kind: "min" | "max",
    private readonly operand: Kernelled,
  ) {}

  add(block: TupleBlock, groups: Int32Array = ONE_GROUP, size: number): void {
    const [best, values, sign] = [this.withRoom(size), this.operand.evaluate(block), this.kind === "max" ? 1 : -1];
    for (let at = 0; at < block.count; at++) {
      const known = best[groups[at]!]!;
      if (sign * values[at]! > sign * known || Number.isNaN(known)) best[groups[at]!] = values[at]!;
    }
  }

  take(size: number): Vector {
    const best = this.withRoom(size).subarray(0, size);
    this.best = new Float64Array(0);
    return vectorOfNumbers(this.operand, best);
  }

  private withRoom(size: number): Float64Array {
    const known = this.best.length;
    if (size > known) this.best = withRoom(this.best, size).fill(Number.NaN, known);
    return this.best;
  }
}

/** The same for values that their numbers do not order. */
class ListedExtreme implements Accumulator {
  private best: Value[] = [];

  constructor(
    private readonly kind: "min" | "max",
    private readonly operand: Kernelled,
  ) {}

  add(block: TupleBlock, groups: Int32Array = ONE_GROUP, size: number): void {
    const { best, operand } = this;
    const [numbers, order, sign] = [operand.evaluate(block), orderOf(operand.type), this.kind === "max" ? 1 : -1];
    while (best.length < size) best.push(null);
    for (let at = 0; at < block.count; at++) {
      const [value, known] = [decoded(operand, numbers[at]!), best[groups[at]!]!];
      if (value !== null && value !== known && (known === null || sign * order(value, known) > 0))
        best[groups[at]!] = value;
    }
  }

  take(size: number): Vector {
    const { best } = this;
    this.best = [];
    return vectorOfEntries(
      this.operand.type,
      Array.from({ length: size }, (_, group) => best[group] ?? null),
    );
  }
}
