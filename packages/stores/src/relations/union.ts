import type { Column, Dialect, Field } from "#dialects";
import { commonColumn, converted } from "#dialects";
import { Join } from "./join.js";
import { grouped, isGrouped } from "./placement.js";
import type { ScratchTables } from "./scratch-tables.js";
import { allOf, fieldFor, queryOf, type Source, select } from "./source.js";

/** All rows of sources that have the same variables and measures. A tuple may come more than once. */
export function stacked(dialect: Dialect, first: Source, others: readonly Source[]): Source {
  if (others.length === 0) return first;
  const all = [first, ...others].map((source) => allOf(dialect, source));
  type Parts = (typeof all)[number];
  const aligned = <Holder extends Field>(own: Parts, pick: (parts: Parts) => Holder) => {
    const column: Column = commonColumn(dialect, all.map(pick));
    return { ...pick(own), ...column, sql: converted(dialect, pick(own), column).sql };
  };
  const parts = all.map((own) => {
    const fields = first.columns.map(({ variable }) => aligned(own, ({ fields }) => fieldFor(fields, variable)));
    const measures = first.measures.map((column) =>
      aligned(
        own,
        ({ measures }) => measures.find(({ measure }) => measure === column.measure) ?? { ...column, sql: "NULL" },
      ),
    );
    return select({ fields, measures, rest: own.rest });
  });
  const sql = `(${parts.map(queryOf).join(" UNION ALL ")})`;
  return { ...(parts[0] ?? first), sql, home: all.every(({ home }) => home === 0n) ? 0n : undefined };
}

/** Each of some rows once, although the source is no set. */
export function distinctOf(scratch: ScratchTables, rows: Source): Source {
  const once = (source: Source) => new Join(scratch, [source]).reduced(rows.variables, false);
  return isGrouped(scratch, rows, rows.variables) ? once(rows) : once(grouped(scratch, once(rows), rows.variables));
}

/** Each tuple of sources that have the same variables, once. */
export function unionOf(scratch: ScratchTables, first: Source, others: readonly Source[]): Source {
  return distinctOf(scratch, stacked(scratch.dialect, first, others));
}
