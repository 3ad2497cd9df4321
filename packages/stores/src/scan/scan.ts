import { expressionOfFilter, hasConstants, inColumn } from "#dialects";
import { allAtomsOf, excerpt, type Filter, InputError, parametersOf, type Query, setOf } from "#hypergraph";
import type { Scan } from "#planner";
import { grouped } from "../relations/placement.js";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { allOf, fieldsOf, type Source, type SqlRelation, select } from "../relations/source.js";
import { distinctOf } from "../relations/union.js";
import { bodiesOf } from "./bindings.js";
import { type Catalog, shapeOf, type UserTable } from "./catalog.js";
import { withFinal } from "./final.js";
import { findKey } from "./find-key.js";
import { Matches } from "./matches.js";
import { RowReader } from "./rows.js";
import { withReversedPairs } from "./undirected.js";
import { UnlikeColumns } from "./unlike-columns.js";
import { refuseUnsafeUses } from "./unsafe-uses.js";

interface ScanOptions {
  readonly query: Query;
  readonly undirected: readonly string[];
  /** The answers themselves are wanted, and not only figures about them. */
  readonly isListed: boolean;
  /** Takes SQL's rows to repeat, and leaves their copies unnumbered. Only for a run that never reads those numbers. */
  readonly assumesCopies: boolean;
}

/** Makes the atoms' relations. Where a table is known to be a set already, it is read in place and not copied. */
export class Scanner {
  private readonly defined = new Map<string, UserTable>();
  private block: Pick<ScanOptions, "query" | "isListed">;
  private held: Promise<void> | undefined;
  private checked: Promise<UnlikeColumns> | undefined;

  constructor(
    private readonly scratch: ScratchTables,
    private readonly catalog: Catalog,
    private readonly options: ScanOptions,
  ) {
    this.block = options;
  }

  /** Each block of a query is checked by itself, once the tables that it reads are there. */
  enter(query: Query, isStored: boolean): void {
    this.block = { query, isListed: isStored || this.options.isListed };
    this.checked = undefined;
  }

  hasDefined(name: string): boolean {
    return this.defined.has(name);
  }

  /** Lets later scans read some rows as a table. They must be on the server that we entered by. */
  define(name: string, rows: Source, names?: readonly string[]): void {
    const fields = fieldsOf(rows, "t").map((field, at) => ({ ...field, name: `c${at}` }));
    this.defined.set(name, {
      ...shapeOf(fields),
      ...(names && { names }),
      sql: rows.sql,
      whole: rows.sql,
      fields,
      keys: [],
      isPlain: false,
      isSharded: false,
    });
  }

  async tableNamed(name: string, schema?: string): Promise<UserTable | undefined> {
    if (this.defined.has(name)) return this.defined.get(name);
    this.held ??= this.catalog.hold(allAtomsOf(this.options.query));
    await this.held;
    const found = await this.catalog.find(name, schema);
    const table = found && (await withFinal(this.catalog, this.options.query, found));
    for (const undirected of this.options.undirected) {
      const named = await this.catalog.find(undirected);
      if (!named)
        throw new InputError(`${excerpt(undirected)} is to be undirected, but the database has no such table`);
      if (table && named === found) return withReversedPairs(this.scratch.dialect, name, table);
    }
    return table;
  }

