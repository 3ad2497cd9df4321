import { setOf, type VertexSet } from "#hypergraph";
import type { Relation } from "../../contract/store.js";
import { isKey } from "../tables/encode.js";
import { Groups } from "./groups.js";
import type { RunMemory } from "./run-memory.js";
import { buildTrie, type Trie } from "./trie.js";

/**
 * Distinct tuples of ids, one array a column. Indexes are built on first use and kept here,
 * so atoms that read the same table in the same way share them.
 */
export class Rows {
  private readonly groupings = new Map<string, Groups>();
  private readonly tries = new Map<string, Trie>();
  private readonly keys = new Map<string, boolean>();

  constructor(
    readonly memory: RunMemory,
    readonly columns: readonly Int32Array[],
    readonly size: number,
    /** In how many ways each tuple arises, if not once. Only messages have weights. */
    readonly weights?: Float64Array,
  ) {
    memory.meter.saw(size);
  }

  groupedBy(positions: readonly number[]): Groups {
    return cached(this.groupings, positions, () => new Groups(this.memory, this.columnsAt(positions), this.size));
  }

  /** Over these columns alone. It has the weights if they are all the columns. */
  trieOn(positions: readonly number[]): Trie {
    const weights = positions.length === this.columns.length ? this.weights : undefined;
    return cached(this.tries, positions, () => buildTrie(this.memory, this.columnsAt(positions), this.size, weights));
  }

  /** The same trie, built on all cores and with pauses. */
  async prepareTrie(positions: readonly number[]): Promise<Trie> {
    await this.memory.meter.deadline.pause();
    return this.trieOn(positions);
  }

  isKey(position: number): boolean {
    return cached(this.keys, [position], () => isKey(this.columns[position]!, this.memory.domain));
  }

  columnsAt(positions: readonly number[]): Int32Array[] {
    return positions.map((position) => this.columns[position]!);
  }
}

function cached<Index>(cache: Map<string, Index>, positions: readonly number[], build: () => Index): Index {
  const index = cache.get(positions.join()) ?? build();
  cache.set(positions.join(), index);
  return index;
}

/** Rows whose columns stand for variables. */
export class MemoryRelation implements Relation {
  readonly variables: VertexSet;
  readonly size: number;

  constructor(
    /** The variable of each column. */
    readonly order: readonly number[],
    readonly rows: Rows,
  ) {
    this.variables = setOf(order);
    this.size = rows.size;
  }

  positionsOf(variables: readonly number[]): number[] {
    return variables.map((variable) => this.order.indexOf(variable));
  }

  columnsOf(variables: readonly number[]): Int32Array[] {
    return this.rows.columnsAt(this.positionsOf(variables));
  }

  isKey(variable: number): boolean {
    return this.rows.isKey(this.order.indexOf(variable));
  }

  groupedBy(variables: readonly number[]): Groups {
    return this.rows.groupedBy(this.positionsOf(variables));
  }
}
