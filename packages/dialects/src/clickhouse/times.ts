// ClickHouse's dates and timestamps differ in range, precision and zone, and a cast to a narrower one wraps in silence.
import type { Column } from "../language/dialect.js";

const zoneOf = ({ type }: Pick<Column, "type">) => /'[^']*'/.exec(type)?.[0];

export const hasOwnZone = (column: Column) => zoneOf(column) !== undefined;

/** Before DateTime64, every date fitted into a DateTime. */
export function commonTime(columns: readonly Column[], isOld: boolean): string {
  const times = columns.filter(({ kind }) => kind === "timestamp");
  const [first] = times;
  if (!first) return "Date32";
  const areCoarse = times.every(({ type }) => !type.startsWith("DateTime64"));
  if (areCoarse && (isOld || times.length === columns.length)) return first.type;
  // For this one pair, the engine takes midnight in the server's zone, and not in the timestamp's.
  if (areCoarse && columns.some(({ type }) => type === "Date32")) return "DateTime64(0)";
  const digits = Math.max(...times.map(({ type }) => Number(/^DateTime64\((\d)/.exec(type)?.[1] ?? 0)));
  return `DateTime64(${[digits, ...times.flatMap((column) => zoneOf(column) ?? []).slice(0, 1)].join(", ")})`;
}

/** Text that is equal just for equal values, on any server. A timestamp's own is not, since it depends on the zone. */
export function textKeyOf(sql: string, { type }: Pick<Column, "type">): string {
  return `ifNull(toString(${sql}${type.startsWith("DateTime") ? ", 'UTC'" : ""}), '')`;
}
