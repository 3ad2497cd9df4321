import { setOf, type VertexSet } from "#hypergraph";
import type { Relation } from "#planner";
import { isKey } from "../tables/encode.js";
import { atOnce, onAllThreads, rowsPerChunk, type Steps } from "../threads/steps.js";
import { isConsecutive } from "./columns.js";
import { type ColumnDegrees, degreesOfColumn } from "./degrees.js";
import { Groups, groupingOf, groupingOfPairs } from "./groups.js";
import type { RunMemory } from "./run-memory.js";
import type { Shelf } from "./shelves.js";
import { levelsOf, type Trie, trieOf, trieOfProjection } from "./trie.js";

/** What is known of rows that come straight from a table. */
interface Source {
  /** Where their indexes stay for later runs. */
  readonly shelf?: Shelf;
  readonly isSorted?: boolean;
}

/**
 * Distinct tuples of ids, one array a column. Indexes are built on first use and kept here, so atoms that read the same
 * table in the same way share them. Each comes at once, or through `prepare…` on all cores and with pauses.
 */
export class Rows {
  private readonly indexes = new Map<string, unknown>();

  constructor(
    readonly memory: RunMemory,
    readonly columns: readonly Int32Array[],
    readonly size: number,
    /** In how many ways each tuple arises, if not once. Only messages have weights. */
    readonly weights?: Float64Array,
    private readonly source: Source = {},
  ) {
    memory.meter.saw(size);
  }

  groupedBy(positions: readonly number[]): Groups {
    return atOnce(this.memory.meter, this.grouped(positions));
  }

  *grouped(positions: readonly number[]): Steps<Groups> {
    const { memory, size } = this;
    const known = this.indexes.get(`groups ${positions}`) as Groups | undefined;
    if (known) return known;
    const columns = this.columnsAt(positions);
    const build =
      positions.length === 2 && this.isSortedBy(positions)
        ? groupingOfPairs(memory, columns, size, positions.indexOf(0))
        : groupingOf(memory, columns, size);
    const grouping = yield* this.index(`grouping ${positions}`, build);
    const groups = new Groups(memory, grouping);
    this.indexes.set(`groups ${positions}`, groups);
    return groups;
  }

  /** Takes over a grouping of the same rows by all these columns. */
  adopt(groups: Groups): void {
    this.indexes.set(`groups ${[...this.columns.keys()]}`, groups);
  }

  /** Over these columns alone. It has the weights if they are all the columns. */
  trieOn(positions: readonly number[]): Trie {
    return atOnce(this.memory.meter, this.trie(positions));
  }

  prepareTrie(positions: readonly number[]): Promise<Trie> {
    return onAllThreads(this.memory.meter, this.trie(positions));
  }

  degreesAt(position: number): Steps<ColumnDegrees> {
    return this.index(`degrees ${position}`, degreesOfColumn(this.memory, this.columns[position]!, this.size));
  }

  /** Whether these are the first columns, in any order, of rows that are known to be sorted, and many. */
  isSortedBy(positions: readonly number[]): boolean {
    const isLarge = this.size > rowsPerChunk();
    return isLarge && this.source.isSorted === true && positions.every((position) => position < positions.length);
  }

  isKey(position: number): boolean {
    const name = `key ${position}`;
    if (!this.indexes.has(name)) {
      const ids = this.columns[position]!;
      this.indexes.set(name, isConsecutive(ids, this.size) || isKey(ids, this.memory.domain));
    }
    return this.indexes.get(name) === true;
  }

  columnsAt(positions: readonly number[]): Int32Array[] {
    return positions.map((position) => this.columns[position]!);
  }

  /** The index of this name. `build` is run only if neither this run nor an earlier one has made it. */
  *index<Index>(name: string, build: Steps<Index>): Steps<Index> {
    if (!this.indexes.has(name)) this.indexes.set(name, yield* this.memory.kept(this.source.shelf, name, build));
    return this.indexes.get(name) as Index;
  }

  private trie(positions: readonly number[]): Steps<Trie> {
    const { memory, size } = this;
    const columns = this.columnsAt(positions);
    const isWhole = positions.length === this.columns.length;
    const isInOrder = this.source.isSorted && positions.every((position, at) => position === at);
    const whole = isInOrder ? levelsOf(memory, columns, size, false) : trieOf(memory, columns, size, this.weights);
    const build = isWhole ? whole : trieOfProjection(memory, columns, size);
    return this.index(`trie ${positions}`, build);
  }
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

  degreesOf(variable: number): ColumnDegrees {
    return atOnce(this.rows.memory.meter, this.rows.degreesAt(this.order.indexOf(variable)));
  }
}
