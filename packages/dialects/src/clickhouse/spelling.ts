// Names, text and types, as ClickHouse writes them.
import type { Column } from "../language/dialect.js";

const escaped = (text: string) => text.replace(/[\\'"]/g, "\\$&").replaceAll("\0", "\\x00");

export const literal = (text: string) => `'${escaped(text)}'`;
export const quoted = (name: string) => `"${escaped(name)}"`;

const KINDS: readonly (readonly [RegExp, Column["kind"]])[] = [
  [/^U?Int\d+$/, "integer"],
  [/^Decimal\(/, "decimal"],
  [/^Float\d+$/, "float"],
  [/^String$/, "text"],
  [/^Date(?:32)?$/, "date"],
  [/^DateTime/, "timestamp"],
  [/^Bool$/, "boolean"],
];

export function columnOf(given: string): Column {
  const type = given
    .replace(/^SimpleAggregateFunction\(\w+, (.*)\)$/s, "$1")
    .replace(/^LowCardinality\((.*)\)$/s, "$1")
    .replace(/^Nullable\((.*)\)$/s, "$1");
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? "other";
  return { kind, type, nullable: true, isSingle: type === "Float32", isPadded: type.startsWith("FixedString") };
}

export const declared = ({ type, nullable }: Pick<Column, "type" | "nullable">) =>
  nullable ? `Nullable(${type})` : type;
