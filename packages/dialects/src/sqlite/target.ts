import { canonicalBoolean, excerpt, InputError } from "#hypergraph";
import { isLiteral } from "../language/columns.js";
import type { Field } from "../language/dialect.js";
import { kindOfCast } from "../language/kinds.js";
import { amongList, cutWith, portable, type TargetEngine } from "../language/target.js";

const DATE_PARTS: Readonly<Record<string, string>> = { year: "%Y", month: "%m", day: "%d" };

/** A cast to DATE would give the year, since SQLite holds dates as text. */
function castTo(operand: Field, type: string): string {
  const kind = kindOfCast(type);
  if (kind === "date" || kind === "timestamp") return `${kind === "date" ? "date" : "datetime"}(${operand.sql})`;
  const truth = kind === "boolean" && isLiteral(operand) && canonicalBoolean(operand.text ?? "");
  if (truth) return truth.toUpperCase();
  if (kind === "other") throw new InputError(`SQLite cannot compute a cast to ${excerpt(type)}`);
  // A query's 2.0 arrives as a cast, and a cast to NUMERIC would make an integer of it.
  return `CAST(${operand.sql} AS ${kind === "decimal" && operand.isConstant ? "REAL" : type})`;
}

function call(name: string, [first, second]: readonly Field[]): string | undefined {
  if (name === "mean") return `(CAST(${first?.sql} AS REAL) / ${second?.sql})`;
  if (name === "extract" || name === "date_trunc")
    throw new InputError(
      `SQLite cannot compute ${name === "extract" ? "a field other than the year, the month and the day" : "DATE_TRUNC"}`,
    );
  return name in DATE_PARTS ? `CAST(strftime('${DATE_PARTS[name]}', ${first?.sql}) AS INTEGER)` : undefined;
}

export const sqliteTarget: TargetEngine = {
  ...portable,
  name: "SQLite",
  types: { text: "TEXT", double: "REAL", bigint: "INTEGER", wide: "INTEGER" },
  ...{ castTo, call },
  literal: (text) => {
    const sql = `'${text.replaceAll("'", "''")}'`;
    return text.includes("\0") ? `(${sql.replaceAll("\0", "' || char(0) || '")})` : sql;
  },
  dividesIntegers: true,
  keepsText: true,
  same: (left, right) => `${left.sql} IS ${right.sql}`,
  among: amongList,
  // A product that overflows becomes a float. It is kept above the integers, and then makes abs fail.
  narrowed: (count) => `abs(CAST(-${count} AS INTEGER))`,
  quotient: (dividend, divisor) => `iif(typeof(${dividend}) = 'integer', ${dividend} / ${divisor}, 1e19)`,
  cut: cutWith("-1"),
  parameter: (name) => (/^\d+$/.test(name) ? `?${name}` : `$${name}`),
};