  async scan(scan: Scan, copies?: number): Promise<SqlRelation> {
    const { scratch } = this;
    const table = await this.tableNamed(scan.table, scan.schema);
    if (!table) throw new Error(`the table ${scan.table} is scanned, but was never found`);
    this.checked ??= this.check();
    const { fields, rest, keys } = this.selectionOf(scan, table, await this.checked);
    const isInPlace = table.isPlain && !hasConstants(rest);
    const found = isInPlace ? await findKey(this.catalog, keys.length === 0 ? fields : [], rest) : undefined;
    if (found?.key !== undefined) keys.push(found.key);

    const isUnchecked = keys.length === 0 && copies !== undefined && this.options.assumesCopies;
    const outputs = isUnchecked ? [...fields, this.copyField(copies, "0")] : fields;
    const read = select({ fields: outputs, rest, keys, home: table.isSharded ? undefined : 0n });
    // On a cluster, equal rows must meet. And a table that one server holds is spread, so that all share what follows.
    const variables = setOf(fields.map(({ variable }) => variable));
    const isMoved = scratch.shards > 1 && variables !== 0n && !(table.isSharded && isUnchecked);
    const moved = isMoved ? await scratch.store(scratch.moved(read, variables), 0) : undefined;
    const rows = moved ?? read;
    if (keys.length > 0 || isUnchecked) return found ? { ...rows, size: found.rows } : scratch.store(rows, 0);

    const once = distinctOf(scratch, rows);
    if (moved && moved.size === (await scratch.count(once))) return moved;
    if (copies === undefined) return scratch.store(once, 0);
    const distinct = moved ? undefined : await scratch.store(once, 0);
    if (distinct && distinct.size === (found?.rows ?? (await scratch.count(rows)))) return distinct;
    return scratch.store(this.numbered(rows, copies), 0);
  }

  /** Refuses what would not give the engine's own answer. */
  private async check(): Promise<UnlikeColumns> {
    const { scratch } = this;
    const { query, isListed } = this.block;
    const bodies = await bodiesOf(query, isListed, (name, schema) => this.tableNamed(name, schema));
    for (const body of bodies) refuseUnsafeUses(scratch.dialect, body);
    const unlike = new UnlikeColumns(scratch.dialect, new Matches(scratch, parametersOf(query).length === 0), bodies);
    await unlike.check();
    return unlike;
  }

  private selectionOf({ filters, test, outputs }: Scan, table: UserTable, unlike: UnlikeColumns) {
    const { dialect } = this.scratch;
    const reader = new RowReader(dialect, table);
    const isIdle = (filter: Filter<number>) =>
      table.fields.some(({ nullable }, column) => !nullable && dropsNulls(filter, column));
    const conjuncts = filters.flatMap((filter) => (filter.kind === "and" ? filter.filters : filter));
    const tests = [...conjuncts.filter((filter) => !isIdle(filter)).map(expressionOfFilter), ...(test ? [test] : [])];

    const fields = outputs.map(({ variable, column }) => {
      const own = reader.fieldAt(column);
      const conversion = unlike.conversionOf(table, own);
      const nullable = own.nullable && !conjuncts.some((filter) => dropsNulls(filter, column));
      const field = conversion ? inColumn(dialect, own, conversion) : own;
      return { ...field, variable, nullable, column, mayBeKey: !nullable && !conversion };
    });
    const keys = table.keys.flatMap((key) => {
      const held = fields.filter(({ column, mayBeKey }) => key.includes(column) && mayBeKey);
      return held.length === key.length ? [setOf(held.map(({ variable }) => variable))] : [];
    });
    return { fields, keys, rest: reader.clauses(tests) };
  }

  private numbered(rows: Source, copies: number): Source {
    const { dialect } = this.scratch;
    const { fields, rest: from, home } = allOf(dialect, grouped(this.scratch, rows, rows.variables));
    const [number, rest] = dialect.copies(
      fields.map(({ sql }) => sql),
      from,
    );
    return select({ fields: [...fields, this.copyField(copies, number)], rest, home });
  }

  private copyField(variable: number, sql: string) {
    const { dialect } = this.scratch;
    const column = { ...dialect.columnOf(dialect.types.bigint), nullable: false, variable };
    return { ...column, sql: dialect.cast({ ...column, sql }, column.type) };
  }
}

function dropsNulls(filter: Filter<number>, column: number): boolean {
  return filter.kind === "not" && filter.filter.kind === "null" && filter.filter.column === column;
}
