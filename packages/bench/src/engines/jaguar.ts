import type { parseQuery } from "#hypergraph";
import type { Database } from "#memory";
import type { Algorithm } from "#planner";
import type { readQuery } from "#sql";
import { readColumns } from "./columns.js";
import type { Contender } from "./workload.js";

export const entry = (name: string) => import(new URL(`../../../../dist/${name}.js`, import.meta.url).href);

/** The package as users get it. */
export const built: { parseQuery: typeof parseQuery; Database: typeof Database } = await entry("index");

export function jaguar(algorithm: Algorithm): Contender {
  return async ({ rule, files, list, keys }) => {
    const database = new built.Database({ keepIndexes: keys !== undefined });
    for (const [name, file] of Object.entries(files)) {
      database.add(name, Object.fromEntries(readColumns(file).map((column, at) => [`c${at}`, column])));
    }
    const isSql = rule.startsWith("SELECT");
    const io: { readQuery: typeof readQuery } | undefined = isSql ? await entry("io") : undefined;
    const columnsOf = (table: string) => database.columnsOf(table);
    const read = async () => io?.readQuery(rule, { columnsOf }) ?? built.parseQuery(rule);
    // This also loads the parser of SQL, as DuckDB's is loaded by now.
    const prepared = isSql ? await read() : undefined;

    return async (threads) => {
      const options = { algorithm, threads };
      if (keys && prepared) {
        const rows = [];
        for (const key of keys) rows.push(...(await database.run(prepared, { ...options, parameters: [key] })));
        return rows;
      }
      if (!list && !isSql) return Number((await database.count(await read(), options)).count);
      const rows = [...(await database.run(await read(), options))];
      return list ? rows : Number(rows[0]?.[0]);
    };
  };
}
