import type { Dialect } from "#dialects";
import { membersOf, type VertexSet } from "#hypergraph";
import type { Meter } from "#planner";
import type { ReplyRows, Statement, TableLayout, TableMaker } from "../session/driver.js";
import type { Session } from "../session/session.js";
import { allOf, isQuery, layoutOf, queryOf, type Source, type SqlRelation, select } from "./source.js";

interface ScratchTable {
  readonly name: string;
  readonly layout: TableLayout;
  readonly query: Statement;
  /** The columns that choose each row's shard, if rows move. */
  readonly key?: readonly string[];
  /** It summarizes or rearranges what it was made from, and is worth keeping as long as that. */
  readonly isSummary: boolean;
  /** Undefined until it is filled. */
  size?: number;
}

/** A query, and where its rows are, as for a `Source`. */
export interface Question {
  readonly sql: string;
  readonly home?: VertexSet;
}

/**
 * The scratch tables of one run. A table may be named before it is filled: that waits for the first statement to read it.
 * No table changes while it is in use, so a statement that was sent before is answered from memory, until one of the
 * tables that it names is freed.
 */
export class ScratchTables {
  private readonly maker: TableMaker;
  /** By name, oldest first. */
  private readonly tables = new Map<string, ScratchTable>();
  private readonly tableOf = new Map<string, ScratchTable>();
  private readonly replyTo = new Map<string, ReplyRows>();

  constructor(
    readonly session: Session,
    readonly dialect: Dialect,
    readonly meter: Meter,
  ) {
    this.maker = session.tables;
  }

  get shards(): number {
    return this.maker.shards;
  }

  /** A few figures, from a statement that reads so many tuples. On a cluster, each shard gives rows for its own tuples. */
  async ask(question: Question, tuplesRead: number): Promise<ReplyRows> {
    const known = this.replyTo.get(question.sql);
    if (known) return known;
    await this.prepare(question);
    const reply = await this.session.read(statementOf(question));
    this.replyTo.set(question.sql, reply);
    this.meter.spend(tuplesRead);
    return reply;
  }

  async count(source: Source): Promise<number> {
    const parts = await this.ask({ sql: `SELECT count(*) ${allOf(this.dialect, source).rest}`, home: source.home }, 0);
    return parts.reduce((sum, [part]) => sum + Number(part), 0);
  }

  async *stream(question: Question, expected?: bigint): AsyncGenerator<ReplyRows> {
    await this.prepare(question);
    yield* this.session.stream(statementOf(question), expected);
  }

  /** Writes the source's tuples into a table, unless they are in one. */
  async store(source: Source, tuplesRead: number, isSummary = false): Promise<SqlRelation> {
    const table = this.tables.get(source.sql) ?? this.tableFor(source, isSummary);
    return { ...source, sql: table.name, size: await this.fill(table, tuplesRead) };
  }

  /** The same tuples, each on the shard that its values of `home` choose. That must not be empty. */
  moved(source: Source, home: VertexSet): Source {
    const key = membersOf(home).map(
      (variable) => `c${source.columns.findIndex((column) => column.variable === variable)}`,
    );
    return { ...source, sql: this.tableFor(select(allOf(this.dialect, source)), true, key).name, home };
  }

  /** All of the source's tuples, for whichever server reads them. */
  copied(source: Source): Source {
    const { name } = this.tables.get(source.sql) ?? this.tableFor(select(allOf(this.dialect, source)), true);
    return { ...source, sql: this.maker.wholeOf(name), home: 0n };
  }

  /** Fills the tables that some SQL reads. */
  async prepare({ sql }: Question): Promise<void> {
    for (const table of this.tablesIn(sql)) await this.fill(table, 0);
    await this.maker.expose?.(sql);
  }

  /** The size of the largest table that some SQL reads, as a guess at its own. */
  sizeBehind({ sql }: Question): number {
    return Math.max(0, ...this.tablesIn(sql).map(({ size, query }) => size ?? this.sizeBehind(query)));
  }

  /** Frees the tables made during `work`, except for those that the sources in `needed` read. */
  async scope<Result>(work: () => Promise<Result>, needed: (result: Result) => readonly Source[]): Promise<Result> {
    const kept = new Set(this.tables.values());
    const result = await work();
    const keep = (table: ScratchTable) => {
      kept.add(table);
      if (table.size === undefined) this.tablesIn(table.query.sql).forEach(keep);
    };
    for (const { sql } of needed(result)) this.tablesIn(sql).forEach(keep);
    const isKept = (sql: string) =>
      this.maker.namesIn(sql).every((name) => kept.has(this.tables.get(name) as ScratchTable));
    for (const table of this.tables.values()) if (table.isSummary && isKept(table.query.sql)) kept.add(table);

    for (const [origin, table] of this.tableOf) if (!kept.has(table) || !isKept(origin)) this.tableOf.delete(origin);
    for (const sql of this.replyTo.keys()) if (!isKept(sql)) this.replyTo.delete(sql);
    const freed = [...this.tables.values()].filter((table) => !kept.has(table));
    for (const { name } of freed) this.tables.delete(name);
    const filled = freed.flatMap(({ name, size }) => (size === undefined ? [] : name));
    if (filled.length > 0) await this.maker.free(filled);
    return result;
  }

  private tableFor(source: Source, isSummary: boolean, key?: readonly string[]): ScratchTable {
    const sql = queryOf(isQuery(source) ? source : select(allOf(this.dialect, source)));
    const origin = `${sql} ${key ?? ""}`;
    const known = this.tableOf.get(origin);
    if (known) return known;
    const layout = layoutOf(source);
    const table = { name: this.maker.nameFor(layout), layout, query: statementOf({ ...source, sql }), key, isSummary };
    this.tables.set(table.name, table);
    this.tableOf.set(origin, table);
    return table;
  }

  private async fill(table: ScratchTable, tuplesRead: number): Promise<number> {
    if (table.size !== undefined) return table.size;
    await this.prepare(table.query);
    table.size = await this.maker.fill(table.name, table.layout, table.query, table.key);
    this.meter.spend(tuplesRead + table.size);
    this.meter.saw(table.size);
    return table.size;
  }

  private tablesIn(sql: string): ScratchTable[] {
    return this.maker.namesIn(sql).flatMap((name) => this.tables.get(name) ?? []);
  }
}

function statementOf({ sql, home }: Question): Statement {
  return { sql, onShards: home !== 0n };
}
