import { constantTest, type Filter, holds, typedConstant, type Value } from "#hypergraph";
import type { RunMemory } from "../relations/run-memory.js";
import { NULL } from "../tables/dictionary.js";
import type { EncodedTable } from "../tables/encode.js";

// In this order, AND is the least of its parts, OR the greatest, and NOT the mirror image.
const [FALSE, UNKNOWN, TRUE] = [0, 1, 2];

/** The filters, without those that keep nulls out of a column that has none. */
export function neededFilters(table: EncodedTable, filters: readonly Filter<number>[]): Filter<number>[] {
  return filters.filter(
    (filter) => filter.kind !== "not" || filter.filter.kind !== "null" || table.columns[filter.filter.column]?.hasNull,
  );
}

/** The rows that pass all the filters, or undefined if there is none to pass. */
export function passingRows(memory: RunMemory, table: EncodedTable, filters: readonly Filter<number>[]) {
  const parts = filters.flatMap((filter) => (filter.kind === "and" ? filter.filters : filter));
  if (parts.length === 0) return undefined;
  const rows = memory.integers(table.size);
  let count = table.size;
  for (const [done, filter] of parts.entries()) {
    const truth = truthOf(filter, table, memory.values);
    const [column, other] = new Set(columnsOf(filter));
    const source = done === 0 ? undefined : rows;
    memory.meter.spend(count);
    if (column === undefined || other !== undefined) count = keepRows(source, count, rows, truth);
    else {
      const verdicts = memory.bytes(memory.domain);
      count = keepValues(source, count, rows, truth, table.columns[column]!.ids, verdicts);
      memory.discard(verdicts);
    }
  }
  return rows.subarray(0, count);
}

type Truth = (row: number) => number;

/** `source` is undefined for all rows, and may be the target. */
function keepRows(source: Int32Array | undefined, count: number, target: Int32Array, truth: Truth): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const row = source === undefined ? at : source[at]!;
    if (truth(row) === TRUE) target[kept++] = row;
  }
  return kept;
}

/** The same for a filter on one column, which is asked once for each value. A verdict is a truth plus one. */
function keepValues(
  source: Int32Array | undefined,
  count: number,
  target: Int32Array,
  truth: Truth,
  ids: Int32Array,
  verdicts: Uint8Array,
): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const row = source === undefined ? at : source[at]!;
    const id = ids[row]!;
    if (verdicts[id] === 0) verdicts[id] = truth(row) + 1;
    if (verdicts[id] === TRUE + 1) target[kept++] = row;
  }
  return kept;
}

function columnsOf(filter: Filter<number>): number[] {
  if ("filters" in filter) return filter.filters.flatMap(columnsOf);
  if (filter.kind === "not") return columnsOf(filter.filter);
  return filter.kind === "compareColumns" ? [filter.column, filter.other] : [filter.column];
}

function truthOf(filter: Filter<number>, table: EncodedTable, values: readonly Value[]): Truth {
  if ("filters" in filter) {
    const parts = filter.filters.map((part) => truthOf(part, table, values));
    const [combine, decisive] = filter.kind === "and" ? [Math.min, FALSE] : [Math.max, TRUE];
    return (row) => {
      let truth = TRUE - decisive;
      for (let at = 0; at < parts.length && truth !== decisive; at++) truth = combine(truth, parts[at]!(row));
      return truth;
    };
  }
  if (filter.kind === "not") {
    const inner = truthOf(filter.filter, table, values);
    return (row) => TRUE - inner(row);
  }

  const { ids } = table.columns[filter.column]!;
  const ofValue =
    (test: (value: Value) => boolean, otherwise = FALSE) =>
    (row: number) =>
      ids[row] === NULL ? UNKNOWN : test(values[ids[row]!]!) ? TRUE : otherwise;
  switch (filter.kind) {
    case "null":
      return (row) => (ids[row] === NULL ? TRUE : FALSE);
    case "compare": {
      const test = constantTest(filter.operator, filter.value, table.types?.[filter.column]);
      return ofValue((value) => test(value) === true, filter.value === null ? UNKNOWN : FALSE);
    }
    case "in": {
      const members = new Set(filter.values.map((value) => typedConstant(value, table.types?.[filter.column])));
      return ofValue((value) => members.has(value), members.has(null) ? UNKNOWN : FALSE);
    }
    case "like": {
      const pattern = likePattern(filter.pattern, filter.escape);
      return ofValue((value) => matchesLike([...String(value)], pattern));
    }
    case "compareColumns": {
      const others = table.columns[filter.other]!.ids;
      return (row) => {
        if (ids[row] === NULL || others[row] === NULL) return UNKNOWN;
        return holds(values[ids[row]!]!, filter.operator, values[others[row]!]!) ? TRUE : FALSE;
      };
    }
  }
}

const [ANY_TEXT, ANY_CHARACTER] = [Symbol("%"), Symbol("_")];

function likePattern(pattern: string, escapeCharacter?: string): (string | symbol)[] {
  const parts: (string | symbol)[] = [];
  const characters = [...pattern];
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at]!;
    if (character === escapeCharacter) parts.push(characters[++at] ?? character);
    else parts.push(character === "%" ? ANY_TEXT : character === "_" ? ANY_CHARACTER : character);
  }
  return parts;
}

/** Only the latest % is ever retried. A regular expression would retry them all, in exponential time. */
function matchesLike(text: readonly string[], pattern: readonly (string | symbol)[]): boolean {
  let [inText, inPattern, retryText, retryPattern] = [0, 0, 0, -1];
  while (inText < text.length) {
    const part = pattern[inPattern];
    if (part === ANY_TEXT) [retryText, retryPattern] = [inText, ++inPattern];
    else if (part === ANY_CHARACTER || part === text[inText]) [inText, inPattern] = [inText + 1, inPattern + 1];
    else if (retryPattern < 0) return false;
    else [inText, inPattern] = [++retryText, retryPattern];
  }
  return pattern.slice(inPattern).every((part) => part === ANY_TEXT);
}
