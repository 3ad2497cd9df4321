// The values of #hypergraph, in SQL. An engine's columns have types, so here is where a number meets text.
import { type Operator, type Value, valueOfCell, valueOfText } from "#hypergraph";

export const TEXT = "TEXT";
export const DOUBLE = "DOUBLE PRECISION";

/** Whatever is no number is read as its text. */
export interface Column {
  readonly kind: "integer" | "decimal" | "float" | "text";
  /** As the engine calls it. */
  readonly type: string;
  readonly nullable: boolean;
}

/** An expression, and what it holds. */
export interface Field extends Column {
  readonly sql: string;
}

// The bound on digits keeps a cast to a double in range.
const NUMERAL = "'^-?(0|[1-9][0-9]{0,200})([.][0-9]{1,100})?$'";

/** A float as a double, with NaN as null. A single goes by way of its digits, so that 0.1 stays 0.1. */
export function floatOf(sql: string, isSingle: boolean): string {
  return `NULLIF(CAST(${isSingle ? `CAST(${sql} AS ${TEXT})` : sql} AS ${DOUBLE}), CAST('NaN' AS ${DOUBLE}))`;
}

/** Text as it is, and a number in its shortest spelling. */
export function textOf({ sql, kind }: Field): string {
  if (kind === "text") return sql;
  return kind === "integer" ? `CAST(${sql} AS ${TEXT})` : withoutTrailingZeros(`CAST(${sql} AS ${TEXT})`);
}

/** Turns 1.50 into 1.5, and 2.0 into 2. */
export function withoutTrailingZeros(text: string): string {
  return `CASE WHEN ${text} LIKE '%.%0' AND ${text} ~ ${NUMERAL} THEN rtrim(rtrim(${text}, '0'), '.') ELSE ${text} END`;
}

/** `holds`, except that a null makes it unknown. */
export function compare(left: Field, operator: Operator, right: Field): string {
  const sign = operator === "!=" ? "<>" : operator;
  if (left.kind !== "text" && right.kind !== "text") return `${left.sql} ${sign} ${right.sql}`;
  if (operator === "=" || operator === "!=") return `${textOf(left)} ${sign} ${textOf(right)}`;

  // Numbers come first, by size, and then text, by code point.
  const isNumber = ({ kind, sql }: Field) => (kind === "text" ? `${sql} ~ ${NUMERAL}` : "TRUE");
  const numberOf = ({ sql }: Field) => `CAST(${sql} AS ${DOUBLE})`;
  const isLess = sign.startsWith("<");
  return (
    `CASE WHEN ${left.sql} IS NULL OR ${right.sql} IS NULL THEN NULL ` +
    `WHEN ${isNumber(left)} AND ${isNumber(right)} THEN ${numberOf(left)} ${sign} ${numberOf(right)} ` +
    `WHEN ${isNumber(left)} THEN ${isLess} WHEN ${isNumber(right)} THEN ${!isLess} ` +
    `ELSE (${textOf(left)}) COLLATE "C" ${sign} (${textOf(right)}) COLLATE "C" END`
  );
}

/** What to sort by, for the order that `compare` has. */
export function sortKeysOf({ sql, kind }: Field): string[] {
  if (kind !== "text") return [sql];
  const isNumber = `${sql} ~ ${NUMERAL}`;
  return [`NOT (${isNumber})`, `CASE WHEN ${isNumber} THEN CAST(${sql} AS ${DOUBLE}) END`, `(${sql}) COLLATE "C"`];
}

/** A column that can hold the values of all these. */
export function commonColumn(columns: readonly Column[], wideInteger: string): Column {
  const nullable = columns.some((column) => column.nullable);
  const has = (kind: Column["kind"]) => columns.some((column) => column.kind === kind);
  const [first] = columns;
  if (first && columns.every(({ type }) => type === first.type)) return { ...first, nullable };
  if (has("text")) return { kind: "text", type: TEXT, nullable };
  if (has("float")) return { kind: "float", type: DOUBLE, nullable };
  // No decimal type of DuckDB holds all the others, but text does.
  return has("decimal") ? { kind: "text", type: TEXT, nullable } : { kind: "integer", type: wideInteger, nullable };
}

export function converted(field: Field, column: Column): Field {
  if (field.type === column.type) return { ...column, sql: field.sql };
  return { ...column, sql: column.kind === "text" ? textOf(field) : `CAST(${field.sql} AS ${column.type})` };
}

/** Reads a column's cells. Text turns into a number only if nothing is lost, so distinct rows stay distinct. */
export function decoderOf({ kind }: Column): (cell: unknown) => Value {
  const numberOf = (cell: unknown) => valueOfCell(cell) ?? (cell === null ? null : valueOfText(String(cell)));
  if (kind === "integer") {
    return (cell) => {
      const number = Number(cell);
      return cell !== null && Number.isSafeInteger(number) ? number : numberOf(cell);
    };
  }
  if (kind !== "text") return numberOf;
  return (cell) => {
    if (cell === null) return null;
    const value = valueOfText(String(cell));
    return typeof value === "string" || String(value) === cell ? value : String(cell);
  };
}
