import { setOf, type VertexSet } from "#hypergraph";
import type { Relation } from "#planner";
import { gatherInto, type Projection } from "#values";
import { atOnce, type Steps } from "../driver/steps.js";
import { gather } from "./columns.js";
import { type ColumnDegrees, degreesOfColumn } from "./degrees.js";
import type { IdColumn } from "./domains.js";
import { Groups, groupingOf, groupingOfPairs } from "./groups.js";
import type { IndexSet } from "./index-cache.js";
import type { RunMemory } from "./run-memory.js";
import { levelsOf, type Trie, trieOf, trieOfProjection } from "./trie.js";

/**
 * One column of a relation. It is some rows of a table's column, or else a list of that column's ids. Either way it
 * gives both values and ids, but copies neither until it is asked: what is only summed or shown never gets ids.
 */
export class Attribute {
  private known: Int32Array | undefined;

  private constructor(
    private readonly memory: RunMemory,
    readonly column: IdColumn,
    /** Undefined for all rows, and for a list of ids. */
    private readonly rows: Int32Array | undefined,
    private readonly listed: Int32Array | undefined,
  ) {}

  static ofRows(memory: RunMemory, column: IdColumn, rows?: Int32Array): Attribute {
    return new Attribute(memory, column, rows, undefined);
  }

  /** The same column, with other ids. */
  withIds(ids: Int32Array): Attribute {
    return new Attribute(this.memory, this.column, undefined, ids);
  }

  get ids(): Int32Array {
    const { memory, column, rows } = this;
    this.known ??=
      this.listed ??
      (rows ? gatherInto(memory.toBeFilled(rows.length), column.ids(), rows, 0, rows.length) : column.ids());
    return this.known;
  }

  /** The same without a copy. */
  get idsInPlace(): { readonly ids: Int32Array; readonly through?: Int32Array } {
    const ids = this.known ?? this.listed;
    return ids ? { ids } : { ids: this.column.ids(), through: this.rows };
  }

  get values(): Projection {
    return this.listed ? this.column.valuesOf(this.listed) : { vector: this.column.vector, through: this.rows };
  }

  /** The attributes at some of their rows. Those of one table go on sharing one list. */
  static *at(memory: RunMemory, attributes: readonly Attribute[], rows: Int32Array): Steps<Attribute[]> {
    const lists = [...new Set(attributes.flatMap(({ rows, listed }) => listed ?? rows ?? []))];
    const gathered = yield* gather(memory, lists, rows);
    const narrowed = (list: Int32Array) => gathered[lists.indexOf(list)]!;
    return attributes.map((each) =>
      each.listed
        ? each.withIds(narrowed(each.listed))
        : Attribute.ofRows(memory, each.column, each.rows ? narrowed(each.rows) : rows),
    );
  }
}

/** What is known of rows that come straight from a table. */
interface Provenance {
  /** Where their indexes stay for later runs. */
  readonly indexSet?: IndexSet;
  /** They depend on no constant of the query. */
  readonly isLasting?: boolean;
  readonly isSorted?: boolean;
}

/**
 * Distinct tuples. Indexes are built on first use and kept here, so atoms that read the same table in the same way
 * share them. Each comes as steps, which can be taken at once or on all cores.
 */
export class Rows {
  private readonly indexes = new Map<string, unknown>();

  constructor(
    readonly memory: RunMemory,
    readonly attributes: readonly Attribute[],
    readonly size: number,
    private readonly provenance: Provenance = {},
  ) {
    memory.meter.saw(size);
  }

  get isLasting(): boolean {
    return this.provenance.isLasting ?? false;
  }

  /** The ids of all attributes. */
  get columns(): Int32Array[] {
    return this.attributes.map(({ ids }) => ids);
  }

  columnsAt(positions: readonly number[]): Int32Array[] {
    return positions.map((position) => this.attributes[position]!.ids);
  }

