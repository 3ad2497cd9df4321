import { InputError } from "#hypergraph";
import type { Row } from "#planner";
import { unionOfSources } from "../relations/join.js";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { fieldFor, fieldsOf, queryOf, type Source, select } from "../relations/source.js";
import { decoderOf, sortKeysOf } from "../session/values.js";
import type { SqlLeaf } from "./leaf.js";

const EMPTY_ROWS = 65_536;

/** As `Store.answers`. Disjoint leaves stream one after the other. The engine merges those that overlap first. */
export function answersOf(
  scratch: ScratchTables,
  leaves: readonly SqlLeaf[],
  columns: readonly number[],
  disjoint: boolean,
): AsyncIterable<Row[]> {
  const parts = leaves.flatMap(({ answers }) => answers ?? []);
  async function* batches() {
    const [first, ...others] = parts.map(({ source }) => source);
    if (disjoint || !first || others.length === 0) {
      for (const { source, count } of parts) yield* stream(scratch, source, columns, count);
      return;
    }
    const merged = unionOfSources(scratch.dialect, first, others);
    const tuples = parts.reduce((sum, { count }) => sum + Number(count), 0);
    const size = columns.length === 0 ? await scratch.count(`FROM ${merged.sql} t`) : undefined;
    const table = size === undefined ? await scratch.store(merged, tuples) : { ...merged, size };
    yield* stream(scratch, table, columns, BigInt(table.size));
  }

  let isRead = false;
  return {
    [Symbol.asyncIterator]() {
      if (isRead) throw new InputError("answers from a database can be read only once; run the query again");
      isRead = true;
      return batches();
    },
  };
}

/** As `Store.extremes`. */
export async function extremesOf(
  scratch: ScratchTables,
  leaves: readonly SqlLeaf[],
  variable: number,
  end: "min" | "max",
) {
  const rows: Row[] = [];
  for (const { source, count } of leaves.flatMap(({ answers }) => answers ?? [])) {
    const field = fieldFor(fieldsOf(source, "t"), variable);
    const order = sortKeysOf(field).map((key) => `${key} ${end === "min" ? "ASC" : "DESC"}`);
    const sql = `SELECT ${field.sql} FROM ${source.sql} t WHERE ${field.sql} IS NOT NULL ORDER BY ${order.join(", ")} LIMIT 1`;
    for (const [cell] of await scratch.ask({ sql }, Number(count))) rows.push([decoderOf(field)(cell)]);
  }
  return rows;
}

async function* stream(scratch: ScratchTables, source: Source, columns: readonly number[], count: bigint) {
  if (columns.length === 0) {
    // Rows without columns tell only how many they are, and that is known.
    const batch = new Array<Row>(EMPTY_ROWS).fill([]);
    for (let left = count; left > 0n; left -= BigInt(EMPTY_ROWS)) yield batch.slice(0, Number(left));
    return;
  }
  const all = fieldsOf(source, "t");
  const fields = columns.map((variable) => fieldFor(all, variable));
  const decoders = fields.map(decoderOf);
  const sql = queryOf(select({ fields, rest: `FROM ${source.sql} t` }));
  for await (const rows of scratch.session.stream(sql, count)) {
    scratch.meter.spend(rows.length);
    yield rows.map((cells): Row => decoders.map((decode, at) => decode(cells[at])));
  }
}
