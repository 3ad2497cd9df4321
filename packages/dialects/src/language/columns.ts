// Where two types meet: comparisons, and the column that holds both.
import {
  isOrdering,
  type Operator,
  type Value,
  type ValueType,
  valueAsText,
  valueOfCell,
  valueOfText,
} from "#hypergraph";
import { type Column, type Dialect, type Field, type Literal, signOf, type Wording } from "./dialect.js";

// The bound on digits keeps a cast to a double in range.
const NUMERAL = "^-?(0|[1-9][0-9]{0,200})([.][0-9]{1,100})?$";

export const isNumber = ({ kind }: Column) => kind === "integer" || kind === "decimal" || kind === "float";
export const isTime = ({ kind }: Column) => kind === "date" || kind === "timestamp";
export const isLiteral = (field: Field): field is Literal => "text" in field;
export const scaleOf = ({ type }: Pick<Column, "type">) => Number(/, ?(\d+)\)$/.exec(type)?.[1] ?? 0);

export function valueTypeOf(column: Column): ValueType | undefined {
  const { kind } = column;
  if (kind === "integer" || kind === "decimal" || kind === "float") return "number";
  if (kind !== "other") return kind;
  return /^interval$/i.test(column.type) ? "interval" : undefined;
}

export function castAs(dialect: Wording, field: Field, type: string): Field {
  if (field.type === type) return field;
  return { ...dialect.columnOf(type), nullable: field.nullable, sql: dialect.cast(field, type) };
}

/** Text as it is, and a number in its shortest spelling. */
export function asText(dialect: Dialect, field: Field): Field {
  const text = castAs(dialect, field, dialect.types.text);
  if (field.kind !== "decimal" && field.kind !== "float") return text;
  const hasZeros = dialect.matches(text.sql, "^-?[0-9]+[.][0-9]*0$");
  return { ...text, sql: `CASE WHEN ${hasZeros} THEN ${dialect.trimmed(text.sql)} ELSE ${text.sql} END` };
}

/** A comparison, which a null makes unknown. With `order`, both sides are compared as that type. */
export function compare(dialect: Dialect, left: Field, operator: Operator, right: Field, order?: ValueType): string {
  const sign = signOf(operator);
  const sides = [left, right];
  const hasText = sides.some(({ kind }) => kind === "text");
  if (isOrdering(operator) && hasText && order !== "text" && (order === "number" || sides.some(isNumber))) {
    return numbersFirst(dialect, left, sign, right);
  }
  const isByText = (isOrdering(operator) && order === "text") || meetAsText(dialect, left, right);
  const prepared = (side: Field) => {
    if (isByText) return side.kind === "text" ? side : asText(dialect, side);
    return dialect.isForRule && left.type !== right.type ? byDigits(dialect, side) : side;
  };
  const [one, other] = dialect.aligned(sides.map(prepared)).map(({ sql }) => sql);
  const clashes = left.collation && right.collation && left.collation !== right.collation;
  return `${one}${clashes ? ' COLLATE "default"' : ""} ${sign} ${other}`;
}

/** An engine would refuse these, or fail on the first text that it cannot read. */
function meetAsText(dialect: Dialect, left: Field, right: Field): boolean {
  const sides = [left, right];
  const isUnknown = (side: Field) => isLiteral(side) || (side.kind === "other" && side.type === "");
  if (sides.some(isUnknown) || sides.every(isNumber) || sides.every(isTime)) return false;
  if (left.kind === right.kind && (left.kind !== "other" || left.type === right.type)) return false;
  if (dialect.isForRule) return true;
  return sides.some(({ kind }) => kind === "text") && !sides.some(({ kind, isPadded }) => kind === "other" && isPadded);
}

/** A single goes to a double by way of its digits, so that 0.1 stays 0.1. */
function byDigits(dialect: Dialect, field: Field): Field {
  return field.isSingle ? castAs(dialect, castAs(dialect, field, dialect.types.text), dialect.types.double) : field;
}

