import type { parseQuery } from "#hypergraph";
import type { Algorithm, Database } from "#planner";
import { readColumns } from "./columns.js";
import type { Contender } from "./workload.js";

/** The package as users get it. */
export const built: { parseQuery: typeof parseQuery; Database: typeof Database } = await import(
  new URL("../../../../dist/index.js", import.meta.url).href
);

export function jaguar(algorithm: Algorithm): Contender {
  return async ({ rule, files, list }) => {
    const database = new built.Database();
    for (const [name, file] of Object.entries(files))
      database.add(name, Object.fromEntries(readColumns(file).entries()));
    return async () => {
      const query = built.parseQuery(rule);
      return list
        ? [...(await database.run(query, { algorithm }))]
        : Number((await database.count(query, { algorithm })).count);
    };
  };
}
