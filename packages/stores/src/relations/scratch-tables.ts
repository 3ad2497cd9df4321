import type { Meter } from "#planner";
import type { Cells, Dialect, Statement } from "../session/dialect.js";
import type { Session } from "../session/session.js";
import { queryOf, type Source, type SqlRelation } from "./source.js";

// An engine plans well enough for a smaller table without statistics.
const LEAST_ANALYZED = 1000;

interface Table {
  readonly name: string;
  /** Its columns' types. An emptied table is reused for the same ones. */
  readonly layout: string;
  readonly size: number;
  /** The statement that filled it. */
  readonly origin: string;
  /** It summarizes what it was made from, and is worth keeping as long as that. */
  readonly isSummary: boolean;
}

/**
 * The temporary tables of one run. No table changes while it is in use, so a statement that was sent before is answered
 * from memory, until one of the tables that it names is freed.
 */
export class ScratchTables {
  readonly dialect: Dialect;
  /** Oldest first. */
  private tables: Table[] = [];
  private readonly emptied: Table[] = [];
  private readonly tableOf = new Map<string, Table>();
  private readonly replyTo = new Map<string, Cells>();
  private names = 0;

  constructor(
    readonly session: Session,
    readonly meter: Meter,
  ) {
    this.dialect = session.dialect;
  }

  /** A few figures, from a statement that reads so many tuples. */
  async ask(statement: Statement, tuplesRead: number): Promise<Cells> {
    const key = keyOf(statement);
    const known = this.replyTo.get(key);
    if (known) return known;
    const reply = await this.session.read(statement);
    this.replyTo.set(key, reply);
    this.meter.spend(tuplesRead);
    return reply;
  }

  async count(from: string, parameters?: readonly string[]): Promise<number> {
    return Number((await this.ask({ sql: `SELECT count(*) ${from}`, parameters }, 0))[0]?.[0]);
  }

  /** Writes the source's tuples into a table. */
  async store(
    source: Source,
    tuplesRead: number,
    { parameters, isSummary = false }: { parameters?: readonly string[]; isSummary?: boolean } = {},
  ): Promise<SqlRelation> {
    const statement = { sql: queryOf(source), parameters };
    const origin = keyOf(statement);
    let table = this.tableOf.get(origin);
    if (!table) {
      const layout = JSON.stringify([source.columns.map(({ type }) => type), source.weight]);
      table = { ...(await this.fill(layout, statement)), layout, origin, isSummary };
      this.tables.push(table);
      this.tableOf.set(origin, table);
      this.meter.spend(tuplesRead + table.size);
      this.meter.saw(table.size);
    }
    return { ...source, sql: table.name, size: table.size };
  }

  /** Frees the tables made during `work`, except for those that the sources in `needed` read. */
  async scope<Result>(work: () => Promise<Result>, needed: (result: Result) => readonly Source[]): Promise<Result> {
    const older = new Set(this.tables);
    const result = await work();
    const kept = new Set(needed(result).flatMap(({ sql }) => tablesIn(sql)));
    for (const table of this.tables) {
      const isOfKept = table.isSummary && tablesIn(table.origin).every((name) => kept.has(name));
      if (older.has(table) || isOfKept) kept.add(table.name);
    }
    const freed = this.tables.filter(({ name }) => !kept.has(name));
    this.tables = this.tables.filter(({ name }) => kept.has(name));
    if (freed.length > 0) await this.free(freed, kept);
    return result;
  }

  private async fill(layout: string, { sql, parameters }: Statement): Promise<{ name: string; size: number }> {
    const spare = this.emptied.findIndex((table) => table.layout === layout);
    const [reused] = spare < 0 ? [] : this.emptied.splice(spare, 1);
    const name = reused?.name ?? `${this.dialect.temporary}.jaguar_${++this.names}`;
    const into = reused ? `INSERT INTO ${name}` : `CREATE TEMPORARY TABLE ${name} AS`;
    const size = await this.session.write({ sql: `${into} ${sql}`, parameters });
    // A reused table would otherwise be planned by the statistics of its former rows.
    if (this.dialect.analyze && Math.max(size, reused?.size ?? 0) >= LEAST_ANALYZED) {
      await this.session.write({ sql: this.dialect.analyze(name) });
    }
    return { name, size };
  }

  private async free(freed: readonly Table[], kept: ReadonlySet<string>): Promise<void> {
    for (const { origin } of freed) this.tableOf.delete(origin);
    for (const memory of [this.tableOf, this.replyTo]) {
      for (const key of memory.keys()) if (!tablesIn(key).every((name) => kept.has(name))) memory.delete(key);
    }
    const { empty } = this.dialect;
    await this.session.write({ sql: freed.map(({ name }) => empty?.(name) ?? `DROP TABLE ${name}`).join("; ") });
    if (empty) this.emptied.push(...freed);
  }
}

function keyOf({ sql, parameters = [] }: Statement): string {
  return JSON.stringify([sql, ...parameters]);
}

/** Users' names are quoted, so none of theirs stands in for one of ours. */
function tablesIn(sql: string): string[] {
  return sql.match(/[\w.]+\.jaguar_\d+/g) ?? [];
}
