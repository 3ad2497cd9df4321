// MySQL and MariaDB, under any sql_mode.
import { canonicalBoolean, excerpt, InputError } from "#hypergraph";
import { isLiteral } from "../language/columns.js";
import type { Field } from "../language/dialect.js";
import { kindOfCast } from "../language/kinds.js";
import { intervalOfOneUnit } from "../language/standard.js";
import { amongList, cutWith, portable, type TargetEngine } from "../language/target.js";

const ALL_ROWS = String(2n ** 64n - 1n);
const CAST_TO = {
  integer: "SIGNED",
  decimal: "DECIMAL",
  float: "DOUBLE",
  text: "CHAR",
  date: "DATE",
  timestamp: "DATETIME",
};

function castTo(operand: Field, type: string): string {
  const kind = kindOfCast(type);
  if (/^interval$/i.test(type)) return intervalOfOneUnit("MySQL", operand);
  const truth = kind === "boolean" && isLiteral(operand) && canonicalBoolean(operand.text ?? "");
  if (truth) return truth.toUpperCase();
  if (kind === "other" || kind === "boolean") throw new InputError(`MySQL cannot compute a cast to ${excerpt(type)}`);
  return `CAST(${operand.sql} AS ${CAST_TO[kind]}${/\(.*\)/.exec(type)?.[0] ?? ""})`;
}

function call(name: string, operands: readonly Field[]): string | undefined {
  const parts = operands.map(({ sql }) => sql);
  if (name === "date_trunc") throw new InputError("MySQL cannot compute DATE_TRUNC");
  if (name === "mean") return `(${parts.join(" / ")})`;
  return name === "||" ? `concat(${parts.join(", ")})` : undefined;
}

/** What a backslash means depends on a setting, so text that has one is given as bytes. */
function literal(text: string): string {
  if (!/[\\\0]/.test(text)) return `'${text.replaceAll("'", "''")}'`;
  const bytes = [...new TextEncoder().encode(text)].map((byte) => byte.toString(16).padStart(2, "0"));
  return `_utf8mb4 X'${bytes.join("")}'`;
}

export const mysqlTarget: TargetEngine = {
  ...portable,
  name: "MySQL",
  types: { text: "CHAR", double: "DOUBLE", bigint: "SIGNED", wide: "DECIMAL(65)" },
  ...{ castTo, call, literal },
  quoted: (name) => `\`${portable.quoted(name).slice(1, -1).replaceAll('""', '"').replaceAll("`", "``")}\``,
  dividesIntegers: false,
  minds: "summed quotients",
  mostSteps: 64,
  fence: ({ isGrouped }) => (isGrouped ? {} : { clause: `LIMIT ${ALL_ROWS}` }),
  same: (left, right) => `${left.sql} <=> ${right.sql}`,
  among: amongList,
  // A cast would stop at the largest integer, where this fails.
  narrowed: (count) => `(${count} DIV 1)`,
  sortKey(sql, descending, nulls) {
    const key = portable.sortKey(sql, descending, undefined);
    return nulls ? `${sql} IS NULL${nulls === "first" ? " DESC" : ""}, ${key}` : key;
  },
  cut: cutWith(ALL_ROWS),
  parameter: () => "?",
};
