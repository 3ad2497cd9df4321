import { Deadline, folded, InputError, listed, type Query } from "#hypergraph";
import type { RunOptions } from "#planner";
import { readQuery, type Schema } from "#sql";
import { findTable } from "#tables";
import { tell } from "../process/terminal.js";
import type { DataFlags } from "./data-flags.js";
import { openEngine } from "./open-engine.js";
import { readQueryArgument, readSchema } from "./read-text.js";
import { tablesInFormatFlags } from "./text-formats.js";

/** The queries, and an engine that holds their tables. The caller closes it. */
export async function openInputs(queryArguments: readonly string[], flags: DataFlags, limits: RunOptions) {
  const readersOfStdin = [
    ...queryArguments.filter((text) => text === "-"),
    ...(flags.table ?? []).filter((text) => text.endsWith("=-")),
  ];
  if (readersOfStdin.length > 1)
    throw new InputError("standard input (-) can be read only once; put the rest in files");
  const deadline = new Deadline(limits);
  const onNote = flags.quiet ? () => {} : tell;
  const declared = flags.schema === undefined ? undefined : await readSchema(flags.schema, onNote);
  const schema = declared && withoutKeysOf(flags.undirected ?? [], declared);

  const opened = await openEngine(flags, schema, limits);
  try {
    const inputs = [];
    for (const argument of queryArguments) {
      const { text, file } = await readQueryArgument(argument, onNote, deadline);
      const query = await readQuery(text, { file, schema, columnsOf: (table) => opened?.columnsOf(table) });
      inputs.push({ label: file ?? text, query });
    }
    const queries = inputs.map(({ query }) => query);
    await checkNamesInFlags(flags, queries, schema);
    for (const query of queries) await opened?.load(query);
    return { inputs, opened };
  } catch (error) {
    await opened?.close();
    throw error;
  }
}

/** A key of a table is no key once its rows are also held reversed. */
function withoutKeysOf(undirected: readonly string[], schema: Schema): Schema {
  const names = new Set(undirected.map(folded));
  return { tables: schema.tables.map((table) => (names.has(folded(table.name)) ? { ...table, keys: [] } : table)) };
}

/** A misspelt name would change the answers in silence. A table that these queries do not use may well be named. */
async function checkNamesInFlags(
  flags: DataFlags,
  queries: readonly Query[],
  schema: Schema | undefined,
): Promise<void> {
  const used = [...new Set(queries.flatMap(({ atoms }) => atoms.map((atom) => atom.relation)))];
  const given = [
    ...(flags.table ?? []).map((text) => text.split("=")[0] ?? ""),
    ...(schema?.tables ?? []).map(({ name }) => name),
  ];
  const known = new Set([...used, ...given].map(folded));
  for (const name of [...(flags.undirected ?? []), ...tablesInFormatFlags(flags)]) {
    if (known.has(folded(name)) || (flags.data !== undefined && (await findTable(flags.data, name).catch(() => false))))
      continue;
    throw new InputError(`a flag names the table ${name}, but there is none; the query uses ${listed(used)}`);
  }
}
