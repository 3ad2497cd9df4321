import { InputError } from "#hypergraph";
import { columnOfCells } from "./cells.js";
import type { ColumnRules, TypedColumn } from "./column.js";
import { givenTable, type TableData, type TableOptions } from "./table-data.js";
import { declaredTypes, typeColumn } from "./type-column.js";

export interface TypedColumns {
  readonly columns: readonly TypedColumn[];
  readonly names?: readonly string[];
}

/** The data that `add` is given, with a type for each column. The options overrule what a file's reader found. */
export function typeTable(relation: string, data: TableData, options: TableOptions): TypedColumns {
  const { table, types } = named(relation, () => {
    const table = givenTable(data, options.columns);
    return { table, types: declaredTypes(options, table.names ?? table.columns.map((_, at) => `column${at}`)) };
  });
  const { nulls, dates } = options;
  const columns = table.columns.map((given, at) => {
    if ("rules" in given) {
      const { rules } = given;
      const overruled = { ...rules, type: types[at] ?? rules.type, dates: dates ?? rules.dates, nulls };
      return types[at] || dates || nulls ? typeColumn(given, overruled) : given;
    }
    const column = columnOfCells(given);
    if (typeof column === "number") {
      const place = `row ${column + 1}, column ${table.names?.[at] ?? at + 1} of ${relation}`;
      throw new InputError(`${place}, holds no plain value; use a number, text, a Boolean, a date or null`);
    }
    const rules: ColumnRules = {
      origin: "program",
      name: table.names?.[at] ?? `column${at}`,
      type: types[at] ?? table.declared?.[at]?.type,
      exact: table.declared?.[at]?.exact,
      nulls,
      dates,
      placeOf: (row) => `in row ${row + 1} of ${relation}`,
    };
    return typeColumn(column, rules);
  });
  return { columns: options.undirected ? withLikeEnds(relation, columns) : columns, names: table.names };
}

/** The first two columns will hold the same values, so if one is text, both are. */
function withLikeEnds(relation: string, columns: readonly TypedColumn[]): readonly TypedColumn[] {
  if (columns.length === 1) throw new InputError(`${relation} has one column, but needs two to be undirected`);
  const text = columns.slice(0, 2).find(({ type }) => type === "text");
  return columns.map((column, at) => {
    if (!text || at > 1 || column.type === "text") return column;
    const { doubt, printsText } = text;
    return { ...typeColumn(column, { ...column.rules, type: "text" }), doubt, printsText };
  });
}

function named<Result>(relation: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot add ${relation}: ${error.message}`) : error;
  }
}
