// ClickHouse's dates and timestamps differ in range, precision and zone, and a cast to a narrower one wraps in silence.
import type { Column } from "../language/dialect.js";

const zoneOf = ({ type }: Pick<Column, "type">) => /'[^']*'/.exec(type)?.[0];

export const hasOwnZone = (column: Column) => zoneOf(column) !== undefined;

/** Before DateTime64, every date fitted into a DateTime. */
export function commonTime(columns: readonly Column[], isOld: boolean): string {
  const times = columns.filter(({ kind }) => kind === "timestamp");
  const [first] = times;
  if (!first) return "Date32";
  const isPlain = (times: readonly Column[]) => times.every(({ type }) => /^DateTime(?:$|\()/.test(type));
  if (isPlain(isOld ? times : columns) && columns.every(({ type }) => type !== "Date32")) return first.type;
  const digits = Math.max(...times.map(({ type }) => Number(/^DateTime64\((\d)/.exec(type)?.[1] ?? 0)));
  return `DateTime64(${[digits, ...times.flatMap((column) => zoneOf(column) ?? []).slice(0, 1)].join(", ")})`;
}

/** Text that is equal just for equal values, on any server. A timestamp's own is not, since it depends on the zone. */
export function textKeyOf(sql: string, { type }: Pick<Column, "type">): string {
  return `ifNull(toString(${sql}${type.startsWith("DateTime") ? ", 'UTC'" : ""}), '')`;
}
