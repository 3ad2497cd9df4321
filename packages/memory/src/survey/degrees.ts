import type { Groups } from "../relations/groups.js";

/** The distinct sizes of some groups, how many groups have each, and each group's place among them. */
export function degreeClasses({ sizes }: Groups) {
  let largest = 0;
  for (let group = 0; group < sizes.length; group++) largest = Math.max(largest, sizes[group]!);
  const placeOf = new Int32Array(largest + 1).fill(-1);
  const classOf = new Int32Array(sizes.length);
  const classes: { degree: number; keys: number }[] = [];
  for (let group = 0; group < sizes.length; group++) {
    const degree = sizes[group]!;
    if (placeOf[degree] === -1) placeOf[degree] = classes.push({ degree, keys: 0 }) - 1;
    classOf[group] = placeOf[degree]!;
    classes[classOf[group]!]!.keys++;
  }
  return { classes, classOf };
}

/** One side of a relation: its keys, and the key of each row. */
export interface Side {
  readonly groups: Groups;
  readonly groupOf: Int32Array;
}

/** As `Survey.moments`. n tuples have at most √(2n) distinct degrees, so a table of their pairs has at most 2n cells. */
export function momentsOf(left: Side, right: Side, powers: readonly number[]): number[][] {
  const [rows, columns] = [degreeClasses(left.groups), degreeClasses(right.groups)];
  const width = columns.classes.length;
  const pairs = new Int32Array(rows.classes.length * width);
  countPairs(pairs, width, left.groupOf, rows.classOf, right.groupOf, columns.classOf);
  const sums = powers.map((power) =>
    rowSums(
      pairs,
      Float64Array.from(columns.classes, ({ degree }) => degree ** power),
    ),
  );
  return powers.map((power) => {
    const factors = rows.classes.map(({ degree }) => degree ** power);
    return sums.map((byRow) => factors.reduce((sum, factor, row) => sum + factor * byRow[row]!, 0));
  });
}

function countPairs(
  pairs: Int32Array,
  width: number,
  lefts: Int32Array,
  rowOf: Int32Array,
  rights: Int32Array,
  columnOf: Int32Array,
): void {
  for (let at = 0; at < lefts.length; at++) pairs[rowOf[lefts[at]!]! * width + columnOf[rights[at]!]!]!++;
}

function rowSums(pairs: Int32Array, factors: Float64Array): Float64Array {
  const sums = new Float64Array(pairs.length / factors.length || 0);
  for (let row = 0, cell = 0; row < sums.length; row++) {
    let sum = 0;
    for (let column = 0; column < factors.length; column++) sum += pairs[cell++]! * factors[column]!;
    sums[row] = sum;
  }
  return sums;
}
