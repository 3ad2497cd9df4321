// The expressions that have kernels. Bounds on each result follow from those of its operands, so it is known before any
// row is read whether whole numbers stay exact. Each function gives undefined where it has no kernel.

import {
  canonicalInstant,
  type FunctionName,
  type Operator,
  typedConstant,
  type Value,
  type ValueType,
} from "#hypergraph";
import { POWERS, SHORT } from "../scalar/arithmetic.js";
import type { TupleBlock } from "./block.js";
import { civilOf, SECONDS_PER_DAY } from "./calendar.js";
import { commonType, vectorOfValues } from "./encode.js";
import { BINARY, type BinaryKernel, choose, keepNulls, madeNaN } from "./kernels.js";
import { BLOCK_ROWS } from "./thresholds.js";
import { type Encoding, encodingOf, isFloat, isInstantType, magnitudeOf, numberAt } from "./vector.js";

/** An expression that is ready for blocks. Its array holds good until it is given another block. */
export interface Kernelled extends Encoding {
  evaluate(block: TupleBlock): Float64Array;
  /** Its value, if that is the same for all rows. */
  readonly constant?: Value;
  /** Its entries are those of the last block alone. */
  readonly isTransient?: boolean;
  /** It may be a float's NaN, which its array does not tell from null. */
  readonly mayBeNaN?: boolean;
}

/** A block has a value that the kernels cannot hold. It is then computed row by row. */
export class BeyondKernels extends Error {}

const TRUTH = { type: "boolean", scale: 0, least: 0, greatest: 1 } as const;
// Of the years 1 and 9999, in seconds.
export const [FIRST_INSTANT, LAST_INSTANT] = [-62_135_596_800, 253_402_300_799];

/** A small query never pays for a whole block. */
const roomFor = (count: number) => new Float64Array(Math.max(count, Math.min(BLOCK_ROWS, 4 * count)));

/** `fill` writes a block's numbers. It is not called again for the same block. */
export function computed(
  encoding: Encoding & Pick<Kernelled, "mayBeNaN" | "isTransient">,
  fill: (out: Float64Array, block: TupleBlock) => void,
): Kernelled {
  let out: Float64Array = new Float64Array(0);
  let stamp = -1;
  const { type, scale, entries, least, greatest, hasNull, mayBeNaN, isTransient } = encoding;
  return {
    type,
    scale,
    entries,
    least,
    greatest,
    hasNull,
    mayBeNaN,
    isTransient,
    evaluate(block) {
      if (block.stamp === stamp) return out;
      if (out.length < block.count) out = roomFor(block.count);
      fill(out, block);
      stamp = block.stamp;
      return out;
    },
  };
}

function repeated(
  encoding: Omit<Encoding, "least" | "greatest" | "hasNull">,
  number: number,
  value?: Value,
): Kernelled {
  let out: Float64Array = new Float64Array(0);
  const hasNull = Number.isNaN(number);
  return {
    ...encoding,
    least: hasNull ? 0 : number,
    greatest: hasNull ? 0 : number,
    hasNull,
    constant: value,
    evaluate({ count }) {
      if (out.length < count) out = roomFor(count).fill(number);
      return out;
    },
  };
}

const whole = (number: number) => repeated({ type: "number", scale: 0 }, number);

export function fixedValue(value: Value, type: ValueType | undefined, isFloating = false): Kernelled {
  if (value === null) return repeated({ type, scale: isFloating ? undefined : 0 }, Number.NaN, null);
  if (isFloating) return repeated({ type }, Number(value), value);
  const vector = vectorOfValues(type, [value]);
  return repeated(encodingOf(vector), numberAt(vector, 0), value);
}

function applied(
  kernel: BinaryKernel,
  left: Kernelled,
  right: Kernelled,
  result: Omit<Encoding, "hasNull"> & Partial<Kernelled>,
): Kernelled {
  const mayBeNaN = left.mayBeNaN || right.mayBeNaN || result.mayBeNaN;
  return computed({ hasNull: left.hasNull || right.hasNull, ...result, mayBeNaN }, (out, block) =>
    kernel(out, left.evaluate(block), right.evaluate(block), block.count),
  );
}

const ifExact = (node: Kernelled) => (isFloat(node) || magnitudeOf(node) <= Number.MAX_SAFE_INTEGER ? node : undefined);

