// Expressions in ClickHouse. Old versions lack some of SQL's logic and most of its implicit casts, which are spelled out.
import { excerpt, InputError, MIRRORED, valueOfText } from "#hypergraph";
import { isLiteral, isNumber, isTime, scaleOf } from "../language/columns.js";
import { constant } from "../language/constants.js";
import type { Field } from "../language/dialect.js";
import { kindOfCast } from "../language/kinds.js";
import { intervalOfOneUnit } from "../language/standard.js";
import { product, sum } from "./numbers.js";
import { columnOf, declared } from "./spelling.js";
import { commonTime } from "./times.js";

const RENAMED: Readonly<Record<string, string>> = {
  year: "toYear",
  month: "toMonth",
  day: "toDayOfMonth",
  nullif: "nullIf",
};
const FIELDS = new Map(
  Object.entries({ hour: "toHour", minute: "toMinute", second: "toSecond", quarter: "toQuarter" }),
);
const CAST_TO = {
  text: "String",
  date: "Date",
  timestamp: "DateTime",
  boolean: "UInt8",
  integer: "Int64",
  float: "Float64",
};

const refuse = (what: string) => new InputError(`ClickHouse cannot compute ${what}`);
const asFloat = (field: Field): Field => ({ ...columnOf("Float64"), sql: `toFloat64(${field.sql})` });

export function cast(field: Field, type: string): string {
  const { sql, nullable } = field;
  if (isLiteral(field) && field.text === null) return `CAST(NULL AS Nullable(${type}))`;
  // The other forms would try to read the text that lies under a null.
  if (field.kind === "text" && nullable) return `CAST(${sql} AS Nullable(${type}))`;
  if (type.startsWith("Decimal(38")) return `toDecimal128(${sql}, ${scaleOf({ type })})`;
  return /^(?:String|Float64|Int64)$/.test(type)
    ? `to${type}(${sql})`
    : `CAST(${sql} AS ${declared({ type, nullable })})`;
}

export function castTo(operand: Field, type: string): string {
  const text = isLiteral(operand) ? operand.text : null;
  const kind = kindOfCast(type);
  if (/^interval$/i.test(type)) return intervalOfOneUnit("ClickHouse", operand);
  if (kind === "other") throw refuse(`a cast to ${excerpt(type)}`);
  if (kind === "boolean" && text !== null) return /^(?:t|true|y|yes|on|1)$/i.test(text.trim()) ? "1" : "0";
  if (kind === "timestamp" && text !== null) return cast(withTime(operand), CAST_TO.timestamp);
  if (kind !== "decimal") return cast(operand, CAST_TO[kind]);
  // Without a scale, it is a number written with a point, and those are floats here.
  return type.includes("(") ? cast(operand, `Decimal(38, ${scaleOf({ type })})`) : cast(operand, CAST_TO.float);
}

export function number(value: number | bigint): Field {
  const isWhole = Number.isInteger(Number(value)) && Math.abs(Number(value)) < 2 ** 64;
  const digits = String(value).replace("Infinity", "inf");
  return { kind: isWhole ? "integer" : "float", type: "", nullable: false, sql: value < 0 ? `(${digits})` : digits };
}

function withTime(field: Field): Field {
  const text = isLiteral(field) ? (field.text ?? "") : "";
  const [, day, time = "00:00", seconds = ":00"] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:.*)?)?$/.exec(text) ?? [];
  return day ? { ...field, sql: constant(`${day} ${time}${seconds}`) } : field;
}

/** Old versions would compare days with seconds, and new ones may test the date against a timestamp's constant. */
function asMidnight(date: Field, beside: readonly Field[], isOld: boolean): Field {
  if (isOld) return { ...date, sql: `toDateTime(${date.sql})` };
  const times = beside.filter(isTime);
  return times.some(({ type }) => type === "") ? date : { ...date, sql: cast(date, commonTime(times, isOld)) };
}

export function aligned(given: readonly Field[], isOld: boolean): Field[] {
  const meets = (kind: Field["kind"], among = given) => among.some((field) => field.kind === kind);
  const operands = given.map((field) => {
    if (!isLiteral(field)) return field.kind === "date" && meets("timestamp") ? asMidnight(field, given, isOld) : field;
    const value = field.text === null ? null : valueOfText(field.text.trim());
    if (value !== null && typeof value !== "string" && given.some(isNumber)) return number(value);
    return meets("timestamp") ? withTime(field) : field;
  });
  const isDecimal = (field: Field) => field.kind === "decimal" || field.isWidened;
  return meets("float", operands) ? operands.map((field) => (isDecimal(field) ? asFloat(field) : field)) : operands;
}

