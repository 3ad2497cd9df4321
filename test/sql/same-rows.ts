import * as assert from "uvu/assert";

const CLOSE = 1e-12;

/** A cell of DuckDB's or of ours, as plain text. */
function textOf(cell) {
  if (cell === null || Number.isNaN(cell)) return null;
  const text = String(cell).replace(/^(\d{4}-\d\d-\d\d) 00:00:00$/, "$1");
  return typeof cell === "object" && "scale" in cell && text.includes(".") ? text.replace(/\.?0*$/, "") : text;
}

/** Only DuckDB's floats may differ, by rounding. Its integers and decimals must match digit for digit. */
function matches(ours, theirs) {
  if (textOf(ours) === textOf(theirs)) return true;
  if (ours === null || theirs === null) return false;
  if (typeof theirs === "object" && "scale" in theirs)
    return typeof ours === "number" && /e/.test(String(ours)) && ours === Number(textOf(theirs));
  return typeof theirs === "number" && Math.abs(Number(ours) - theirs) <= CLOSE * Math.max(1, Math.abs(theirs));
}

export const sameRow = (ours, theirs) =>
  ours.length === theirs.length && ours.every((cell, at) => matches(cell, theirs[at]));

/** Asserts that our rows are DuckDB's, as often each. */
export function assertSameRows(ours, theirs, { isOrdered = false, message = "" } = {}) {
  const keyOf = (row) =>
    JSON.stringify(row.map(textOf).map((text) => (/^-?[\d.]+$/.test(text) ? Number(text).toPrecision(10) : text)));
  const arranged = (rows) => (isOrdered ? rows : rows.toSorted((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1)));
  const [found, expected] = [arranged(ours), arranged(theirs)];
  if (found.length === expected.length && found.every((row, at) => sameRow(row, expected[at]))) return;
  assert.unreachable(
    `${message}\nours:   ${found.slice(0, 30).map(keyOf)}\nDuckDB: ${expected.slice(0, 30).map(keyOf)}`,
  );
}
