import { DuckDBInstance } from "@duckdb/node-api";

/** The rows of some SQL, or undefined if they take more than so many milliseconds. */
export type CappedAsk = (sql: string, capMs: number) => Promise<readonly (readonly unknown[])[] | undefined>;

/** The best of some runs, which stop once they have taken a second. There are no rows if it met the cap. */
export async function bestRun(ask: CappedAsk, sql: string, capMs: number, mostRuns = 5) {
  let [ms, spent] = [capMs, 0];
  for (let runs = 1; ; runs++) {
    const start = performance.now();
    const rows = await ask(sql, capMs);
    if (!rows) return { ms };
    const took = performance.now() - start;
    [ms, spent] = [Math.min(ms, took), spent + took];
    if (runs === mostRuns || spent > 1000) return { ms, rows };
  }
}

export async function duckdbAfter(statements: readonly string[]): Promise<CappedAsk> {
  const connection = await (
    await DuckDBInstance.create(":memory:", { memory_limit: "6GB", temp_directory: "" })
  ).connect();
  for (const sql of statements) await connection.run(sql);
  return async (sql, capMs) => {
    const timer = setTimeout(() => connection.interrupt(), capMs);
    try {
      return (await connection.runAndReadAll(sql)).getRows();
    } catch (error) {
      if (!/interrupt|out of memory/i.test(String(error))) throw error;
    } finally {
      clearTimeout(timer);
    }
  };
}

export const quotedText = (text: string) => `'${text.replaceAll("'", "''")}'`;
