// Loads one file with one engine, and prints what that took.
import { Database } from "#memory";
import { readTable } from "#tables";

/** The number of rows, and for each column the sum of its cells' last six digits. */
export type Checksum = number[];

export interface LoadMeasurement {
  readonly ms: number;
  readonly megabytes: number;
  readonly checksum?: Checksum;
}

/** It is timed, and what it returns is not. */
type Loader = (file: string) => Promise<() => Promise<Checksum>>;

function jaguar(threads?: number): Loader {
  return async (file) => {
    const table = await readTable(file, { threads });
    new Database().add("E", table);
    return async () => [table.rowCount, ...table.columns.map(sumOfLastDigits)];
  };
}

function sumOfLastDigits(cells: ArrayLike<unknown>): number {
  let sum = 0;
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    sum += Number(typeof cell === "string" ? cell.slice(1) : cell) % 1e6;
  }
  return sum;
}

async function duckdb(): Promise<Loader> {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const connection = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
  return async (file) => {
    await connection.run("CREATE TABLE E AS FROM read_csv($1)", [file]);
    const sums = ["src", "dst"].map((name) => `sum(ltrim(${name}::text, 'v')::bigint % 1000000)`);
    return async () => (await connection.runAndReadAll(`SELECT count(*), ${sums} FROM E`)).getRows().flat().map(Number);
  };
}

const [loader, file = "", check] = process.argv.slice(2);
const load = loader === "duckdb" ? await duckdb() : jaguar(loader === "one thread" ? 1 : undefined);
const [start, bytesBefore] = [performance.now(), process.memoryUsage.rss()];
const checksum = await load(file);
const ms = performance.now() - start;
const megabytes = (process.resourceUsage().maxRSS * 1024 - bytesBefore) / 1e6;
console.log(
  JSON.stringify({ ms, megabytes, checksum: check ? await checksum() : undefined } satisfies LoadMeasurement),
);
