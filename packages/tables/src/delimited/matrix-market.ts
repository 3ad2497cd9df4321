import { isNumeral, type Value } from "#hypergraph";
import { NUMBER_CODE } from "#values";
import { placeOfRow, type TableBuilder } from "../reading/builder.js";
import type { Reading } from "../reading/reading.js";
import { RecordSyntax } from "../text/record-syntax.js";
import type { TextPiece } from "../text/text.js";
import { DelimitedReader } from "./delimited.js";

const NAMES_OF_FIELD = new Map([
  ["pattern", ["row", "column"]],
  ["integer", ["row", "column", "value"]],
  ["real", ["row", "column", "value"]],
  ["double", ["row", "column", "value"]],
  ["complex", ["row", "column", "real", "imaginary"]],
]);

/** The columns whose sign changes in the mirror image. */
const NEGATED_BY_SYMMETRY = new Map([
  ["general", undefined],
  ["symmetric", []],
  ["skew-symmetric", [2, 3]],
  ["hermitian", [3]],
]);

export const isMatrixMarket = (start: string) => /^\s*%+\s?MatrixMarket\s/i.test(start);

/** The entries of a sparse matrix, with the half that a symmetric one leaves out. */
export async function readMatrixMarket(
  start: string,
  pieces: AsyncIterable<TextPiece>,
  reading: Reading,
): Promise<TableBuilder> {
  const lines = start.split("\n");
  const banner = lines.findIndex((line) => line.trim() !== "");
  const [format, field = "", symmetry = ""] =
    lines[banner]?.toLowerCase().split("matrixmarket")[1]?.trim().split(/\s+/).slice(1) ?? [];
  const names = NAMES_OF_FIELD.get(field);
  if (format !== "coordinate" || !names || !NEGATED_BY_SYMMETRY.has(symmetry)) {
    throw reading.error(
      'only sparse matrices are read, as in "%%MatrixMarket matrix coordinate real general"',
      banner + 1,
    );
  }
  const sizeLine = lines.findIndex((line) => !/^\s*(?:%|$)/.test(line)) + 1;
  const entries = /^\d+\s+\d+\s+(\d+)$/.exec(lines[sizeLine - 1]?.trim() ?? "")?.[1];
  if (entries === undefined)
    throw reading.error("expected the size line: rows, columns and entries", sizeLine || lines.length);

  const syntax = new RecordSyntax("blanks", "none", false);
  const layout = {
    syntax,
    width: names.length,
    firstLine: sizeLine + 1,
    hasHeader: false,
    names,
    keepsMarkedRows: false,
  };
  const table = await new DelimitedReader(layout, reading.withAllColumns()).readAll(pieces);
  if (table.rowCount !== Number(entries)) {
    throw reading.error(
      `the size line promises ${entries} entries, but there are ${table.rowCount}; is the file cut short?`,
      sizeLine,
    );
  }
  const stored = table.columns.map((column) => {
    column.type = "number";
    const { numbers, codes, cells } = column.toColumn();
    const word = cells.findIndex(
      (cell) => cell !== null && !isNumeral(`${cell}`) && !/^[+-]?(?:nan|inf(?:inity)?)$/i.test(`${cell}`),
    );
    if (word >= 0) {
      const { line } = placeOfRow(table.stretches, codes?.indexOf(word) ?? 0);
      throw reading.error("an entry of a matrix must be a number", line);
    }
    return (row: number) =>
      ((codes?.[row] ?? NUMBER_CODE) === NUMBER_CODE ? numbers?.[row] : cells[codes?.[row] ?? 0]) ?? null;
  });

  const negated = NEGATED_BY_SYMMETRY.get(symmetry);
  if (negated) {
    mirror(table, stored, negated);
    reading.note(`a ${symmetry} matrix, so each entry is mirrored`);
  }
  return table;
}

type CellOfRow = (row: number) => Value;

function mirror({ columns, rowCount }: TableBuilder, stored: readonly CellOfRow[], negated: readonly number[]): void {
  const [rowIndex, columnIndex, ...values] = stored;
  for (const [at, cellOf] of [columnIndex, rowIndex, ...values].entries()) {
    const negate = negated.includes(at);
    for (let row = 0; row < rowCount; row++) {
      const value = cellOf?.(row) ?? null;
      if (Number(rowIndex?.(row)) !== Number(columnIndex?.(row))) columns[at]?.push(negate ? opposite(value) : value);
    }
  }
}

function opposite(value: Value): Value {
  if (typeof value === "number") return -value;
  return String(value).replace(/^[+-]?/, (sign) => (sign === "-" ? "" : "-"));
}
