import {
  call,
  constant,
  type Expression,
  excerpt,
  type Filter,
  InputError,
  input,
  inputsOf,
  isOrdering,
  type Operator,
  type Value,
  type ValueType,
  withInputs,
} from "#hypergraph";
import { type OrderedFilter, refuseDoubtsBetween, refuseLettersAgainst, type Scan } from "#planner";
import { type BlockExpression, commonType, likeTest, RowFilter, type Slice, settled } from "#values";
import { inMorsels, type Steps } from "../driver/steps.js";
import type { RunMemory } from "../relations/run-memory.js";
import { joinKeysOf } from "../tables/spellings.js";
import type { StoredTable } from "../tables/table.js";
import { comparisonTest, membershipTest, plainConstant, type ValueTest } from "./constants.js";

/** The conjuncts of the filters, without those that keep nulls out of a column that has none. */
export function neededFilters(table: StoredTable, filters: readonly Filter<number>[]): Filter<number>[] {
  return filters
    .flatMap((filter) => (filter.kind === "and" ? neededFilters(table, filter.filters) : filter))
    .filter(
      (filter) =>
        filter.kind !== "not" || filter.filter.kind !== "null" || table.columns[filter.filter.column]?.hasNull,
    );
}

/** The rows that pass the filters and the test, among all or among some. Undefined if that is all of the table. */
export function* passingRows(
  memory: RunMemory,
  table: StoredTable,
  { filters, test }: Pick<Scan, "filters" | "test">,
  among?: Int32Array,
): Steps<Int32Array | undefined> {
  const size = among?.length ?? table.size;
  if (table.size === 0 || (filters.length === 0 && !test)) return among;
  const columns = table.columns.map((vector): Slice => ({ vector, source: 0 }));
  const conditions = filters.map((filter) => lowered(filter, table, columns));
  if (test) conditions.push(withInputs(test, (column) => columns[column]!));
  const filter = new RowFilter(conditions, size);
  if (filter.passesAll) return among;

  const rows = memory.toBeFilled(size);
  let count = 0;
  yield* inMorsels(size, (start, end) => {
    filter.tests = 0;
    try {
      count = filter.append(rows, count, start, end, among);
    } catch (error) {
      throw test ? withColumnOf(error, table, test) : error;
    }
    memory.meter.spend(filter.tests);
  });
  if (count < table.size) return rows.subarray(0, count);
  memory.discard(rows);
  return undefined;
}

/** An expression names the text that it cannot read, but knows no columns. */
function withColumnOf(error: unknown, { types, names }: StoredTable, test: Expression<number>): unknown {
  const [column, other] = inputsOf(test).filter((position) => types?.[position] === "text");
  const name = column === undefined || other !== undefined ? undefined : names?.[column];
  const isOfText = error instanceof InputError && error.message.startsWith('"');
  return isOfText && name ? new InputError(`in column ${excerpt(name)}, ${error.message}`) : error;
}

/** A filter as an expression. Its constants are read as the column's own cells were. */
function lowered(filter: OrderedFilter, table: StoredTable, columns: readonly Slice[]): BlockExpression {
  if ("filters" in filter) return call(filter.kind, ...filter.filters.map((part) => lowered(part, table, columns)));
  if (filter.kind === "not") return call("not", lowered(filter.filter, table, columns));
  const column = columns[filter.column]!;
  const asWritten = (position: number) => columns[table.notes?.[position]?.written ?? position]!;
  switch (filter.kind) {
    case "null":
      return call("is null", input(column));
    case "compare": {
      const plain = plainConstant(table, filter.column, filter.operator, filter.value);
      if (plain !== undefined) return call(filter.operator, input(column), constant(plain));
      return tested(column, comparisonTest(table, filter.column, filter.operator, filter.value, filter.isDate));
    }
    case "in":
      return tested(column, membershipTest(table, filter.column, filter.values));
    case "like": {
      const matches = likeTest(filter.pattern, filter.escape);
      return tested(asWritten(filter.column), (value) => matches(String(value)));
    }
    case "compareColumns": {
      const { operator } = filter;
      const pair = [filter.column, filter.other];
      const sides = pair.map((position) => ({ type: table.types?.[position], ...table.notes?.[position] }));
      refuseDoubtsBetween(sides, operator);
      if (isOrdering(operator)) for (const { type } of sides) refuseLettersAgainst(type, sides);
      const shared = commonType(sides.map(({ type }) => type));
      const bySpelling = !isOrdering(operator) && shared === undefined;
      const written = pair.map((position) => ({ table, position: table.notes?.[position]?.written ?? position }));
      const operands =
        bySpelling || (shared === "text" && !isOrdering(operator))
          ? joinKeysOf(written).vectors.map((vector) => ({ vector, source: 0 }))
          : pair.map((position) => columns[position]!);
      return comparedAs(filter.order ?? shared, operator, operands);
    }
  }
}

/** A comparison of two columns in the order of a type, where values of any other types may be among theirs. */
export function comparedAs(order: ValueType | undefined, operator: Operator, sides: readonly Slice[]): BlockExpression {
  const own = commonType(sides.map(({ vector }) => vector.type));
  if (own !== undefined && (own === "text") === (order === "text")) return call(operator, ...sides.map(input));
  const mapped = { type: order === "text" ? order : undefined, apply: (value: Value) => value };
  return call(operator, ...sides.map((side) => input({ ...side, mapped })));
}

function tested(column: Slice, test: ValueTest): BlockExpression {
  const apply = (value: Value) => {
    const verdict = value === null ? null : test(column.vector.type === "number" ? settled(value) : value);
    return verdict === null ? null : verdict ? "true" : "false";
  };
  return input({ ...column, mapped: { type: "boolean", apply } });
}
