import type { A_Const, TypeName } from "@pgsql/types";
import { valueOfNumeral } from "#hypergraph";
import { allOf, wordsOf } from "../syntax/tree.js";
import { type ColumnFormula, call, cast, constant } from "./selection.js";

const DIGITS_IN_A_DECIMAL = 38;
const TYPES = new Map(
  Object.entries({
    int2: "smallint",
    int4: "integer",
    int8: "bigint",
    float4: "real",
    float8: "double precision",
    double: "double precision",
    numeric: "numeric",
    text: "text",
    varchar: "varchar",
    bpchar: "char",
    bool: "boolean",
    date: "date",
    time: "time",
    timestamp: "timestamp",
    datetime: "timestamp",
    timestamptz: "timestamptz",
  }),
);
const SIZED_TYPES = ["numeric", "varchar", "char"];
/** The grammar gives the unit of `INTERVAL '3' MONTH` as a bit. */
const UNITS = new Map([
  [1 << 1, "month"],
  [1 << 2, "year"],
  [1 << 3, "day"],
  [1 << 10, "hour"],
  [1 << 11, "minute"],
  [1 << 12, "second"],
]);

export const truth = (holds: boolean): ColumnFormula => cast(constant(String(holds)), "boolean");

/** The tree leaves out 0, false and the empty text. Undefined for a string of bits. */
export function readConstant({ ival, fval, sval, boolval, isnull }: A_Const): ColumnFormula | undefined {
  if (isnull) return constant(null);
  if (ival) return constant(ival.ival ?? 0);
  if (sval) return constant(sval.sval ?? "");
  if (boolval) return truth(boolval.boolval ?? false);
  return fval && readNumeral((fval.fval ?? "").replaceAll("_", ""));
}

/** A cast keeps what the value alone would lose: that `2.0` is no integer, or the last digits of a long decimal. */
function readNumeral(text: string): ColumnFormula {
  if (/^-?0[box]/i.test(text)) return readNumeral(`${text.startsWith("-") ? "-" : ""}${BigInt(text.replace("-", ""))}`);
  const value = valueOfNumeral(text);
  const [whole = "", fraction = ""] = text.replace("-", "").split(".");
  const digits = whole.length + fraction.length;
  const isLong = fraction !== "" && digits > 15 && !/e/i.test(text) && String(value) !== text;
  if (isLong && digits <= DIGITS_IN_A_DECIMAL) return cast(constant(text), `numeric(${digits},${fraction.length})`);
  const looksWhole = Number.isSafeInteger(value) && /[.e]/i.test(text);
  return looksWhole ? cast(constant(value), `numeric(${String(value).length + 1},1)`) : constant(value);
}

/** Undefined for a type that a run does not know. */
export function readCast(operand: ColumnFormula, { names, typmods, arrayBounds }: TypeName): ColumnFormula | undefined {
  const name = wordsOf(names).at(-1) ?? "";
  const sizes = allOf("A_Const", typmods).map(({ ival }) => ival?.ival ?? 0);
  if (arrayBounds || sizes.length !== (typmods?.length ?? 0)) return undefined;
  if (name === "interval") return readInterval(operand, sizes);
  const type = TYPES.get(name);
  if (!type || sizes.length === 0) return type === undefined ? undefined : cast(operand, type);
  return SIZED_TYPES.includes(type) ? cast(operand, `${type}(${sizes.join(",")})`) : undefined;
}

function readInterval(operand: ColumnFormula, [fields, precision]: number[]): ColumnFormula | undefined {
  if (fields === undefined) return cast(operand, "interval");
  const unit = UNITS.get(fields);
  if (!unit || precision !== undefined || operand.kind !== "constant") return undefined;
  if (operand.parameter !== undefined)
    return cast(call("||", [cast(operand, "text"), constant(` ${unit}`)]), "interval");
  const amount = String(operand.value).trim();
  return /^[+-]?\d+$/.test(amount) ? cast(constant(`${amount} ${unit}`), "interval") : undefined;
}
