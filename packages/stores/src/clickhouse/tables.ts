import { declared, clickhouseLiteral as literal, clickhouseQuoted as quoted, textKeyOf } from "#dialects";
import type { Sender, Statement, TableLayout, TableMaker } from "../session/driver.js";
import { DatabaseError } from "../session/errors.js";
import type { Cluster } from "./cluster.js";

/**
 * Scratch tables with a part on each shard. Beside one there may be a Distributed table, whose name ends in _all. The
 * engine sends what is written to that to the right shards, and reads it from all of them.
 */
export class ShardedTables implements TableMaker {
  readonly shards: number;
  /** The tables that may exist, since a statement to create them was sent. */
  readonly created = new Set<string>();
  private readonly prefix: string;
  private readonly pattern: RegExp;
  private names = 0;

  constructor(
    private readonly sender: Sender,
    private readonly cluster: Cluster,
    run: string,
    /** Takes the lease, before the first table. */
    private readonly begin: () => Promise<void>,
  ) {
    this.shards = cluster.shards.length;
    this.prefix = `${quoted(cluster.scratch)}.`;
    this.pattern = new RegExp(`${run}_\\d+`, "g");
    this.nameFor = () => `${this.prefix}${run}_${++this.names}`;
  }

  readonly nameFor: () => string;

  async fill(name: string, layout: TableLayout, query: Statement, key?: readonly string[]): Promise<number> {
    await this.begin();
    const columns = layout.map((column) => `${column.name} ${declared(column)}`).join(", ") || "present UInt8";
    // Unlike a table in memory, this one may be larger than that, and is not found empty after a server's restart.
    await this.create(name, `(${columns}) ENGINE = MergeTree ORDER BY tuple()`);
    if (key)
      await this.distribute(
        name,
        key.flatMap((part) => layout.filter((column) => column.name === part)),
      );
    await this.sender.write({ ...query, sql: `INSERT INTO ${key ? this.wholeOf(name) : name} ${query.sql}` });
    const parts = await this.sender.read({ sql: `SELECT count(*) FROM ${name}`, onShards: true });
    if (parts.length !== this.shards)
      throw new DatabaseError("the run is incomplete: a reply of ClickHouse was cut short");
    return parts.reduce((sum, [part]) => sum + Number(part), 0);
  }

  wholeOf(name: string): string {
    return `${name}_all`;
  }

  async expose(sql: string): Promise<void> {
    for (const name of this.namesIn(sql)) {
      if (sql.includes(this.wholeOf(name)) && !this.created.has(this.wholeOf(name))) await this.distribute(name);
    }
  }

  async free(names: readonly string[]): Promise<void> {
    for (const name of names.flatMap((name) => [this.wholeOf(name), name]).filter((name) => this.created.has(name))) {
      await this.sender.write({ sql: `DROP TABLE ${name}`, onShards: true });
      this.created.delete(name);
    }
  }

  namesIn(sql: string): string[] {
    return (sql.match(this.pattern) ?? []).map((name) => this.prefix + name);
  }

  private distribute(name: string, key?: TableLayout): Promise<void> {
    const place = [this.cluster.name ?? "", this.cluster.scratch, name.slice(this.prefix.length)].map(literal);
    const hash = key ? [`cityHash64(${key.map(hashable).join(", ")})`] : [];
    return this.create(this.wholeOf(name), `AS ${name} ENGINE = Distributed(${[...place, ...hash].join(", ")})`);
  }

  private async create(name: string, definition: string): Promise<void> {
    this.created.add(name);
    await this.sender.write({ sql: `CREATE TABLE ${name} ${definition}`, onShards: true });
  }
}

/** Not every type can be hashed, but each has a text. Whether the column admits nulls must make no difference. */
function hashable({ name, type }: TableLayout[number]): string {
  return /^U?Int(?:8|16|32|64)$/.test(type) ? `toInt64(ifNull(${name}, 0))` : textKeyOf(name, { type });
}