/** At a larger scale, or without one, as a float. */
export function rescaled(node: Kernelled, scale: number | undefined): Kernelled | undefined {
  if (node.scale === scale || node.scale === undefined) return node;
  const power = POWERS[scale === undefined ? node.scale : scale - node.scale];
  if (power === undefined) return undefined;
  const change = (number: number) => (scale === undefined ? number / power : number * power);
  const result = { type: node.type, scale, least: change(node.least), greatest: change(node.greatest) };
  if (node.constant !== undefined)
    return ifExact(repeated(result, node.hasNull ? Number.NaN : result.least, node.constant));
  return ifExact(applied(scale === undefined ? BINARY.divide : BINARY.multiply, node, whole(power), result));
}

/** Operands in one encoding, but for their bounds. Text that is written out takes the type of the others. */
export function aligned(given: readonly Kernelled[]): Kernelled[] | undefined {
  const typed = given.filter(({ type, constant }) => type !== undefined && constant !== null);
  const type = commonType(typed.map((node) => node.type));
  if (type === undefined || type === "text") return undefined;
  const nodes = given.map((node) =>
    node.type === undefined && typeof node.constant === "string" ? spelled(node.constant, type) : node,
  );
  if (!nodes.every((node) => node !== undefined && !node.entries)) return undefined;
  const scales = nodes.map((node) => node!.scale ?? Number.POSITIVE_INFINITY);
  const scale = Math.max(...scales);
  const scaled = nodes.map((node) => rescaled(node!, Number.isFinite(scale) ? scale : undefined));
  return scaled.every((node) => node !== undefined) ? scaled : undefined;
}

function spelled(text: string, type: ValueType): Kernelled | undefined {
  const instant = isInstantType(type) ? canonicalInstant(text.trim()) : undefined;
  return instant === undefined ? undefined : fixedValue(instant, "timestamp");
}

function spanOfAll(nodes: readonly Kernelled[]): Encoding {
  const present = nodes.filter(({ constant }) => constant !== null);
  return {
    type: commonType(present.map(({ type }) => type)),
    scale: nodes[0]!.scale,
    least: Math.min(...present.map(({ least }) => least)),
    greatest: Math.max(...present.map(({ greatest }) => greatest)),
    hasNull: nodes.some(({ hasNull }) => hasNull),
  };
}

export function calculated(
  name: "+" | "-" | "*" | "/" | "%",
  left: Kernelled,
  right: Kernelled,
): Kernelled | undefined {
  if (left.entries || right.entries) return undefined;
  if (left.type !== "number" || right.type !== "number")
    return name === "+" || name === "-" ? inDays(name, left, right) : undefined;
  if (name === "*" && !isFloat(left) && !isFloat(right)) {
    return ifExact(
      applied(BINARY.multiplyWhole, left, right, {
        type: "number",
        scale: left.scale! + right.scale!,
        ...boundsOf(name, left, right),
      }),
    );
  }
  const [one, other] =
    (name === "/" ? [left, right].map((node) => rescaled(node, undefined)) : aligned([left, right])) ?? [];
  if (!one || !other) return undefined;
  const kernel =
    BINARY[({ "+": "add", "-": "subtract", "*": "multiply", "/": "divide", "%": "remainder" } as const)[name]];
  const result = { type: "number", scale: one.scale, ...boundsOf(name, one, other) } as const;
  const mayMeetZero = (name === "/" || name === "%") && other.least <= 0 && other.greatest >= 0;
  // The remainder of whole numbers by 0 is null, so there NaN is right.
  if (!isFloat(one)) return ifExact(applied(kernel, one, other, { ...result, ...(mayMeetZero && { hasNull: true }) }));
  if (!mayMeetZero && Number.isFinite(magnitudeOf(one) + magnitudeOf(other)))
    return applied(kernel, one, other, result);
  const checked: BinaryKernel = (...given) => {
    kernel(...given);
    if (madeNaN(...given)) throw new BeyondKernels();
  };
  return applied(checked, one, other, {
    ...result,
    least: -Infinity,
    greatest: Infinity,
    hasNull: true,
    mayBeNaN: true,
  });
}

function boundsOf(name: string, left: Encoding, right: Encoding): Pick<Encoding, "least" | "greatest"> {
  if (name === "+") return { least: left.least + right.least, greatest: left.greatest + right.greatest };
  if (name === "-") return { least: left.least - right.greatest, greatest: left.greatest - right.least };
  const most = Math.min(magnitudeOf(left), magnitudeOf(right));
  if (name === "%") return { least: left.least < 0 ? -most : 0, greatest: most };
  const corners = [left.least, left.greatest].flatMap((one) =>
    [right.least, right.greatest].map((other) => (name === "*" ? one * other : one / other)),
  );
  return { least: Math.min(...corners), greatest: Math.max(...corners) };
}

