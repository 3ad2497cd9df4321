// Turns expressions into kernels. What has none is computed by `scalar`, which defines what every expression means:
// once for each value if it reads one column, and else for each row.

import {
  call,
  constant,
  InputError,
  input,
  inputsOf,
  MIRRORED,
  type Operator,
  typedConstant,
  type Value,
} from "#hypergraph";
import { type CompiledScalar, compile, formulaOf, type InputReader } from "../scalar/compile.js";
import { isOfTheDay } from "../scalar/date-fields.js";
import { intervalOf } from "../scalar/dates.js";
import { type BlockExpression, positionsIn, type Slice, withRoom } from "./block.js";
import { NumberTable } from "./dictionary.js";
import { gatherReals, unpack, unpackNulls } from "./kernels.js";
import {
  BeyondKernels,
  calculated,
  castTo,
  chosen,
  compared,
  computed,
  cutToClock,
  FIRST_INSTANT,
  fieldOfClock,
  firstPresent,
  fixedValue,
  joinedTruths,
  type Kernelled,
  moved,
  ofOneOperand,
} from "./typed.js";
import { decoded, type Encoding, encoded, encodingOf, isBlank, isFloat } from "./vector.js";

/** Compiles the expressions of one kind of block. What they have in common is computed once for each block. */
export class VectorCompiler {
  private readonly nodes = new Map<number, Kernelled>();
  private readonly keys = new Map<BlockExpression, number>();
  private readonly numbers = new Map<object | string | undefined, number>();

  /** `rows` is about how many tuples the expressions will see. */
  constructor(readonly rows: number) {}

  compile(expression: BlockExpression): Kernelled {
    const node = this.nodeOf(expression);
    if (node.type === undefined && typeof node.constant === "string")
      return fixedValue(typedConstant(node.constant, "text"), "text");
    return expression.kind === "input" || node.constant !== undefined ? node : guarded(node, expression);
  }

  /** The same, but text that is written out has no type yet. */
  compileAsWritten(expression: BlockExpression): Kernelled {
    return this.nodeOf(expression);
  }

  /** The same as a condition. */
  compileTest(condition: BlockExpression): Kernelled {
    return this.compile(call("and", condition));
  }

  /** The same with every value as an entry, so that a float's NaN differs from null. */
  compileExactly(expression: BlockExpression): Kernelled {
    return byRow(expression, true);
  }

  private nodeOf(expression: BlockExpression): Kernelled {
    const key = this.keyOf(expression);
    const node = this.nodes.get(key) ?? this.withKernels(expression) ?? this.withoutKernels(expression);
    this.nodes.set(key, node);
    return node;
  }

  private withKernels(expression: BlockExpression): Kernelled | undefined {
    if (expression.kind === "input") return expression.input.mapped ? undefined : loaded(expression.input);
    if (expression.kind === "aggregate") return undefined;
    if (expression.kind === "constant" || inputsOf(expression).length === 0) return folded(expression);
    if (expression.kind === "cast") return castTo(expression.type, this.nodeOf(expression.operands[0]));
    const { name } = expression;
    const [first, second] = expression.operands;
    if ((name === "extract" || name === "date_trunc") && first?.kind === "constant" && second)
      return this.ofMoment(name, String(first.value), this.nodeOf(second));
    if (second?.kind === "cast" && second.type === "interval" && (name === "+" || name === "-")) {
      const [text] = second.operands;
      const interval = text.kind === "constant" && text.value !== null ? intervalOf(text.value) : undefined;
      return interval?.months === 0
        ? moved(this.nodeOf(first!), (name === "+" ? 1 : -1) * interval.milliseconds)
        : undefined;
    }
    const operands = HAS_KERNELS.has(name) ? this.operandsOf(expression) : undefined;
    if (!operands) return undefined;
    if (name === "and" || name === "or") return joinedTruths(name, operands);
    if (name === "case") return chosen(operands);
    if (name === "coalesce") return firstPresent(operands);
    const [left, right] = operands;
    if (!left || operands.length > 2) return undefined;
    if (!right) return ofOneOperand(name, left);
    if (name in MIRRORED) return compared(name as Operator, operands);
    if (name === "mean") return calculated("/", left, right);
    return name === "+" || name === "-" || name === "*" || name === "/" || name === "%"
      ? calculated(name, left, right)
      : undefined;
  }

