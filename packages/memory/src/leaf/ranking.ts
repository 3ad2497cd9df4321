import type { ValueType } from "#hypergraph";
import { MemoryRelation, Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { NULL } from "../tables/dictionary.js";
import { sortedByValue } from "./value-order.js";

/**
 * Other ids for the values of some variables: their positions in sorted order. Comparing two such variables is then
 * comparing two integers, and an index has them in order. Null comes first.
 */
export class Ranking {
  private readonly recoded = new Map<Rows, Map<string, Rows>>();

  private constructor(
    readonly variables: ReadonlySet<number>,
    private readonly ids: Int32Array,
    private readonly rankOf: Int32Array,
  ) {}

  static async of(
    memory: RunMemory,
    relations: readonly MemoryRelation[],
    variables: ReadonlySet<number>,
    type?: ValueType,
  ) {
    const rankOf = memory.integers(variables.size > 0 ? memory.domain : 0);
    const columns = new Set(relations.flatMap((one) => one.columnsOf(one.order.filter((at) => variables.has(at)))));
    const most = [...columns].reduce((sum, { length }) => sum + length, 0);
    const found = memory.integers(Math.min(most, memory.domain));
    let count = 0;
    for (const column of columns) count = addNew(column, rankOf, found, count);
    memory.meter.spend(most);
    const ids = await sortedByValue(memory, found.subarray(0, count), type);
    for (let rank = 0; rank < count; rank++) rankOf[ids[rank]!] = rank;
    return new Ranking(variables, ids, rankOf);
  }

  /** Or -1. */
  get nullRank(): number {
    return this.ids[0] === NULL ? 0 : -1;
  }

  /** Atoms that share their rows, and have the same columns ranked, go on sharing them. */
  ranked(relation: MemoryRelation): MemoryRelation {
    const known = this.recoded.get(relation.rows) ?? new Map<string, Rows>();
    const key = relation.order.map((variable) => this.variables.has(variable)).join();
    const rows = known.get(key) ?? this.through(this.rankOf, relation);
    this.recoded.set(relation.rows, known.set(key, rows));
    return new MemoryRelation(relation.order, rows);
  }

  restored(relation: MemoryRelation): MemoryRelation {
    return new MemoryRelation(relation.order, this.through(this.ids, relation));
  }

  /** The true id behind what a binding has for a variable. */
  idOf(variable: number, bound: number): number {
    return this.variables.has(variable) ? this.ids[bound]! : bound;
  }

  /** A test of true ids, as one of ranks. */
  adapted(variables: readonly number[], passes: (binding: Int32Array) => boolean): (binding: Int32Array) => boolean {
    const isRanked = variables.map((variable) => this.variables.has(variable));
    if (!isRanked.includes(true)) return passes;
    const ids = new Int32Array(1 + Math.max(...variables));
    return (binding) => {
      for (let at = 0; at < variables.length; at++) {
        const id = binding[variables[at]!]!;
        ids[variables[at]!] = isRanked[at] ? this.ids[id]! : id;
      }
      return passes(ids);
    };
  }

  private through(map: Int32Array, { order, rows }: MemoryRelation): Rows {
    if (!order.some((variable) => this.variables.has(variable))) return rows;
    const { memory, size, weights } = rows;
    const columns = rows.columns.map((ids, at) =>
      this.variables.has(order[at]!) ? memory.gather([map], ids)[0]! : ids,
    );
    return new Rows(memory, columns, size, weights);
  }
}

function addNew(column: Int32Array, seen: Int32Array, found: Int32Array, before: number): number {
  let count = before;
  for (let row = 0; row < column.length; row++) {
    if (seen[column[row]!] === 0) found[count++] = column[row]!;
    seen[column[row]!] = 1;
  }
  return count;
}
