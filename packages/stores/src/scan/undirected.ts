import type { Dialect, Field } from "#dialects";
import { commonColumn, converted, valueTypeOf } from "#dialects";
import { InputError } from "#hypergraph";
import type { UserTable } from "./catalog.js";

/** The table, with each pair of its first two columns both ways. A loop is its own reverse, and is not doubled. */
export function withReversedPairs(dialect: Dialect, name: string, table: UserTable): UserTable {
  const [first, second, ...others] = table.fields;
  if (!first || !second) throw new InputError(`${name} has one column, but needs two to be undirected`);
  const end = commonColumn(dialect, [first, second]);
  const [source, target] = [converted(dialect, first, end), converted(dialect, second, end)];
  const doubled = (name: string) => {
    const from = dialect.from(name, table.names, "t");
    const rows = (ends: Field[]) =>
      `SELECT ${[...ends, ...others].map(({ sql }, at) => `${sql} AS c${at}`).join(", ")} FROM ${from}`;
    return `(${rows([source, target])} UNION ALL ${rows([target, source])} WHERE NOT (${dialect.same(source, target)}))`;
  };
  const fields = [end, end, ...others].map((column, at) => {
    return { ...column, name: `c${at}`, sql: `t.c${at}`, stored: undefined };
  });
  return {
    ...table,
    sql: doubled(table.sql),
    whole: doubled(table.whole),
    fields,
    types: fields.map(valueTypeOf),
    keys: [],
    undirected: true,
  };
}