  /** What depends on the day alone is computed once for each day. */
  private ofMoment(name: "extract" | "date_trunc", field: string, moment: Kernelled): Kernelled | undefined {
    const day = isOfTheDay(field) ? castTo("date", moment) : undefined;
    if (!day) return name === "extract" ? fieldOfClock(field, moment) : cutToClock(field, moment);
    const vector = { ...encodingOf(day), data: new Float64Array(0), base: 0 };
    const ofDay = call<Slice>(name, constant(field), input({ vector, source: 0 }));
    const [least, greatest] = name === "extract" ? [0, LARGEST_FIELD] : [FIRST_INSTANT, day.greatest];
    return byValue(ofDay, day, this.rows, {
      type: name === "extract" ? "number" : "timestamp",
      scale: 0,
      least,
      greatest,
      hasNull: day.hasNull,
    });
  }

  /** Undefined if one of them is nothing on its own, as an interval of months is not. */
  private operandsOf({ operands }: BlockExpression & { kind: "call" }): Kernelled[] | undefined {
    try {
      return operands.map((operand) => this.nodeOf(operand));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private withoutKernels(expression: BlockExpression): Kernelled {
    const [first, ...others] = inputsOf(expression);
    const { mapped: _, ...column } = first ?? {};
    const isOfOneColumn = first && others.every((other) => isSameColumn(first, other));
    return isOfOneColumn ? byValue(expression, loaded(column as Slice), this.rows) : byRow(expression);
  }

  /** Equal expressions have the same. */
  private keyOf(expression: BlockExpression): number {
    let key = this.keys.get(expression);
    key ??= this.numberOf(this.textOf(expression));
    this.keys.set(expression, key);
    return key;
  }

  private numberOf(part: object | string | undefined): number {
    return this.numbers.get(part) ?? this.numbers.set(part, this.numbers.size).size - 1;
  }

  private textOf(expression: BlockExpression): string {
    if (expression.kind === "constant") return `${typeof expression.value} ${JSON.stringify(String(expression.value))}`;
    if (expression.kind !== "input") {
      return `${expression.kind === "cast" ? expression.type : expression.name}(${expression.operands.map((operand) => this.keyOf(operand))})`;
    }
    const { source, vector, through, mapped } = expression.input;
    return `${source}:${[vector, through, mapped].map((part) => this.numberOf(part))}`;
  }
}

/** The last week of the year 9999, as `yearweek` gives it. */
const LARGEST_FIELD = 999_953;

const HAS_KERNELS = new Set<string>([
  ...Object.keys(MIRRORED),
  ...["+", "-", "*", "/", "%", "mean", "abs", "floor", "ceil", "year", "month", "day"],
  ...["and", "or", "not", "is null", "case", "coalesce"],
]);

export const isSameColumn = (one: Slice, other: Slice): boolean =>
  one.source === other.source && one.vector === other.vector && one.through === other.through;

function folded(expression: BlockExpression): Kernelled | undefined {
  const { constant = null, type, float } = formulaOf(expression, () => ({ read: () => null }));
  const hasMonths = type === "interval" && constant !== null && intervalOf(constant).months !== 0;
  return hasMonths || Number.isNaN(constant)
    ? undefined
    : fixedValue(type === "interval" ? typedConstant(constant, type) : constant, type, float);
}

function loaded(slice: Slice): Kernelled {
  const { vector } = slice;
  const { data, base } = vector;
  const positions = positionsIn(slice);
  if (data instanceof Float64Array)
    return computed(vector, (out, block) => gatherReals(out, data, positions(block), block.count));
  const kernel = vector.hasNull ? unpackNulls : unpack;
  return computed(vector, (out, block) => kernel(out, data, base, positions(block), block.count));
}

/** Kernels compute every branch for every row. Where that fails, the block is computed as SQL says: lazily. */
function guarded(node: Kernelled, expression: BlockExpression): Kernelled {
  let lazy: Kernelled | undefined;
  return {
    ...node,
    evaluate(block) {
      try {
        return node.evaluate(block);
      } catch (error) {
        if (!(error instanceof BeyondKernels || error instanceof InputError)) throw error;
        if (node.isTransient) throw error;
        lazy ??= byRow(expression, false, node);
        return lazy.evaluate(block);
      }
    },
  };
}

export function readerOf<Row>({ vector, mapped }: Slice, numberIn: (row: Row) => number): InputReader<Row> {
  const read = (row: Row) => decoded(vector, numberIn(row));
  if (mapped) return { type: mapped.type, read: (row) => mapped.apply(read(row)) };
  return { type: vector.type, float: isFloat(vector), isBlank: isBlank(vector), read };
}

function outputIn(encoding: Encoding) {
  return { encoding, entries: undefined, numberOf: (value: Value) => encoded(encoding, value) };
}

/** The encoding of a scalar result, and the function that gives each value its number. */
function outputOf(expression: BlockExpression, { type, float }: CompiledScalar<never>, mustList = false) {
  const isInteger =
    expression.kind === "cast"
      ? /^(?:smallint|integer)$/.test(expression.type)
      : expression.kind === "call" && expression.name === "length";
  const plain: Encoding | undefined =
    type === "boolean"
      ? { type, scale: 0, least: 0, greatest: 1, hasNull: true }
      : isInteger
        ? { type, scale: 0, least: -(2 ** 31), greatest: 2 ** 31, hasNull: true }
        : undefined;
  if (plain && !mustList) return outputIn(plain);
  const entries: Value[] = [null];
  const encoding = { type, entries, least: 1, greatest: Number.MAX_SAFE_INTEGER, hasNull: true };
  return {
    encoding,
    entries,
    numberOf: (value: Value) => (value === null ? Number.NaN : entries.push(float ? Number(value) : value) - 1),
  };
}

function byRow(expression: BlockExpression, mustList = false, into?: Encoding): Kernelled {
  const inputs: { load: Kernelled; numbers: Float64Array }[] = [];
  const scalar = compile(expression, (slice): InputReader<number> => {
    const own = { load: loaded(slice), numbers: new Float64Array(0) as Float64Array };
    inputs.push(own);
    return readerOf(slice, (row) => own.numbers[row]!);
  });
  const { encoding, entries, numberOf } = into ? outputIn(into) : outputOf(expression, scalar, mustList);
  return computed({ ...encoding, isTransient: entries !== undefined }, (out, block) => {
    for (const own of inputs) own.numbers = own.load.evaluate(block);
    entries?.splice(1);
    for (let row = 0; row < block.count; row++) out[row] = numberOf(scalar.exactly(row));
  });
}

function byValue(expression: BlockExpression, column: Kernelled, rows: number, into?: Encoding): Kernelled {
  const scalar = compile(expression, (slice): InputReader<number> => readerOf(slice, (number) => number));
  const { encoding, entries, numberOf } = into ? outputIn(into) : outputOf(expression, scalar);
  // Each value of the column, and null, adds at most one entry.
  const greatest = entries && !isFloat(column) ? column.greatest - column.least + 2 : encoding.greatest;
  const table = new NumberTable(column, rows);
  let [ids, isKnown, results]: [Int32Array, Uint8Array, Float64Array] = [
    new Int32Array(0),
    new Uint8Array(0),
    new Float64Array(0),
  ];
  return computed({ ...encoding, greatest }, (out, block) => {
    const { count } = block;
    ids = table.idsOf(column.evaluate(block), count, withRoom(ids, count));
    [isKnown, results] = [withRoom(isKnown, table.size), withRoom(results, table.size)];
    for (let at = 0; at < count; at++) {
      const id = ids[at]!;
      if (isKnown[id] === 0) results[id] = numberOf(scalar.exactly(table.numbers[id]!));
      isKnown[id] = 1;
      out[at] = results[id]!;
    }
  });
}
