import { excerpt, printable, type Value, valueAsText, valueOfCell, valueOfNumeral } from "#hypergraph";
import { type Cells, type ColumnRules, NUMBER_CODE } from "./column.js";

/** As R, pandas, Stata, SAS, MySQL, spreadsheets and people write a missing value. */
const USUAL_MARK =
  /^(?:|\\N|null|nil|none|missing|n[./]?a\.?|[-+]?nan|nat|<na>|[-–—]{1,3}|\?|\.[a-z]?|#(?:n\/?a|div\/0!|value!|num!|null!|ref!)|0000-00-00(?: 00:00:00)?)$/i;
const LONGEST_MARK = 40;

/** Whether a cell is missing, if it stands among numbers, dates or Booleans. */
export const isUsualMark = (text: string): boolean => text.length <= LONGEST_MARK && USUAL_MARK.test(text.trim());

/** A program's cells as a column, or else the first row that holds no plain value. */
export function columnOfCells(given: ArrayLike<unknown>): Cells | number {
  const { length } = given;
  const cells: Value[] = [null, null];
  if (given instanceof Int32Array) return { length, numbers: given, cells };
  let numbers: Float64Array | undefined;
  let codes: Int32Array | undefined;
  for (let row = 0; row < length; row++) {
    const cell = given[row];
    const value = typeof cell === "string" ? cell : valueOfCell(cell);
    if (value === undefined) return row;
    if (typeof value === "number") {
      numbers ??= new Float64Array(length);
      numbers[row] = value;
    } else {
      codes ??= new Int32Array(length);
      codes[row] = value === null ? 1 : cells.push(value) - 1;
    }
  }
  return { length, numbers, codes, cells };
}

/** The same column with some of its plain numbers as cells: those for which `cellOf` gives one. */
export function withNumbersAsCells(column: Cells, cellOf: (number: number) => Value | undefined): Cells {
  const { length, numbers } = column;
  if (!numbers) return column;
  const codes = column.codes?.slice() ?? new Int32Array(length);
  const cells = [...column.cells];
  const codeOfCell = new Map<Value, number>();
  let hasNumbers = false;
  for (let row = 0; row < length; row++) {
    if (codes[row] !== NUMBER_CODE) continue;
    const cell = cellOf(numbers[row] ?? 0);
    if (cell === undefined) hasNumbers = true;
    else {
      if (!codeOfCell.has(cell)) codeOfCell.set(cell, cells.push(cell) - 1);
      codes[row] = codeOfCell.get(cell) ?? NUMBER_CODE;
    }
  }
  return codeOfCell.size === 0 ? column : { length, numbers: hasNumbers ? numbers : undefined, codes, cells };
}

/** The same column with null for each of these marks. A mark such as -999 also stands for -999.0. */
export function withoutMarks(column: Cells, marks: readonly string[]): Cells {
  if (marks.length === 0) return column;
  const numbers = marks.map(valueOfNumeral).filter((value) => typeof value !== "string");
  const longest = numbers.length > 0 ? Number.POSITIVE_INFINITY : Math.max(...marks.map(({ length }) => length));
  const isMark = (cell: Value) =>
    typeof cell === "string" &&
    cell.length <= longest &&
    (marks.includes(cell) ||
      (numbers.length > 0 && cell.includes(".") && numbers.some((n) => n === valueOfNumeral(cell))));
  const cleared = { ...column, cells: changed(column.cells, (cell) => (isMark(cell) ? null : cell)) };
  const plain = numbers.filter((number) => marks.includes(String(number)) || marks.some((mark) => mark.includes(".")));
  return plain.length === 0 ? cleared : withNumbersAsCells(cleared, (n) => (plain.includes(n) ? null : undefined));
}

/** As `map`, but most columns are left as they are, and those are not copied. */
export function changed(cells: readonly Value[], change: (cell: Value) => Value): readonly Value[] {
  let copy: Value[] | undefined;
  for (let code = 0; code < cells.length; code++) {
    const cell = cells[code] ?? null;
    const result = change(cell);
    if (result === cell) continue;
    copy ??= cells.slice();
    copy[code] = result;
  }
  return copy ?? cells;
}

/** Whether text starts as most names and ids do, and as no number does. It is the quick way past the other tests. */
export function startsWithLetter(text: string): boolean {
  const lower = text.charCodeAt(0) | 32;
  return lower >= 97 && lower <= 122;
}

/** Each cell's value, or else the code of the first cell that `read` cannot read. */
export function readCells(
  { cells }: Cells,
  { origin, type }: ColumnRules,
  read: (text: string) => Value | undefined,
): Value[] | number {
  // Unless it declares a type, a program means its text as it is.
  const isLenient = origin !== "program" || type !== undefined;
  const values: Value[] = [];
  for (const cell of cells) {
    const text = cell === null ? "" : String(cell);
    const value = cell === null ? null : read(isLenient ? text.trim() : text);
    if (value === undefined && !(isLenient && isUsualMark(text))) return values.length;
    values.push(value ?? null);
  }
  return values;
}

/** The cells as they were written, but null where their value is. Undefined if each is its value. */
export function spellingsOf(
  { cells }: Cells,
  values: readonly Value[],
  isKept: (text: string) => boolean = () => true,
): Value[] | undefined {
  const spelling = (value: Value, code: number) => {
    const cell = cells[code];
    return value !== null && typeof cell === "string" && isKept(cell) ? valueAsText(cell) : value;
  };
  return values.some((value, code) => spelling(value, code) !== value) ? values.map(spelling) : undefined;
}

/** Such as `column mass holds "NA" on line 3 of t.csv`. */
export function describeCell({ cells, codes, numbers }: Cells, rules: ColumnRules, code: number): string {
  const row = codes?.indexOf(code) ?? 0;
  const cell = code === NUMBER_CODE ? numbers?.[row] : cells[code];
  return `column ${excerpt(rules.name)} holds "${excerpt(String(cell))}" ${rules.placeOf(row)}`;
}

const OPTION_OF_FLAG = { type: "types", null: "nulls", dates: "dates", decimal: "decimal" };

/** The flag that says how to read a column. Without a table's name, the reader is a program, which has an option for it. */
export function flagFor({ table, name }: ColumnRules, flag: keyof typeof OPTION_OF_FLAG, value: string): string {
  const setting =
    flag === "type" ? `${table ?? "TABLE"}.${printable(name)}=${value}` : `${table ? `${table}=` : ""}${value}`;
  const forShell = /^[\p{L}\p{N}_.,:=+/@%-]+$/u.test(setting) ? setting : `'${setting.replaceAll("'", "'\\''")}'`;
  return `--${flag} ${forShell}${table ? "" : ` (the option ${OPTION_OF_FLAG[flag]})`}`;
}
