// Conditions as selection vectors. A column between constants, which is most conditions, is tested in one pass.

import { call, conjunctsOf, inputsOf, MIRRORED, type Operator, type Value } from "#hypergraph";
import { compile } from "../scalar/compile.js";
import { type BlockExpression, positionsIn, type Slice, storedIn, type TupleBlock } from "./block.js";
import { isSameColumn, readerOf, type VectorCompiler } from "./compiler.js";
import {
  FAILS,
  PASSES,
  selectBelow,
  selectByVerdict,
  selectReals,
  selectTrue,
  selectUnequal,
  selectWithin,
} from "./select-kernels.js";
import { isDense } from "./thresholds.js";
import { aligned } from "./typed.js";
import { isFloat } from "./vector.js";

/** Writes the positions of the tuples that pass, in rising order, and gives their number. */
export type Selector = (block: TupleBlock, positions: Int32Array) => number;

/** The numbers of a column from `low` to `high`. */
export interface ColumnRange {
  readonly slice: Slice;
  readonly low: number;
  readonly high: number;
}

/** The conditions must all hold. Those that are cheapest to test come first, and those that always hold are left out. */
export function selectorsOf(conditions: readonly BlockExpression[], compiler: VectorCompiler): Selector[] {
  const { ranges, others } = testsOf(conditions, compiler);
  return [...ranges.map(rangeSelector), ...others];
}

/** The same, with the ranges apart. */
export function testsOf(conditions: readonly BlockExpression[], compiler: VectorCompiler) {
  const [ranges, others]: [ColumnRange[], Selector[]] = [[], []];
  for (const condition of conditions.flatMap(conjunctsOf)) {
    const range = rangeOf(condition, compiler);
    const known = range ? ranges.findIndex(({ slice }) => isSameColumn(slice, range.slice)) : -1;
    const { low = -Infinity, high = Infinity } = ranges[known] ?? {};
    if (range)
      ranges[known < 0 ? ranges.length : known] = {
        ...range,
        low: Math.max(low, range.low),
        high: Math.min(high, range.high),
      };
    else others.push(ofTwoColumns(condition) ?? ofOneColumn(condition, compiler) ?? byKernels(condition, compiler));
  }
  const narrowing = ranges.filter((range) => shareOf(range) < 1 || range.slice.vector.hasNull);
  return { ranges: narrowing.sort((a, b) => shareOf(a) - shareOf(b)), others };
}

/** Of the column's span. */
function shareOf({ slice: { vector }, low, high }: ColumnRange): number {
  if (low <= vector.least && high >= vector.greatest) return 1;
  return (
    Math.min(
      0.99,
      (Math.min(high, vector.greatest) - Math.max(low, vector.least)) / (vector.greatest - vector.least),
    ) || 0
  );
}

function rangeOf(condition: BlockExpression, compiler: VectorCompiler): ColumnRange | undefined {
  if (condition.kind !== "call") return undefined;
  const [left, right] = condition.operands;
  if (condition.name === "not" && left?.kind === "call" && left.name === "is null") {
    const [operand] = left.operands;
    return operand?.kind === "input" && !operand.input.mapped
      ? { slice: operand.input, low: -Infinity, high: Infinity }
      : undefined;
  }
  if (!(condition.name in MIRRORED) || condition.name === "!=" || !left || !right) return undefined;
  const operator = condition.name as Operator;
  if (left.kind !== "input")
    return right.kind === "input" ? rangeOf(call(MIRRORED[operator], right, left), compiler) : undefined;
  const slice = left.input;
  if (slice.mapped || slice.vector.scale === undefined || inputsOf(right).length > 0) return undefined;
  const [column, bound] = aligned([compiler.compile(left), compiler.compileAsWritten(right)]) ?? [];
  if (!column || !bound || bound.hasNull || isFloat(bound)) return undefined;
  const units = bound.least / 10 ** (bound.scale! - slice.vector.scale);
  const low = operator === ">" ? Math.floor(units) + 1 : operator[0] === "<" ? -Infinity : Math.ceil(units);
  const high = operator === "<" ? Math.ceil(units) - 1 : operator[0] === ">" ? Infinity : Math.floor(units);
  return { slice, low, high };
}

/** A range of a packed column, in its stored numbers. */
export interface PackedRange {
  readonly data: Int32Array;
  readonly low: number;
  readonly high: number;
}

