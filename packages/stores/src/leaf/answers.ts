import type { Field } from "#dialects";
import { decoderOf } from "#dialects";
import { InputError } from "#hypergraph";
import type { Row } from "#planner";
import type { Question, ScratchTables } from "../relations/scratch-tables.js";
import { allOf, fieldFor, type Source } from "../relations/source.js";
import { unionOf } from "../relations/union.js";
import type { SqlLeaf } from "./leaf.js";

const EMPTY_ROWS = 65_536;

/** As `Store.answers`. Disjoint leaves stream one after the other. The engine merges those that overlap first. */
export function answersOf(
  scratch: ScratchTables,
  leaves: readonly SqlLeaf[],
  columns: readonly number[],
  disjoint: boolean,
): AsyncIterable<Row[]> {
  const parts = leaves.flatMap(({ rows }) => rows ?? []);
  return readOnce(async function* () {
    const [first, ...others] = parts.map(({ source }) => source);
    if (disjoint || !first || others.length === 0) {
      for (const { source, count } of parts) yield* valuesOf(scratch, source, columns, count);
      return;
    }
    const merged = unionOf(scratch, first, others);
    const tuples = parts.reduce((sum, { count }) => sum + Number(count), 0);
    const size = columns.length === 0 ? await scratch.count(merged) : undefined;
    const table = size === undefined ? await scratch.store(merged, tuples) : { ...merged, size };
    yield* valuesOf(scratch, table, columns, BigInt(table.size));
  });
}

export function readOnce(batches: () => AsyncIterator<Row[]>): AsyncIterable<Row[]> {
  let isRead = false;
  return {
    [Symbol.asyncIterator]() {
      if (isRead) throw new InputError("answers from a database can be read only once; run the query again");
      isRead = true;
      return batches();
    },
  };
}

/** The fields' values in each row of `from`, which starts at FROM. */
export async function* rowsOf(scratch: ScratchTables, fields: readonly Field[], from: Question, count?: bigint) {
  // A column that is wanted twice is sent once.
  const printed = fields.map((field) => scratch.dialect.printed(field));
  const outputs = [...new Set(printed)];
  const columns = fields.map((field, at) => ({ decode: decoderOf(field), at: outputs.indexOf(printed[at] ?? "") }));
  for await (const rows of scratch.stream({ ...from, sql: `SELECT ${outputs.join(", ")} ${from.sql}` }, count)) {
    scratch.meter.spend(rows.length);
    yield rows.map((cells): Row => columns.map(({ decode, at }) => decode(cells[at])));
  }
}

async function* valuesOf(scratch: ScratchTables, source: Source, columns: readonly number[], count: bigint) {
  if (columns.length === 0) {
    // Rows without columns tell only how many they are, and that is known.
    const batch = new Array<Row>(EMPTY_ROWS).fill([]);
    for (let left = count; left > 0n; left -= BigInt(EMPTY_ROWS)) yield batch.slice(0, Number(left));
    return;
  }
  const { fields, rest, home } = allOf(scratch.dialect, source);
  yield* rowsOf(
    scratch,
    columns.map((variable) => fieldFor(fields, variable)),
    { sql: rest, home },
    count,
  );
}