/** Numbers, and text that spells one, go by size. Other text comes after them. */
function numbersFirst(dialect: Dialect, left: Field, sign: string, right: Field): string {
  const [one, other] = [left, right].map((side) => numberIn(dialect, side));
  const isLess = sign.startsWith("<");
  return (
    `CASE WHEN ${left.sql} IS NULL OR ${right.sql} IS NULL THEN NULL ` +
    `WHEN ${one} IS NULL AND ${other} IS NULL THEN ${asText(dialect, left).sql} ${sign} ${asText(dialect, right).sql} ` +
    `WHEN ${one} IS NULL THEN ${dialect.truth(!isLess)} WHEN ${other} IS NULL THEN ${dialect.truth(isLess)} ` +
    `ELSE ${one} ${sign} ${other} END`
  );
}

/** The number that a field holds or spells, as a double. It is null for other text. */
export function numberIn(dialect: Dialect, field: Field): string {
  if (field.kind !== "text") return castAs(dialect, byDigits(dialect, field), dialect.types.double).sql;
  const numeral = `CASE WHEN ${dialect.matches(field.sql, NUMERAL)} THEN ${field.sql} ELSE NULL END`;
  return dialect.cast({ ...field, sql: numeral, nullable: true }, dialect.types.double);
}

/** A column that can hold the values of all these. */
export function commonColumn(dialect: Dialect, columns: readonly Column[]): Column {
  const nullable = columns.some((column) => column.nullable);
  const [first] = columns;
  if (first && columns.every(({ type }) => type === first.type)) return { ...first, nullable };
  return { ...dialect.columnOf(commonType(dialect, columns)), nullable };
}

function commonType(dialect: Dialect, columns: readonly Column[]): string {
  const { text, double, bigint, wide } = dialect.types;
  const ofKind = (kind: Column["kind"]) => columns.find((column) => column.kind === kind);
  if (columns.every(isTime)) return dialect.commonTime(columns);
  if (!columns.every(isNumber)) return text;
  if (ofKind("float")) return double;
  if (ofKind("decimal")) return dialect.decimal(Math.max(...columns.map(scaleOf)));
  return columns.some(({ type }) => type === wide || /^U(?:BIG|Int64)|HUGE|Int(?:128|256)/.test(type)) ? wide : bigint;
}

/** The field in the column's type. It is null no more often than it was. */
export function converted(dialect: Dialect, field: Field, { kind, type }: Column): Field {
  if (field.type === type) return field;
  if (kind === "text") return asText(dialect, field);
  return castAs(dialect, dialect.isForRule ? byDigits(dialect, field) : field, type);
}

/** The field in the column's type and collation, by the engine's own cast. */
export function inColumn(dialect: Dialect, field: Field, { type, collation, isLoose }: Column): Field {
  const cast = castAs(dialect, field, type);
  if (collation === undefined) return cast;
  return { ...cast, collation, isLoose, sql: `(${cast.sql} COLLATE ${dialect.catalog.quoted(collation)})` };
}

const NOT_FINITE: Readonly<Record<string, Value>> = {
  nan: "NaN",
  inf: Number.POSITIVE_INFINITY,
  infinity: Number.POSITIVE_INFINITY,
  "-inf": Number.NEGATIVE_INFINITY,
  "-infinity": Number.NEGATIVE_INFINITY,
};

/** Reads a column's cells. Text turns into a number only if nothing is lost, so distinct rows stay distinct. */
export function decoderOf(column: Column): (cell: unknown) => Value {
  if (!isNumber(column)) return (cell) => (cell === null ? null : valueAsText(String(cell)));
  const exactly = (cell: unknown) => {
    const text = String(cell);
    const value = NOT_FINITE[text.toLowerCase()] ?? (column.kind === "float" ? valueOfCell(Number(text)) : undefined);
    return value ?? valueOfText(text);
  };
  const isQuick = column.kind === "integer" ? Number.isSafeInteger : () => false;
  return (cell) => {
    if (cell === null) return null;
    const number = Number(cell);
    return isQuick(number) ? number : exactly(cell);
  };
}