/** A date and a number of days, the days between two dates, or the interval between two timestamps. */
function inDays(name: "+" | "-", left: Kernelled, right: Kernelled): Kernelled | undefined {
  if (name === "-" && commonType([left.type, right.type]) === "timestamp") {
    const seconds = calculated(name, { ...left, type: "number" }, { ...right, type: "number" });
    return seconds && seconds.scale! <= 6 ? { ...seconds, type: "interval" } : undefined;
  }
  if (left.type !== "date" || left.scale !== 0 || right.scale !== 0) return undefined;
  const seconds = { ...left, type: "number" } as const;
  if (right.type === "date" && name === "-")
    return quotient(calculated(name, seconds, { ...right, type: "number" })!, SECONDS_PER_DAY);
  const shift = right.type === "number" ? calculated("*", right, whole(SECONDS_PER_DAY)) : undefined;
  return shift && instantOfType("date", calculated(name, seconds, shift));
}

function instantOfType(type: ValueType, seconds: Kernelled | undefined): Kernelled | undefined {
  const power = 10 ** (seconds?.scale ?? 0);
  const isWithin =
    seconds && !seconds.entries && seconds.least >= FIRST_INSTANT * power && seconds.greatest <= LAST_INSTANT * power;
  return isWithin ? { ...seconds, type } : undefined;
}

/** An instant and an interval without months. */
export function moved(instant: Kernelled, milliseconds: number): Kernelled | undefined {
  if (!isInstantType(instant.type) || instant.entries || !Number.isInteger(milliseconds)) return undefined;
  return instantOfType(
    "timestamp",
    calculated("+", { ...instant, type: "number" }, fixedValue(milliseconds / 1000, "number")),
  );
}

/** Whole units divided by a whole number, and rounded. */
function quotient(node: Kernelled, divisor: number, toward: "floor" | "ceil" = "floor"): Kernelled {
  const [least, greatest] = [Math[toward](node.least / divisor), Math[toward](node.greatest / divisor)];
  const result = { type: "number", scale: isFloat(node) ? undefined : 0, least, greatest } as const;
  return applied(toward === "floor" ? BINARY.divideDown : BINARY.divideUp, node, whole(divisor), result);
}

/** A timestamp cut to whole hours, minutes or seconds. */
export function cutToClock(unit: string, instant: Kernelled): Kernelled | undefined {
  const seconds = SECONDS_IN.get(unit);
  if (!seconds || !isInstantType(instant.type) || instant.entries) return undefined;
  return instantOfType("timestamp", calculated("*", quotient(instant, seconds * 10 ** instant.scale!), whole(seconds)));
}

/** The epoch of an instant or an interval, or the hour, minute or second of an instant. */
export function fieldOfClock(field: string, moment: Kernelled): Kernelled | undefined {
  if (moment.entries || !(isInstantType(moment.type) || moment.type === "interval")) return undefined;
  if (field === "epoch") return rescaled({ ...moment, type: "number" }, undefined);
  const seconds = SECONDS_IN.get(field);
  if (!seconds || moment.type === "interval") return undefined;
  const count = field === "hour" ? 24 : 60;
  const units = quotient(moment, seconds * 10 ** moment.scale!);
  const rest = calculated("-", units, calculated("*", quotient(units, count), whole(count))!);
  return rest && { ...rest, least: 0, greatest: count - 1 };
}

const SECONDS_IN = new Map(Object.entries({ hour: 3600, minute: 60, second: 1 }));