export function call(name: string, operands: readonly Field[], isOld: boolean): string | undefined {
  const parts = operands.map(({ sql }) => sql);
  const [first, ...others] = parts;
  const isWide = operands.some(({ isWidened }) => isWidened);
  const areWhole = operands.every(({ kind }) => kind === "integer");
  if (name in RENAMED) return `${RENAMED[name]}(${parts.join(", ")})`;
  if (name === "seconds") throw refuse("a sum or an average of intervals");
  if (name === "extract" || name === "date_trunc") return ofField(name, operands);
  if (name === "like") return like(operands);
  if (name in MIRRORED || name === "in") checkIntervals(operands);
  if (name === "/" && isWide && areWhole) return `(${operands.map((field) => asFloat(field).sql).join(" / ")})`;
  if (name === "%" && isWide && areWhole) return `(${parts.map((sql) => `toInt64(${sql})`).join(" % ")})`;
  if (name === "*" && isWide && operands.every(({ kind }) => kind !== "float")) return product(parts, "");
  if (!isOld) return undefined;
  if (name === "substring" && parts.length === 2) return `substring(${parts.join(", ")}, length(${first}))`;
  if (name === "in") {
    const test = isWide ? others.map((sql) => `${first} = ${sql}`).join(" OR ") : `${first} IN (${others.join(", ")})`;
    return `if(isNull(${first}), NULL, ${test})`;
  }
  if (name !== "and" && name !== "or") return undefined;
  // False, unknown and true as 0, 1 and 2.
  const levels = parts.map((sql) => `ifNull(2 * ${sql}, 1)`);
  return `(nullIf(${levels.reduce((a, b) => `${name === "and" ? "least" : "greatest"}(${a}, ${b})`)}, 1) = 2)`;
}

/** It compares an interval by its bare number. Its differences are numbers too: of days for dates, and else of seconds. */
function checkIntervals(compared: readonly Field[]): void {
  const unit = compared.some(({ isDays }) => isDays) ? "DAY" : "SECOND";
  const units = compared.map(({ sql }) => /^INTERVAL -?\d+ (\w+)$/.exec(sql)?.[1] ?? unit);
  if (new Set(units).size > 1) throw refuse(`a comparison with this interval; give it in ${unit.toLowerCase()}s`);
}

/** Its truncations wrap around before 1970, and its other fields depend on settings. */
function ofField(name: string, [field, value]: readonly Field[]): string {
  const word = (field && isLiteral(field) && field.text) || "";
  const called = name === "extract" ? FIELDS.get(word) : undefined;
  if (!called) throw refuse(name === "extract" ? `the field ${word}` : "DATE_TRUNC");
  return `${called}(${value?.sql})`;
}

/** ClickHouse has no ESCAPE. Its one escape is the backslash. */
function like([text, pattern, escaper]: readonly Field[]): string | undefined {
  if (!text || !pattern || !escaper) return undefined;
  if (!isLiteral(pattern) || !isLiteral(escaper)) throw refuse("LIKE with ESCAPE, unless the pattern is a constant");
  const characters = [...(pattern.text ?? "")];
  let written = "";
  for (let next = characters.shift(); next !== undefined; next = characters.shift()) {
    written +=
      next === escaper.text ? (characters.shift() ?? next).replace(/[%_\\]/, "\\$&") : next.replace("\\", "\\\\");
  }
  return `(${text.sql} LIKE ${constant(written)})`;
}

export function aggregate(name: string, operand: Field, distinct: boolean, isOld: boolean): string {
  const { sql, kind, type, isWidened } = operand;
  if (name === "count") return `count(${distinct ? "DISTINCT " : ""}${sql})`;
  const isOnce = distinct && (name === "sum" || name === "avg");
  if (isOnce && isOld) throw refuse(`${name.toUpperCase()}(DISTINCT …) in this version`);
  const widened = kind === "integer" && !isWidened ? `toDecimal128(${sql}, 0)` : sql;
  const value = name === "avg" ? asFloat(operand).sql : name === "sum" ? widened : sql;
  const isExact = name === "sum" && !distinct && (kind === "integer" || kind === "decimal");
  // Over no rows, the engine's own aggregates give 0 where SQL gives null.
  return `if(count(${sql}) = 0, NULL, ${isExact ? sum(value, type) : `${name}(${isOnce ? "DISTINCT " : ""}${value})`})`;
}