  /** Every id of an attribute is below this. */
  boundAt(position: number): number {
    return this.attributes[position]!.column.bound();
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
        : groupingOf(memory, columns, size, positions.length === 1 ? this.boundAt(positions[0]!) : undefined);
    const groups = new Groups(memory, yield* this.index(`grouping ${positions}`, build));
    this.indexes.set(`groups ${positions}`, groups);
    return groups;
  }

  /** Takes over a grouping of the same rows by all these columns. */
  adopt(groups: Groups): void {
    this.indexes.set(`groups ${[...this.attributes.keys()]}`, groups);
  }

  /** Over these columns alone. With `weights`, they must be all the columns. */
  trie(positions: readonly number[], weights?: Float64Array): Steps<Trie> {
    const { memory, size } = this;
    const columns = this.columnsAt(positions);
    if (weights) return trieOf(memory, columns, size, weights);
    const isWhole = positions.length === this.attributes.length;
    const isInOrder = this.provenance.isSorted && positions.every((position, at) => position === at);
    const whole = isInOrder ? levelsOf(memory, columns, size, false) : trieOf(memory, columns, size);
    return this.index(`trie ${positions}`, isWhole ? whole : trieOfProjection(memory, columns, size));
  }

  degreesAt(position: number): Steps<ColumnDegrees> {
    const build = degreesOfColumn(this.memory, this.attributes[position]!.ids, this.boundAt(position));
    return this.index(`degrees ${position}`, build);
  }

  /** Whether these are the first columns, in any order, of rows that are known to be sorted. */
  isSortedBy(positions: readonly number[]): boolean {
    return (
      this.size > 0 && this.provenance.isSorted === true && positions.every((position) => position < positions.length)
    );
  }

  /** The index of this name. `build` is run only if neither this run nor an earlier one has made it. */
  *index<Index>(name: string, build: Steps<Index>): Steps<Index> {
    if (!this.indexes.has(name)) this.indexes.set(name, yield* this.memory.kept(this.provenance.indexSet, name, build));
    return this.indexes.get(name) as Index;
  }
}

/** Rows whose attributes stand for variables. */
export class MemoryRelation implements Relation {
  readonly variables: VertexSet;
  readonly size: number;

  constructor(
    /** The variable of each attribute. */
    readonly order: readonly number[],
    readonly rows: Rows,
  ) {
    this.variables = setOf(order);
    this.size = rows.size;
  }

  static of(
    memory: RunMemory,
    order: readonly number[],
    attributes: readonly Attribute[],
    size: number,
  ): MemoryRelation {
    return new MemoryRelation(order, new Rows(memory, attributes, size));
  }

  positionsOf(variables: readonly number[]): number[] {
    return variables.map((variable) => this.order.indexOf(variable));
  }

  attributeOf(variable: number): Attribute {
    return this.rows.attributes[this.order.indexOf(variable)]!;
  }

  columnsOf(variables: readonly number[]): Int32Array[] {
    return this.rows.columnsAt(this.positionsOf(variables));
  }

  groupedBy(variables: readonly number[]): Groups {
    return this.rows.groupedBy(this.positionsOf(variables));
  }

  degreesOf(variable: number): ColumnDegrees {
    return atOnce(this.rows.memory.meter, this.rows.degreesAt(this.order.indexOf(variable)));
  }
}

/** Ids of two domains mean nothing to each other, so a fault in the links must never pass as an empty join. */
export function requireOneDomain(one: Attribute, other: Attribute): void {
  const [key, otherKey] = [one.column.domain.key, other.column.domain.key];
  if (key !== otherKey) throw new Error(`ids of the domains "${key}" and "${otherKey}" are compared`);
}

/** The variable's attribute in the first of these relations that has it. */
export function attributeIn(relations: readonly MemoryRelation[], variable: number): Attribute {
  return relations.find(({ order }) => order.includes(variable))!.attributeOf(variable);
}

/** Every id that a variable has in these relations is below this. */
export function idBoundOf(relations: readonly MemoryRelation[], variable: number): number {
  return Math.max(
    ...relations
      .filter(({ order }) => order.includes(variable))
      .map((relation) => relation.attributeOf(variable).column.bound()),
  );
}
