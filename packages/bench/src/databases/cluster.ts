// ClickHouse, reached over plain HTTP: loading a cluster, its best plain SQL, and its own figures of a run.
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const servers = process.env.JAGUAR_CLICKHOUSE?.split(" ") ?? [];

const TABLES = ["R1", "R2", "R3", "R4"];
// Smaller blocks measured slower. One of these grows to three million rows at a hub.
const ROWS_PER_BLOCK = 256;
const NATIVE_INTERFACE = 1;

async function ask(server: string, sql: string, settings = "", body?: Uint8Array): Promise<number[][]> {
  const { host, username, password } = new URL(server);
  const response = await fetch(`http://${host}/?query=${encodeURIComponent(sql)}${settings && `&${settings}`}`, {
    method: "POST",
    body: body && new Blob([new Uint8Array(body)]),
    headers: { connection: "close", authorization: `Basic ${btoa(`${username}:${password}`)}` },
  });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text
    .split("\n")
    .slice(0, -1)
    .map((line) => line.split("\t").map(Number));
}

let databases = 0;

/** The hard cycle's four tables, with their rows sent to the shards at random. */
export class ShardedCycle {
  private readonly database = `bench_${process.pid}_${++databases}`;
  private readonly shards: readonly string[];

  constructor(shards: number) {
    this.shards = servers.slice(0, shards);
  }

  get url(): string {
    const ports = this.shards.map((server) => new URL(server).port);
    const entry = Object.assign(new URL(this.shards[0] ?? ""), { pathname: this.database });
    return `${entry}?cluster=shards${ports.length}&ports=${ports}`;
  }

  /** What runs through this one shows in `figuresOf`. */
  get loggedUrl(): string {
    return `${this.url}&log_queries=1`;
  }

  async load(folder: string): Promise<this> {
    const { database, shards } = this;
    await this.onEach(`CREATE DATABASE ${database}`);
    for (const table of TABLES) {
      const [whole, part] = [`${database}.${table}`, `${database}.${table}_part`];
      await this.onEach(`CREATE TABLE ${part} (src Int32, dst Int32) ENGINE = MergeTree ORDER BY tuple()`);
      await this.onEach(
        `CREATE TABLE ${whole} AS ${part} ENGINE = Distributed(shards${shards.length}, ${database}, ${table}_part, rand())`,
      );
      const rows = readFileSync(join(folder, `${table}.csv`));
      await ask(shards[0] ?? "", `INSERT INTO ${whole} FORMAT CSVWithNames`, "insert_distributed_sync=1", rows);
    }
    return this;
  }

  /**
   * The number of answers, or undefined after `seconds`. Each shard streams its part of R1 through whole copies of the
   * others, so nothing large is stored or moved. Blocks are small, since a join holds all the partners of one in memory.
   */
  async plain(seconds: number): Promise<number | undefined> {
    const from = (table: string, first: string, second: string) =>
      `(SELECT src AS ${first}, dst AS ${second} FROM ${this.database}.${table})`;
    const paths = `(SELECT a, b, c FROM ${from("R1_part", "a", "b")} AS r ALL INNER JOIN ${from("R2", "b", "c")} AS s USING b)`;
    const sql = `SELECT a, b, c, d FROM ${paths} AS p ALL INNER JOIN ${from("R3", "c", "d")} AS t USING c WHERE (d, a) IN ${from("R4", "x", "y")}`;
    const settings = `max_block_size=${ROWS_PER_BLOCK}&max_threads=1&max_memory_usage=1000000000&wait_end_of_query=1&max_execution_time=${Math.ceil(seconds)}`;
    const replies = await Promise.allSettled(this.shards.map((server) => ask(server, sql, settings)));
    const failures = replies.flatMap((reply) => (reply.status === "rejected" ? String(reply.reason) : []));
    const fault = failures.find((failure) => !/Timeout exceeded/.test(failure));
    if (fault) throw new Error(fault);
    return failures.length > 0
      ? undefined
      : replies.flatMap((reply) => (reply.status === "fulfilled" ? reply.value : [])).length;
  }

  /** By the servers' own logs and counters: the rows that crossed between them, and those that each wrote to its tables. */
  async figuresOf<Result>(work: () => Promise<Result>) {
    const before = await this.totals();
    const result = await work();
    const after = await this.totals();
    const grown = (at: number) => after.map((totals, shard) => (totals[at] ?? 0) - (before[shard]?.[at] ?? 0));
    return { result, moved: grown(0).reduce((sum, part) => sum + part), written: grown(1) };
  }

  private async totals(): Promise<number[][]> {
    await this.onEach("SELECT 1", "log_queries=1");
    await this.onEach("SYSTEM FLUSH LOGS");
    const log = "FROM system.query_log WHERE toUInt8(type) = 2";
    const moved = `SELECT sum(if(query LIKE 'INSERT%', written_rows, result_rows)) ${log} AND interface = ${NATIVE_INTERFACE}`;
    const written = "SELECT sum(value) FROM system.events WHERE event = 'MergeTreeDataWriterRows'";
    return (await this.onEach(`SELECT (${moved}), (${written})`)).map(([row = []]) => row);
  }

  private onEach(sql: string, settings = ""): Promise<number[][][]> {
    return Promise.all(this.shards.map((server) => ask(server, sql, settings)));
  }
}
