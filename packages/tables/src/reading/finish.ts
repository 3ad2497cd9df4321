import { excerpt, folded, indexOfName, listed, uniqueNames, type Value } from "#hypergraph";
import { declaredTypes, NUMBER_CODE, Table, type TypedColumn, TypedTable, typeColumn, unreadColumn } from "#values";
import { leastWidth, placeOfRow, type Stretch, type TableBuilder } from "./builder.js";
import { isNullMarker, NULL_MARKERS } from "./cells.js";
import type { Reading } from "./reading.js";

/** Names the columns, checks them against the schema, and gives each its type. */
export async function finishTable(table: TableBuilder, reading: Reading): Promise<Table> {
  const { header, rowCount } = table;
  const { schema, wanted, only, relation, nulls = [], dates, decimal = table.rules.decimal } = reading.options;
  if (rowCount === 0 && !header) {
    reading.note("there are no rows");
    const names = [...new Map((only ?? wanted)?.map((name) => [folded(name), name])).values()];
    if (!schema && names.length > 0) {
      return new Table(
        names.map(() => []),
        names,
      );
    }
    while (table.columns.length < (reading.expectedWidth ?? 0)) table.addColumn();
  }
  dropSpareColumns(table, reading);
  const { columns } = table;
  const names = namesOf(columns.length, header, reading);
  const labels = names ?? uniqueNames(columns.map(() => ""));
  const types = reading.explained(() => declaredTypes(reading.options, labels));

  const chosen = chosenAmong(labels, reading);
  const isRead = columns.map((column, at) => !column.isSkipped && reading.uses(at, labels[at]));
  reading.options.onTexts?.(columns.reduce((sum, column, at) => sum + (isRead[at] ? column.heapBytes : 0), 0));

  const typed: TypedColumn[] = [];
  for (const [at, column] of columns.entries()) {
    await reading.pause();
    const { type, exact, fault, origin = table.rules.origin } = column;
    const declared = schema?.columns[at];
    const rules = {
      ...table.rules,
      origin,
      table: relation,
      name: labels[at] ?? "",
      type: types[at] ?? declared?.type ?? (declared?.numeric ? "number" : type),
      exact: declared?.exact ?? exact,
      nulls: [...(origin === "text" && !type ? NULL_MARKERS : []), ...nulls],
      dates,
      decimal: type ? undefined : decimal,
      placeOf: placesIn(table.stretches, reading.options.name),
    };
    if (isRead[at]) typed.push({ ...typeColumn(column.toColumn(), rules), ...(fault && { fault }) });
    else typed.push(unreadColumn(rowCount, rules));
  }
  noteRemarks(typed, table.lastLabel, reading);
  if (!chosen) return new TypedTable(typed, names);
  const pick = <Item>(all: readonly Item[]) => chosen.flatMap((at) => all.slice(at, at + 1));
  return new TypedTable(pick(typed), pick(labels));
}

/** The positions of the columns that `only` names. */
function chosenAmong(labels: readonly string[], reading: Reading): number[] | undefined {
  const chosen = reading.options.only?.map((name) => {
    const position = indexOfName(labels, name);
    if (position >= 0) return position;
    throw reading.error(`the option only names the column ${excerpt(name)}, but there are only ${listed(labels)}`);
  });
  return chosen && [...new Set(chosen)];
}

const placesIn = (stretches: readonly Stretch[], name: string | undefined) => (position: number) => {
  const { row, line, file = name } = placeOfRow(stretches, position);
  return `${line === undefined ? `in row ${row}` : `on line ${line}`}${file === undefined ? "" : ` of ${file}`}`;
};

/**
 * A separator at the end of each line makes a column with no name and no value. networkx ends each edge with its
 * attributes, which a query over pairs has no use for.
 */
function dropSpareColumns(table: TableBuilder, reading: Reading): void {
  const { columns, header } = table;
  for (const least = leastWidth(table, reading); columns.length > least && !header?.[columns.length - 1]; ) {
    const last = columns.at(-1)?.toColumn();
    const holdsOnly = (fits: (text: string) => boolean) =>
      !last?.numbers && last?.cells.every((cell) => cell === null || fits(String(cell)));
    const isAttributes = reading.expectedWidth === 2 && holdsOnly((text) => /^\{(?:'.*)?\}$/.test(text));
    if (!isAttributes && !holdsOnly(isNullMarker)) return;
    columns.pop();
  }
}

function namesOf(width: number, header: readonly string[] | undefined, reading: Reading): string[] | undefined {
  const { schema, wanted } = reading.options;
  const declared = schema?.columns.map(({ name }) => name);
  if (schema && declared?.length !== width) {
    throw reading.error(
      `the file has ${width} columns, but the schema gives ${excerpt(schema.name)} ${declared?.length}: ${listed(declared ?? [])}`,
    );
  }
  const given = declared ?? header?.slice(0, width);
  const names = given ? uniqueNames(given) : wanted && uniqueNames(Array.from({ length: width }, () => ""));
  if (schema && header) checkOrder(header, names ?? [], reading);
  if (!given && names?.length) reading.note(`its columns are called ${listed(names)} (--schema names them)`);
  return names;
}

function checkOrder(header: readonly string[], declared: readonly string[], reading: Reading): void {
  const [found, expected] = [header, declared].map((names) => names.map((name) => name.toLowerCase()));
  const moved = found?.findIndex((name, at) => name !== expected?.[at] && expected?.includes(name)) ?? -1;
  if (moved < 0) return;
  const cause = `column ${moved + 1} is ${header[moved]} in the file, but ${declared[moved]} in the schema`;
  if (found?.every((name) => expected?.includes(name))) {
    throw reading.error(`${cause}, which goes by position; put them in the same order`);
  }
  reading.note(`${cause}, which goes by position`);
}

function noteRemarks(columns: readonly TypedColumn[], label: string | undefined, reading: Reading): void {
  const [first] = columns;
  const lastLabel: Value | undefined = label ?? first?.cells[first.codes?.at(-1) ?? NUMBER_CODE];
  if (typeof lastLabel === "string" && /^(?:grand )?(?:totals?|sum):?$/i.test(lastLabel)) {
    reading.note(`the last row, "${lastLabel}", is read as data (remove it if it sums the others)`);
  }
  for (const { remark, cells, rules } of columns) {
    // The note starts with the file's name.
    if (remark) reading.note(remark.replace(` of ${reading.options.name},`, ","));
    const quoted = cells.find((cell) => cell !== null);
    if (typeof quoted === "string" && /^'.*'$/.test(quoted) && !rules.type) {
      reading.note(`column ${excerpt(rules.name)} holds "${excerpt(quoted)}", with its single quotes`);
    }
  }
}