export function ofOneOperand(name: FunctionName, node: Kernelled): Kernelled | undefined {
  if (name === "is null") {
    if (!node.hasNull) return fixedValue("false", "boolean");
    return applied(BINARY.isNull, node, node, { ...TRUTH, hasNull: false });
  }
  if (node.entries) return undefined;
  const power = 10 ** (node.scale ?? 0);
  if (name === "not") return node.type === "boolean" ? applied(BINARY.subtract, whole(1), node, TRUTH) : undefined;
  if (isInstantType(node.type) && (name === "year" || name === "month" || name === "day")) {
    const [least, greatest] = [node.least, node.greatest].map((end) =>
      civilOf(Math.floor(end / power / SECONDS_PER_DAY)),
    );
    const civil = applied(BINARY.civilDate, node, whole(power * SECONDS_PER_DAY), {
      type: "number",
      scale: 0,
      least: least!,
      greatest: greatest!,
    });
    return name === "year"
      ? quotient(civil, 10_000)
      : calculated("%", name === "month" ? quotient(civil, 100) : civil, whole(100));
  }
  if (node.type !== "number") return undefined;
  if (name === "-") return calculated("*", whole(-1), node);
  if (name === "abs")
    return applied(BINARY.distance, node, whole(0), { ...encodingOf(node), least: 0, greatest: magnitudeOf(node) });
  // Beyond this size, a quotient that is nearly whole could round to a whole number.
  const isSafe = isFloat(node) || magnitudeOf(node) < SHORT;
  return (name === "floor" || name === "ceil") && isSafe ? quotient(node, power, name) : undefined;
}

export function castTo(type: string, node: Kernelled): Kernelled | undefined {
  if (node.entries) return undefined;
  if (type === "double precision" && node.type === "number") return rescaled(node, undefined);
  if (!isInstantType(node.type)) return undefined;
  if (type === "timestamp") return { ...node, type };
  if (type !== "date") return undefined;
  const days = quotient(node, SECONDS_PER_DAY * 10 ** node.scale!);
  return instantOfType(type, calculated("*", days, whole(SECONDS_PER_DAY)));
}

export function compared(operator: Operator, operands: readonly Kernelled[]): Kernelled | undefined {
  const [left, right] = aligned(operator[0] === ">" ? operands.toReversed() : operands) ?? [];
  if (!left || !right) return undefined;
  const kernel =
    operator === "="
      ? BINARY.equal
      : operator === "!="
        ? BINARY.unequal
        : operator[1]
          ? BINARY.lessOrEqual
          : BINARY.less;
  const withNulls: BinaryKernel = (...given) => {
    kernel(...given);
    keepNulls(...given);
  };
  return applied(left.hasNull || right.hasNull ? withNulls : kernel, left, right, TRUTH);
}

const isTruth = ({ type, entries, constant }: Kernelled) => (type === "boolean" && !entries) || constant === null;

export function joinedTruths(name: "and" | "or", operands: readonly Kernelled[]): Kernelled | undefined {
  if (operands.length === 0 || !operands.every(isTruth)) return undefined;
  return operands.reduce((left, right) => applied(BINARY[name], left, right, TRUTH));
}

export function firstPresent(operands: readonly Kernelled[]): Kernelled | undefined {
  return aligned(operands)?.reduce((left, right) =>
    left.hasNull
      ? applied(BINARY.coalesce, left, right, { ...spanOfAll([left, right]), hasNull: right.hasNull })
      : left,
  );
}

/** Takes pairs of a condition and its result, and then the result otherwise. */
export function chosen(operands: readonly Kernelled[]): Kernelled | undefined {
  const all = operands.length % 2 === 0 ? [...operands, fixedValue(null, undefined)] : operands;
  const tests = all.filter((_, at) => at % 2 === 0 && at + 1 < all.length);
  const given = all.filter((_, at) => at % 2 === 1 || at + 1 === all.length);
  const results = aligned(given) ?? amongTexts(given);
  if (!results || !tests.every(isTruth)) return undefined;
  const encoding = {
    ...spanOfAll(results),
    entries: results[0]!.entries,
    mayBeNaN: all.some(({ mayBeNaN }) => mayBeNaN),
  };
  return tests.reduceRight(
    (otherwise, test, at) =>
      computed(encoding, (out, block) =>
        choose(out, test.evaluate(block), results[at]!.evaluate(block), otherwise.evaluate(block), block.count),
      ),
    results.at(-1)!,
  );
}

/** Texts that are all written out, as entries of one list. */
function amongTexts(nodes: readonly Kernelled[]): Kernelled[] | undefined {
  const isText = ({ type, constant }: Kernelled) =>
    constant === null || (type === undefined && typeof constant === "string");
  if (!nodes.every(isText) || nodes.every(({ constant }) => constant === null)) return undefined;
  const entries = [null, ...nodes.map(({ constant }) => typedConstant(constant!, "text"))];
  return nodes.map(({ constant }, at) =>
    repeated({ type: "text", entries }, constant === null ? Number.NaN : at + 1, constant),
  );
}
