import { inChunks, type Steps } from "../threads/steps.js";
import { addToSignatures } from "./blocks.js";
import { isConsecutive } from "./columns.js";
import { membershipOf } from "./groups.js";
import { offsetsOf, pairTable } from "./key-table.js";
import type { Origin, Probe } from "./probes.js";
import type { MemoryRelation, Rows } from "./rows.js";

/** The cheapest way to probe a relation, by those of its variables that have an origin. It builds what that needs. */
export function* probeOf(relation: MemoryRelation, origins: ReadonlyMap<number, Origin>): Steps<Probe> {
  const { rows, size } = relation;
  const shared = relation.order.filter((variable) => origins.has(variable));
  const unique = shared.find((variable) => relation.isKey(variable));
  const variables = unique === undefined ? shared : [unique];
  const positions = relation.positionsOf(variables);
  const key = variables.map((variable) => origins.get(variable)!);
  const matches = shared
    .filter((variable) => !variables.includes(variable))
    .map((variable) => ({ own: relation.columnsOf([variable])[0]!, origin: origins.get(variable)! }));

  const ids = rows.columns[positions[0]!]!;
  if (unique !== undefined && isConsecutive(ids, size)) {
    return { kind: "unique", key, size, table: { kind: "consecutive", least: ids[0] ?? 0 }, matches };
  }
  const isSorted = unique === undefined && rows.isSortedBy(positions);
  if (isSorted && key.length === 1) return { kind: "sorted", key, offsets: yield* offsetsIn(rows) };

  // A pair closes a cycle, and is mostly absent. Its earlier variable changes seldom, so its signature is in the cache.
  const isPair = key.length === 2 && rows.columns.length === 2;
  const owner = isPair && key[1]!.level < key[0]!.level ? 1 : 0;
  const signatures = isPair
    ? { owner, ofId: yield* rows.index(`signatures ${owner}`, signaturesOf(rows, owner)) }
    : undefined;
  if (isSorted && isPair) {
    return {
      kind: "unique",
      key,
      size,
      table: pairTable(yield* offsetsIn(rows), rows.columns[1]!, 0),
      matches,
      signatures,
    };
  }
  const { table, count, grouping } = yield* rows.grouped(positions);
  if (count === size) return { kind: "unique", key, size, table, matches, signatures };
  const members = yield* rows.index(`members ${positions}`, membershipOf(rows.memory, grouping));
  return { kind: "grouped", key, table, members };
}

const offsetsIn = (rows: Rows) => rows.index("offsets", offsetsOf(rows.memory, rows.columns[0]!, rows.size));

function* signaturesOf({ memory, columns, size }: Rows, owner: number): Steps<Int32Array> {
  const signatures = memory.integers(memory.domain);
  yield* inChunks(size, (start, end) => addToSignatures(columns[owner]!, columns[1 - owner]!, start, end, signatures));
  memory.meter.spend(size);
  return signatures;
}
