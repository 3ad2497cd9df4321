import type { Sender, Statement, TableLayout, TableMaker } from "./driver.js";

// An engine plans well enough for a smaller table without statistics.
const LEAST_ANALYZED = 1000;

export interface Upkeep {
  /** The schema of temporary tables. */
  readonly schema: string;
  /** Gathers statistics on a new table, if the engine does not do so itself. */
  analyze?(table: string): string;
  /** Empties a table for reuse. Without this, tables are dropped. */
  empty?(table: string): string;
}

/** Scratch tables that an engine removes by itself when the session ends. */
export class TemporaryTables implements TableMaker {
  readonly shards = 1;
  private readonly made = new Map<string, { readonly types: string; readonly size: number }>();
  private readonly emptied: string[] = [];
  private names = 0;

  constructor(
    private readonly sender: Sender,
    private readonly upkeep: Upkeep,
  ) {}

  nameFor(layout: TableLayout): string {
    const spare = this.emptied.findIndex((name) => this.made.get(name)?.types === typesOf(layout));
    const [reused] = spare < 0 ? [] : this.emptied.splice(spare, 1);
    return reused ?? `${this.upkeep.schema}.jaguar_${++this.names}`;
  }

  async fill(name: string, layout: TableLayout, { sql }: Statement): Promise<number> {
    const { analyze } = this.upkeep;
    const former = this.made.get(name);
    const into = former ? `INSERT INTO ${name}` : `CREATE TEMPORARY TABLE ${name} AS`;
    const size = await this.sender.write({ sql: `${into} ${sql}` });
    this.made.set(name, { types: typesOf(layout), size });
    // A reused table would otherwise be planned by the statistics of its former rows.
    if (analyze && Math.max(size, former?.size ?? 0) >= LEAST_ANALYZED) await this.sender.write({ sql: analyze(name) });
    return size;
  }

  wholeOf(name: string): string {
    return name;
  }

  async free(names: readonly string[]): Promise<void> {
    const { empty } = this.upkeep;
    await this.sender.write({ sql: names.map((name) => empty?.(name) ?? `DROP TABLE ${name}`).join("; ") });
    if (empty) this.emptied.push(...names);
  }

  /** Users' names are quoted, so none of theirs stands in for one of ours. */
  namesIn(sql: string): string[] {
    return sql.match(/\b(?:pg_temp|temp\.main)\.jaguar_\d+/g) ?? [];
  }
}

const typesOf = (layout: TableLayout) =>
  JSON.stringify(layout.map(({ name, type, collation }) => [name, type, collation]));
