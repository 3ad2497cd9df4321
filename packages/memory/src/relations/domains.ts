// Joins compare dense ids, and index plain arrays by them. A column gets ids only when a join or a grouping asks, and
// shares them only with the columns that the query compares it to. Null is 0.

import { once, type Value } from "#hypergraph";
import {
  commonType,
  concatenated,
  Dictionary,
  type Encoding,
  encoded,
  isDense,
  KEY_BASE,
  orderOf,
  type Projection,
  placeIn,
  ranksOf,
  resultOf,
  taken,
  type Vector,
  valueAt,
  vectorOfEntries,
} from "#values";
import { joinKeysOf, vectorAt } from "../tables/spellings.js";
import type { StoredTable, TableColumn } from "../tables/table.js";
import type { RunMemory } from "./run-memory.js";

/** Some columns whose equal values have equal ids. */
export interface Domain {
  /** Ids can be compared if their domains have the same key. */
  readonly key: string;
  /** The tables whose values decide the ids. Small whole numbers are their own ids, and need none. */
  readonly tables: readonly StoredTable[];
  /** How the ids sort the values, if they do. */
  readonly order?: "text" | "value";
}

/** A column with the ids of its domain. All that takes time is found when it is first asked for. */
export interface IdColumn {
  readonly vector: Vector;
  readonly domain: Domain;
  /** Every id is below this. */
  bound(): number;
  /** One for each row. */
  ids(): Int32Array;
  /** The values of some ids of this column. */
  valuesOf(ids: Int32Array): Projection;
  /** Some of its values go by their spelling, so that one value may have several ids, and `find` misses them. */
  readonly isRespelled?: boolean;
  /** The id of a value, if it may have one. */
  find(value: NonNullable<Value>): number | undefined;
}

const nameOf = ({ table, position }: TableColumn) => `${table.serial}.${position}`;

/** The domains of one query. */
export class Domains {
  private readonly classes = new Map<string, { members: readonly TableColumn[]; order?: Domain["order"] }>();
  private readonly columns = new Map<string, IdColumn>();

  constructor(private readonly memory: RunMemory) {}

  /** Call it before any of these columns is asked for. */
  link(members: readonly TableColumn[], order?: Domain["order"]): void {
    const linked = { members: [...new Map(members.map((member) => [nameOf(member), member])).values()], order };
    for (const member of members) this.classes.set(nameOf(member), linked);
  }

  /** The same for columns that are linked, and undefined for one that is linked to none. */
  classOf(column: TableColumn): object | undefined {
    return this.classes.get(nameOf(column));
  }

  of(column: TableColumn): IdColumn {
    const name = nameOf(column);
    if (!this.columns.has(name)) {
      const { members, order } = this.classes.get(name) ?? { members: [column] };
      const sorted = members.toSorted((a, b) => a.table.serial - b.table.serial || a.position - b.position);
      const made = areNatural(sorted)
        ? sorted.map(vectorAt).map(naturalColumn)
        : rankedColumns(this.memory, sorted, order);
      for (const [at, member] of sorted.entries()) this.columns.set(nameOf(member), made[at]!);
    }
    return this.columns.get(name)!;
  }
}

/** Small numbers of one scale are their own ids. */
function areNatural(members: readonly TableColumn[]): boolean {
  const vectors = members.map(vectorAt);
  const rows = vectors.reduce((sum, { data }) => sum + data.length, 0);
  return vectors.every(
    ({ type, scale, base, greatest }) =>
      type === "number" &&
      scale !== undefined &&
      scale === vectors[0]!.scale &&
      base === KEY_BASE &&
      isDense(greatest, rows),
  );
}

function naturalColumn(vector: Vector): IdColumn {
  return {
    vector,
    domain: { key: `natural ${vector.scale}`, tables: [], order: "value" },
    bound: () => vector.greatest - KEY_BASE + 1,
    ids: () => vector.data as Int32Array,
    valuesOf: (ids) => ({ vector: { ...vector, data: ids } }),
    find(value) {
      const units = numberNear(vector, value);
      const isHeld = units > KEY_BASE && units <= vector.greatest && resultOf(vector, units) === value;
      return isHeld ? units - KEY_BASE : undefined;
    },
  };
}

/** The numbers of a table's rows, which tell its repeated rows apart. They have no values. */
export function rowNumbers(memory: RunMemory, table: StoredTable): IdColumn {
  const vector = vectorOfEntries(undefined, []);
  const domain = { key: `rows of ${table.serial}`, tables: [] };
  return {
    vector,
    domain,
    bound: () => table.size,
    ids: once(() => memory.positions(table.size)),
    valuesOf: () => ({ vector }),
    find: () => undefined,
  };
}

function rankedColumns(memory: RunMemory, members: readonly TableColumn[], wanted: Domain["order"]): IdColumn[] {
  const vectors = members.map(vectorAt);
  const hasEntries =
    vectors.some(({ entries }) => entries) || commonType(vectors.map(({ type }) => type)) === undefined;
  const order = hasEntries ? wanted : "value";
  const domain = { key: `${members.map(nameOf)} ${order}`, tables: members.map(({ table }) => table), order };
  const kept = <Built>(name: string, build: () => Built) =>
    once(() => memory.keptNow(memory.indexSet(`domain ${domain.key}`, domain.tables), name, build));

  const { vectors: keys, values: spelled } = hasEntries ? kept("keys", () => joinKeysOf(members))() : { vectors };
  const ranked = kept("ranks", () => {
    const whole = concatenated(keys);
    memory.meter.hold(Int32Array.BYTES_PER_ELEMENT * whole.data.length);
    const compare = order && orderOf(order === "text" ? order : whole.type === "text" ? undefined : whole.type);
    if (!compare || order === "text" || !spelled?.size) return ranksOf(whole, compare);
    const bySize = (key: NonNullable<Value>) => spelled.get(key) ?? key;
    return ranksOf(whole, (left, right) => compare(bySize(left), bySize(right)) || compare(left, right));
  });
  const byValue = kept("by value", () => {
    const dictionary = new Dictionary();
    for (const entry of ranked().distinct.entries!) dictionary.idOf(entry);
    return dictionary;
  });
  const bound = () => ranked().distinct.data.length;
  function find(value: NonNullable<Value>): number | undefined {
    const { distinct } = ranked();
    if (distinct.entries) return byValue().find(value) || undefined;
    const id = placeIn(distinct.data as Float64Array, numberNear(distinct, value));
    return id < bound() && valueAt(distinct, id) === value ? id : undefined;
  }

  return vectors.map((vector, at): IdColumn => {
    const start = vectors.slice(0, at).reduce((sum, { data }) => sum + data.length, 0);
    const ids = once(() => ranked().ranks.subarray(start, start + vector.data.length));
    const byId = kept(`values ${at}`, () => {
      const rows = new Int32Array(bound());
      for (let row = 0, own = ids(); row < own.length; row++) rows[own[row]!] = row;
      memory.meter.hold(vector.data.BYTES_PER_ELEMENT * rows.length);
      return taken(vector, rows.subarray(0, vector.data.length > 0 ? undefined : 0));
    });
    const isRespelled = keys[at] !== vector;
    return { vector, domain, bound, ids, valuesOf: (through) => ({ vector: byId(), through }), isRespelled, find };
  });
}

function numberNear(encoding: Encoding, value: NonNullable<Value>): number {
  const isNumber = encoding.type === "number";
  if (isNumber) return encoding.scale === undefined ? Number(value) : Math.round(Number(value) * 10 ** encoding.scale);
  return encoded(encoding, String(value));
}