export function packedRange({ slice, low, high }: ColumnRange): PackedRange | undefined {
  const { data, base, least, greatest } = slice.vector;
  const [from, to] = [Math.max(low, least), Math.min(high, greatest)];
  if (data instanceof Float64Array) return undefined;
  return from > to ? { data, low: 1, high: 0 } : { data, low: (from - base) | 0, high: (to - base) | 0 };
}

export function rangeSelector(range: ColumnRange): Selector {
  const { slice, low, high } = range;
  const packed = packedRange(range);
  const read = packed ? storedIn(slice) : positionsIn(slice);
  if (packed) return (block, positions) => selectWithin(positions, read(block), block.count, packed.low, packed.high);
  return (block, positions) =>
    selectReals(positions, slice.vector.data as Float64Array, read(block), block.count, low, high);
}

function byKernels(condition: BlockExpression, compiler: VectorCompiler): Selector {
  const test = compiler.compileTest(condition);
  return (block, positions) => selectTrue(positions, test.evaluate(block), block.count);
}

/** Two packed columns of one kind are compared as they are stored. */
function ofTwoColumns(condition: BlockExpression): Selector | undefined {
  if (condition.kind !== "call" || !(condition.name in MIRRORED) || condition.name === "=") return undefined;
  const slices = condition.operands.flatMap((side) => (side.kind === "input" ? side.input : []));
  const [left, right] = condition.name[0] === ">" ? slices.toReversed() : slices;
  const isPlain = ({ vector, mapped }: Slice) =>
    !mapped && !vector.entries && !vector.hasNull && vector.data instanceof Int32Array;
  if (
    !left ||
    !right ||
    !slices.every(isPlain) ||
    left.vector.type !== right.vector.type ||
    left.vector.scale !== right.vector.scale
  )
    return undefined;
  const [one, other] = [left.vector, right.vector];
  if (Math.max(one.greatest, other.greatest) - Math.min(one.base, other.base) >= 2 ** 31 - 2) return undefined;
  const gap = (other.base - one.base + Number(condition.name === "<=" || condition.name === ">=")) | 0;
  const [kernel, readLeft, readRight] = [
    condition.name === "!=" ? selectUnequal : selectBelow,
    storedIn(left),
    storedIn(right),
  ];
  return (block, positions) => kernel(positions, readLeft(block), readRight(block), block.count, gap);
}

/** A test of one column of entries is made once for each entry that it meets. */
function ofOneColumn(condition: BlockExpression, { rows }: VectorCompiler): Selector | undefined {
  const [first, ...others] = inputsOf(condition);
  if (
    !first?.vector.entries ||
    first.vector.data instanceof Float64Array ||
    !others.every((other) => isSameColumn(first, other))
  )
    return undefined;
  const { length } = first.vector.entries;
  if (!isDense(length, 8 * rows)) return undefined;
  const passes = testOfEntries(condition, first.vector.entries);
  const [verdicts, read] = [new Uint8Array(length), storedIn(first)];
  return (block, positions) => {
    const stored = read(block);
    // The loop that selects stays free of calls, so that one compiled form of it serves every test.
    const kept = selectByVerdict(positions, stored, block.count, verdicts);
    if (kept >= 0) return kept;
    judge(stored, block.count, verdicts, passes);
    return selectByVerdict(positions, stored, block.count, verdicts);
  };
}

function judge(stored: Int32Array, count: number, verdicts: Uint8Array, passes: (entry: number) => boolean): void {
  for (let at = 0; at < count; at++)
    if (verdicts[stored[at]!] === 0) verdicts[stored[at]!] = passes(stored[at]!) ? PASSES : FAILS;
}

/** A filter has its test ready as a function of the value, which then needs no formula around it. */
function testOfEntries(condition: BlockExpression, entries: readonly Value[]): (entry: number) => boolean {
  const isNegated = condition.kind === "call" && condition.name === "not";
  const tested = isNegated ? condition.operands[0]! : condition;
  const { mapped } = tested.kind === "input" ? tested.input : {};
  const wanted = String(!isNegated);
  if (mapped?.type === "boolean") return (entry) => mapped.apply(entries[entry]!) === wanted;
  const scalar = compile(call("and", condition), (slice) => readerOf(slice, (stored: number) => stored));
  return (entry) => scalar.exactly(entry) === "true";
}
