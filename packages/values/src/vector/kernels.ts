import { civilOf } from "./calendar.js";

export type BinaryKernel = (out: Float64Array, left: Float64Array, right: Float64Array, count: number) => void;

/** Sets `target[at]` to `source[rows[at]]`. The target may be `rows` itself. */
export function gatherInto(
  target: Int32Array,
  source: Int32Array,
  rows: Int32Array,
  start: number,
  end: number,
): Int32Array {
  let at = start;
  // The compiler unrolls no loop, and a round's own checks cost as much as its body. The last loop always gets
  // a round, since compiled code is thrown away when it first meets a line that had never run.
  for (; at + 4 < end; at += 4) {
    target[at] = source[rows[at]!]!;
    target[at + 1] = source[rows[at + 1]!]!;
    target[at + 2] = source[rows[at + 2]!]!;
    target[at + 3] = source[rows[at + 3]!]!;
  }
  for (; at < end; at++) target[at] = source[rows[at]!]!;
  return target;
}

/** A typed array's own methods copy shared memory byte by byte, unless both ranges happen to be aligned. */
export function copyInto(target: Int32Array, to: number, source: Int32Array, start: number, end: number): void {
  for (let at = start; at < end; at++) target[to++] = source[at]!;
}

export function countFrom(target: Int32Array, first: number, count: number): Int32Array {
  let at = 0;
  for (; at + 4 < count; at += 4) {
    target[at] = first + at;
    target[at + 1] = first + at + 1;
    target[at + 2] = first + at + 2;
    target[at + 3] = first + at + 3;
  }
  for (; at < count; at++) target[at] = first + at;
  return target;
}

export function gatherReals(out: Float64Array, data: Float64Array, rows: Int32Array, count: number): Float64Array {
  let at = 0;
  for (; at + 4 < count; at += 4) {
    out[at] = data[rows[at]!]!;
    out[at + 1] = data[rows[at + 1]!]!;
    out[at + 2] = data[rows[at + 2]!]!;
    out[at + 3] = data[rows[at + 3]!]!;
  }
  for (; at < count; at++) out[at] = data[rows[at]!]!;
  return out;
}

export function unpack(out: Float64Array, data: Int32Array, base: number, rows: Int32Array, count: number): void {
  let at = 0;
  for (; at + 4 < count; at += 4) {
    out[at] = data[rows[at]!]! + base;
    out[at + 1] = data[rows[at + 1]!]! + base;
    out[at + 2] = data[rows[at + 2]!]! + base;
    out[at + 3] = data[rows[at + 3]!]! + base;
  }
  for (; at < count; at++) out[at] = data[rows[at]!]! + base;
}

export function unpackNulls(out: Float64Array, data: Int32Array, base: number, rows: Int32Array, count: number): void {
  for (let at = 0; at < count; at++) {
    const stored = data[rows[at]!]!;
    out[at] = stored === 0 ? Number.NaN : stored + base;
  }
}

export const BINARY = {
  add(out, left, right, count) {
    let at = 0;
    for (; at + 4 < count; at += 4) {
      out[at] = left[at]! + right[at]!;
      out[at + 1] = left[at + 1]! + right[at + 1]!;
      out[at + 2] = left[at + 2]! + right[at + 2]!;
      out[at + 3] = left[at + 3]! + right[at + 3]!;
    }
    for (; at < count; at++) out[at] = left[at]! + right[at]!;
  },
  subtract(out, left, right, count) {
    let at = 0;
    for (; at + 4 < count; at += 4) {
      out[at] = left[at]! - right[at]!;
      out[at + 1] = left[at + 1]! - right[at + 1]!;
      out[at + 2] = left[at + 2]! - right[at + 2]!;
      out[at + 3] = left[at + 3]! - right[at + 3]!;
    }
    for (; at < count; at++) out[at] = left[at]! - right[at]!;
  },
  multiply(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = left[at]! * right[at]!;
  },
  /** A whole number has no sign of zero, which a later division would show. */
  multiplyWhole(out, left, right, count) {
    let at = 0;
    for (; at + 4 < count; at += 4) {
      out[at] = left[at]! * right[at]! + 0;
      out[at + 1] = left[at + 1]! * right[at + 1]! + 0;
      out[at + 2] = left[at + 2]! * right[at + 2]! + 0;
      out[at + 3] = left[at + 3]! * right[at + 3]! + 0;
    }
    for (; at < count; at++) out[at] = left[at]! * right[at]! + 0;
  },
  divide(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = left[at]! / right[at]!;
  },
  remainder(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = (left[at]! % right[at]!) + 0;
  },
  divideDown(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = Math.floor(left[at]! / right[at]!);
  },
  divideUp(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = Math.ceil(left[at]! / right[at]!);
  },
  distance(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = Math.abs(left[at]! - right[at]!);
  },
  /** The right side gives the number of a second in a day. */
  civilDate(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = civilOf(Math.floor(left[at]! / right[at]!));
  },
  less(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = +(left[at]! < right[at]!);
  },
  lessOrEqual(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = +(left[at]! <= right[at]!);
  },
  equal(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = +(left[at]! === right[at]!);
  },
  unequal(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = +(left[at]! !== right[at]!);
  },
  and(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = left[at] === 0 || right[at] === 0 ? 0 : left[at]! * right[at]!;
  },
  or(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = left[at] === 1 || right[at] === 1 ? 1 : left[at]! + right[at]!;
  },
  /** The right side is not read. */
  isNull(out, left, _, count) {
    for (let at = 0; at < count; at++) out[at] = +Number.isNaN(left[at]!);
  },
  coalesce(out, left, right, count) {
    for (let at = 0; at < count; at++) out[at] = Number.isNaN(left[at]!) ? right[at]! : left[at]!;
  },
} satisfies Record<string, BinaryKernel>;

/** Makes null what was computed from a null. */
export const keepNulls: BinaryKernel = (out, left, right, count) => {
  for (let at = 0; at < count; at++) if (Number.isNaN(left[at]!) || Number.isNaN(right[at]!)) out[at] = Number.NaN;
};

/** Whether two numbers gave NaN, which must not pass for null. */
export function madeNaN(out: Float64Array, left: Float64Array, right: Float64Array, count: number): boolean {
  for (let at = 0; at < count; at++) {
    if (Number.isNaN(out[at]!) && !Number.isNaN(left[at]!) && !Number.isNaN(right[at]!)) return true;
  }
  return false;
}

export function choose(
  out: Float64Array,
  test: Float64Array,
  then: Float64Array,
  otherwise: Float64Array,
  count: number,
) {
  for (let at = 0; at < count; at++) out[at] = test[at] === 1 ? then[at]! : otherwise[at]!;
}
