import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import pg from "pg";

const QUERY_CANCELED = "57014";

/** A database, reached through its driver alone. */
export interface Direct {
  /** The number of rows, and the first cell. Undefined if that takes more than `seconds`. */
  ask(sql: string, seconds: number): Promise<{ rows: number; first: unknown } | undefined>;
  close(): Promise<void>;
}

/** An engine that makes scratch databases. */
export interface Host {
  readonly name: string;
  /** The URL of a new database, after these statements. */
  create(name: string, statements: readonly string[]): Promise<string>;
  /** Statements that fill a table of two integer columns from a CSV file with a header. */
  load(table: string, file: string): string[];
  open(url: string): Promise<Direct>;
}

export function duckdbHost(scratch: string): Host {
  return {
    name: "DuckDB",
    async create(name, statements) {
      const file = join(scratch, `${name}.duckdb`);
      const instance = await DuckDBInstance.create(file);
      const connection = await instance.connect();
      for (const sql of statements) await connection.run(sql);
      connection.closeSync();
      instance.closeSync();
      return `duckdb:${file}`;
    },
    load: (table, file) => [`COPY ${table} FROM '${file.replaceAll("'", "''")}' (HEADER)`],
    async open(url) {
      const settings = { access_mode: "READ_ONLY", temp_directory: join(scratch, "spill") };
      const instance = await DuckDBInstance.create(url.slice("duckdb:".length), settings);
      const connection = await instance.connect();
      return {
        async ask(sql, seconds) {
          let isCapped = false;
          const timer = setTimeout(() => {
            isCapped = true;
            connection.interrupt();
          }, 1000 * seconds);
          try {
            let [rows, first]: [number, unknown] = [0, undefined];
            for await (const batch of (await connection.stream(sql)).yieldRows()) {
              first ??= batch[0]?.[0];
              rows += batch.length;
            }
            return isCapped ? undefined : { rows, first };
          } catch (error) {
            if (!isCapped) throw error;
          } finally {
            clearTimeout(timer);
          }
        },
        async close() {
          connection.closeSync();
          instance.closeSync();
        },
      };
    },
  };
}

export function postgresHost(server: string): Host {
  const clientOf = async (url: string) => {
    const client = new pg.Client(url);
    await client.connect();
    return client;
  };
  const send = async (url: string, statements: readonly string[]) => {
    const client = await clientOf(url);
    for (const sql of statements) await client.query(sql);
    await client.end();
  };
  return {
    name: "PostgreSQL",
    async create(name, statements) {
      const url = new URL(server);
      url.pathname = `${name}_${process.pid}`;
      await send(server, [`CREATE DATABASE ${url.pathname.slice(1)}`]);
      await send(url.href, [...statements, "VACUUM ANALYZE"]);
      return url.href;
    },
    // The server may not read our files.
    load(table, file) {
      const lines = readFileSync(file, "utf8").trim().split("\n").slice(1);
      const columns = [0, 1].map((at) => `'{${lines.map((line) => line.split(",")[at])}}'::integer[]`);
      return [`INSERT INTO ${table} SELECT * FROM unnest(${columns})`];
    },
    async open(url) {
      const client = await clientOf(url);
      return {
        async ask(sql, seconds) {
          await client.query(`SET statement_timeout = ${Math.ceil(1000 * seconds)}`);
          try {
            const { rows } = await client.query({ text: sql, rowMode: "array" });
            return { rows: rows.length, first: rows[0]?.[0] };
          } catch (error) {
            if (!(error instanceof pg.DatabaseError && error.code === QUERY_CANCELED)) throw error;
          }
        },
        close: () => client.end(),
      };
    },
  };
}
