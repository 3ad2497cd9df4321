// ClickHouse lets integers wrap in silence, and checks decimals only in some versions and operations. So counts and
// sums are decimals, each beside an estimate in floats that fails the statement well before they could wrap.
import { scaleOf } from "../language/columns.js";
import type { Field } from "../language/dialect.js";

export const MOST_DIGITS = 36;
const HALF = `1${"0".repeat(MOST_DIGITS / 2)}`;

export const decimal = (scale: number) => `Decimal(38, ${scale})`;

function guarded(sql: string, estimate: string, type: string): string {
  return type === "Float64" ? sql : `(${sql} + throwIf(${estimate} >= 1e${MOST_DIGITS - scaleOf({ type })}))`;
}

export function sum(sql: string, type: string): string {
  return guarded(`sum(${sql})`, `sum(abs(toFloat64(${sql})))`, type);
}

export function product(factors: readonly string[], type: string): string {
  return guarded(`(${factors.join(" * ")})`, `abs(${factors.map((sql) => `toFloat64(${sql})`).join(" * ")})`, type);
}

/** Version 18 loses digits when it prints a long decimal, so it prints two halves. */
export function inHalves({ sql, type }: Field): string {
  if (!type.startsWith("Decimal(38") || scaleOf({ type }) > MOST_DIGITS / 2) return sql;
  const high = `toInt64(${sql} / ${HALF})`;
  const low = `toString(abs(${sql} - toDecimal128(${high}, 0) * ${HALF}) + ${HALF})`;
  return `if(abs(${sql}) < ${HALF}, toString(${sql}), concat(toString(${high}), substring(${low}, 2, 40)))`;
}
