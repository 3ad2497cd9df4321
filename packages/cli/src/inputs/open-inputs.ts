import { allAtomsOf, Deadline, folded, InputError, JaguarError, LimitError, listed, type Query } from "#hypergraph";
import type { RunOptions } from "#planner";
import { type Blocks, type QueryOptions, readBlocks, readQuery, type Schema } from "#sql";
import { findTable } from "#tables";
import { tell } from "../process/terminal.js";
import type { DataFlags } from "./data-flags.js";
import { type OpenEngine, openEngine } from "./open-engine.js";
import { type ParameterFlags, Parameters } from "./parameters.js";
import { readQueryArgument, readSchema } from "./read-text.js";
import { tablesInFormatFlags } from "./text-formats.js";

/** Opens the engine that the flags ask for, for as long as some work with the queries takes. */
export async function withOpenInputs<Result>(
  queryArguments: readonly string[],
  flags: DataFlags & ParameterFlags,
  limits: RunOptions,
  work: (open: OpenInputs) => Promise<Result>,
): Promise<Result> {
  const readersOfStdin = [
    ...queryArguments.filter((text) => text === "-"),
    ...(flags.table ?? []).filter((text) => text.endsWith("=-")),
  ];
  if (readersOfStdin.length > 1)
    throw new InputError("standard input (-) can be read only once; put the rest in files");
  const [deadline, parameters] = [new Deadline(limits), new Parameters(flags)];
  const declared = flags.schema === undefined ? undefined : await readSchema(flags.schema, notesOf(flags));
  const schema = declared && withoutKeysOf(flags.undirected ?? [], declared);
  const opened = await openEngine(flags, schema, limits);
  try {
    return await work(new OpenInputs(queryArguments, flags, parameters, schema, opened, deadline));
  } finally {
    await opened?.close();
  }
}

const notesOf = ({ quiet }: DataFlags) => (quiet ? () => {} : tell);

/** Reads the queries in one of two ways, and has the engine hold their tables. */
class OpenInputs {
  constructor(
    private readonly queryArguments: readonly string[],
    private readonly flags: DataFlags,
    private readonly parameters: Parameters,
    private readonly schema: Schema | undefined,
    private readonly opened: OpenEngine | undefined,
    private readonly deadline: Deadline,
  ) {}

  get engine() {
    return this.opened?.engine;
  }

  get msReading(): number {
    return this.opened?.msReading ?? 0;
  }

  async queries() {
    const inputs = [];
    for (const argument of this.queryArguments) inputs.push(await this.read(argument, readQuery));
    const queries = inputs.map(({ found }) => found);
    this.parameters.checkUsedBy(queries);
    await checkNamesInFlags(this.flags, queries, this.schema);
    for (const query of queries) await this.load(query);
    return inputs.map(({ label, text, found }) => {
      const setting = { schema: this.schema, parameters: this.parameters.usedBy(found) };
      return { label, text, setting, query: this.parameters.fill(found) };
    });
  }

  async blocks() {
    const read = [];
    for (const argument of this.queryArguments)
      read.push(await this.orError(argument, () => this.read(argument, readBlocks)));
    const good = read.flatMap((input) => ("found" in input ? [input.found] : []));
    // What could not be read, or is left out, may be what a flag names.
    if (good.length === read.length) {
      const queries = good.flatMap(({ blocks }) => blocks.map(({ query }) => query));
      if (good.every(({ ignored }) => ignored.length === 0)) this.parameters.checkUsedBy(queries);
      await checkNamesInFlags(this.flags, queries, this.schema);
    }
    const inputs = [];
    for (const input of read) {
      inputs.push(
        "found" in input ? await this.orError(input.label, () => this.prepare(input.label, input.found)) : input,
      );
    }
    return inputs;
  }

  private async prepare(label: string, { blocks, ignored }: Blocks) {
    for (const { query, readsResults } of blocks) if (!readsResults) await this.load(query);
    return { label, ignored, blocks: blocks.map((block) => ({ ...block, query: this.parameters.fill(block.query) })) };
  }

  private async orError<Result>(label: string, work: () => Promise<Result>) {
    try {
      return await work();
    } catch (error) {
      const isAborted = error instanceof LimitError && error.limit === "aborted";
      if (this.queryArguments.length === 1 || !(error instanceof JaguarError) || isAborted) throw error;
      return { label, error };
    }
  }

  private async read<Found>(argument: string, reader: (text: string, options: QueryOptions) => Promise<Found>) {
    const { flags, schema, opened } = this;
    const { text, file } = await readQueryArgument(argument, notesOf(flags), this.deadline);
    const resume = /\bselect\b/i.test(text) ? (await import("./parser-tiering.js")).postponeOptimising() : () => {};
    const columnsOf = (table: string, qualifier?: string) => {
      resume();
      return opened?.columnsOf(table, qualifier);
    };
    const foldsNames = /^postgres|^\s*\w+\s*=/i.test(flags.db ?? "");
    return {
      label: file ?? text,
      text,
      found: await reader(text, { file, schema, columnsOf, foldsNames }).finally(resume),
    };
  }

  private async load(query: Query): Promise<void> {
    await this.opened?.load({ ...query, atoms: allAtomsOf(query) });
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
  const used = [...new Set(queries.flatMap(allAtomsOf).map((atom) => atom.relation))];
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
