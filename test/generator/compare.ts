// Whether some rows are a right answer, given all the rows of the reference.

const TOLERANCE = 1e-9;
const isFraction = (text) => /^-?\d+(?:\.\d+|(?:\.\d+)?e[+-]?\d+)$/.test(text);

/** Whole numbers and text stay exact. NaN is null, as in our results. */
function cellOf(value) {
  const text = String(value)
    .replace(/^(-?\d+)\.0*$/, "$1")
    .replace(/^-0$/, "0")
    .replace(/^(-1 day)s/, "$1")
    .replace(/^(-?)inf$/, "$1Infinity");
  return /^-?nan$/i.test(text) ? "null" : text;
}

const areClose = (one, other) =>
  one === other ||
  ((isFraction(one) || isFraction(other)) && Math.abs(one - other) <= TOLERANCE * Math.max(1, Math.abs(one)));

/** Undefined if all is well, and else what is wrong. */
export function faultIn(found, all, { sortedBy, offset = 0, limit = Infinity }) {
  const [rows, pool] = [found, all].map((some) =>
    some.map((row) => row.filter((cell) => cell !== "empty row").map(cellOf)),
  );
  const expected = pool.slice(offset, offset + limit);
  if (rows.length !== expected.length) return `${rows.length} rows, where ${expected.length} are right`;
  const misplaced = rows.findIndex((row, at) =>
    sortedBy.some((column) => !areClose(row[column], expected[at][column])),
  );
  if (misplaced >= 0) return `row ${misplaced} is ${rows[misplaced]}, where ${expected[misplaced]} is right`;

  const left = new Map();
  for (const row of pool) left.set(`${row}`, { row, times: (left.get(`${row}`)?.times ?? 0) + 1 });
  const take = (entry) => entry?.times > 0 && entry.times-- > 0;
  for (const row of rows.filter((row) => !take(left.get(`${row}`)))) {
    const isNear = (entry) => entry.times > 0 && entry.row.every((cell, at) => areClose(cell, row[at]));
    if (!take([...left.values()].find(isNear))) return `the row ${row} is wrong; the first right one is ${expected[0]}`;
  }
  return undefined;
}
