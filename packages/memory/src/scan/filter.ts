import { type Expression, type Filter, holds, inputsOf, isOrdering, type Value } from "#hypergraph";
import { columnsIn, commonType, type OrderedFilter, refuseDoubtsBetween } from "#planner";
import { compileTest, likeTest } from "#values";
import type { RunMemory } from "../relations/run-memory.js";
import { NULL } from "../tables/dictionary.js";
import type { EncodedTable } from "../tables/encode.js";
import { comparisonTest, membershipTest, type ValueTest } from "./constants.js";

// In this order, AND is the least of its parts, OR the greatest, and NOT the mirror image.
const [FALSE, UNKNOWN, TRUE] = [0, 1, 2];
/** With more ids than this for each row, it does not pay to remember each id's verdict. */
const IDS_PER_ROW = 16;

/** The filters, without those that keep nulls out of a column that has none. */
export function neededFilters(table: EncodedTable, filters: readonly Filter<number>[]): Filter<number>[] {
  return filters.filter(
    (filter) => filter.kind !== "not" || filter.filter.kind !== "null" || table.columns[filter.filter.column]?.hasNull,
  );
}

/** The rows that pass the filters and the test, or undefined if there is none to pass. `among` is overwritten. */
export function passingRows(
  memory: RunMemory,
  table: EncodedTable,
  filters: readonly Filter<number>[],
  test?: Expression<number>,
  among?: Int32Array,
): Int32Array | undefined {
  const { values } = memory;
  const steps = filters
    .flatMap((filter) => (filter.kind === "and" ? filter.filters : filter))
    .map((filter) => ({ truth: truthOf(filter, table, values), columns: columnsOf(filter, table) }));
  if (test && table.size > 0) steps.push({ truth: truthOfTest(test, table, values), columns: inputsOf(test) });
  if (steps.length === 0) return among;

  const rows = among ?? memory.integers(table.size);
  let count = among?.length ?? table.size;
  for (const [done, { truth, columns }] of steps.entries()) {
    const [column, other] = new Set(columns);
    const source = done === 0 ? among : rows;
    memory.meter.spend(count);
    if (column === undefined || other !== undefined || count * IDS_PER_ROW < memory.domain) {
      count = keepRows(source, count, rows, truth);
    } else {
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

/** LIKE reads cells as they were written. */
const writtenColumn = (table: EncodedTable, column: number) => table.notes?.[column]?.written ?? column;

function columnsOf(filter: Filter<number>, table: EncodedTable): number[] {
  if ("filters" in filter) return filter.filters.flatMap((part) => columnsOf(part, table));
  if (filter.kind === "not") return columnsOf(filter.filter, table);
  return filter.kind === "like" ? [writtenColumn(table, filter.column)] : columnsIn(filter);
}

function truthOfTest(test: Expression<number>, table: EncodedTable, values: readonly Value[]): Truth {
  const passes = compileTest(test, (column) => {
    const { ids } = table.columns[column]!;
    return { type: table.types?.[column], read: (row: number) => values[ids[row]!]! };
  });
  return (row) => (passes(row) ? TRUE : FALSE);
}

function truthOf(filter: OrderedFilter, table: EncodedTable, values: readonly Value[]): Truth {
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

  const { ids } = table.columns[columnsOf(filter, table)[0]!]!;
  const ofValue = (test: ValueTest) => (row: number) => {
    const outcome = ids[row] === NULL ? null : test(values[ids[row]!]!);
    return outcome === null ? UNKNOWN : outcome ? TRUE : FALSE;
  };
  switch (filter.kind) {
    case "null":
      return (row) => (ids[row] === NULL ? TRUE : FALSE);
    case "compare":
      return ofValue(comparisonTest(table, filter.column, filter.operator, filter.value));
    case "in":
      return ofValue(membershipTest(table, filter.column, filter.values));
    case "like": {
      const matches = likeTest(filter.pattern, filter.escape);
      return ofValue((value) => matches(String(value)));
    }
    case "compareColumns": {
      const { operator } = filter;
      const pair = [filter.column, filter.other];
      const sides = pair.map((column) => ({ type: table.types?.[column], ...table.notes?.[column] }));
      refuseDoubtsBetween(sides, operator);
      const shared = commonType(sides.map(({ type }) => type));
      const order = filter.order ?? shared;
      const bySpelling = !isOrdering(operator) && shared === undefined;
      const [lefts, rights] = pair.map(
        (column) => table.columns[bySpelling ? writtenColumn(table, column) : column]!.ids,
      );
      return (row) => {
        if (lefts![row] === NULL || rights![row] === NULL) return UNKNOWN;
        return holds(values[lefts![row]!]!, operator, values[rights![row]!]!, order) ? TRUE : FALSE;
      };
    }
  }
}
