import type { Field } from "#dialects";
import type { ScratchTables } from "./scratch-tables.js";
import { select } from "./source.js";

/** The fields of a FROM clause, each with its exact type. The engine is asked for those that are not known. */
export async function withTypes(scratch: ScratchTables, fields: readonly Field[], rest: string): Promise<Field[]> {
  const { dialect } = scratch;
  const unknown = [...new Map(fields.filter(({ type }) => type === "").map((field) => [field.sql, field])).values()];
  if (unknown.length === 0) return [...fields];
  const query = select({ fields: unknown.map((field, variable) => ({ ...field, variable })), rest });
  const types = (await scratch.ask({ sql: dialect.catalog.typesOf(query.sql, unknown.length), home: 0n }, 0)).flat();
  return fields.map((field) => {
    if (field.type !== "") return field;
    const column = dialect.columnOf(String(types[unknown.findIndex(({ sql }) => sql === field.sql)]));
    const widened =
      field.kind === "integer" && field.isWidened && column.kind === "decimal"
        ? { kind: field.kind, isWidened: true }
        : {};
    return { ...column, ...widened, sql: field.sql, collation: column.kind === "text" ? field.collation : undefined };
  });
}
