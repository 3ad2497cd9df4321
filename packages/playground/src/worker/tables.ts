import { numberText, widthText } from "#drawing";
import { allAtomsOf, folded, InputError, JaguarError, type Query } from "#hypergraph";
import { generate } from "#solver";
import { declaredTable, parseSchema } from "#sql";
import { parseTable, type ReadRequest } from "#tables";
import { Table } from "#values";
import type { PageJob } from "./job.js";

/** A table as the page keeps it between runs. */
export interface LoadedTable {
  readonly name: string;
  readonly rowCount: number;
  readonly width: number;
  readonly columnNames?: readonly string[];
  readonly undirected?: boolean;
  readonly hasHeader?: boolean;
  /** A file is read again for each run, since the types of its columns would not survive the way to the page. */
  readonly source:
    | { readonly file: File; readonly reading: ReadRequest }
    | { readonly columns: readonly ArrayLike<unknown>[] };
}

export async function contentsOf({ source, columnNames }: LoadedTable, signal: AbortSignal): Promise<Table> {
  if ("columns" in source) return new Table(source.columns, columnNames);
  return parseTable(await contentOf(source.file), { ...source.reading, signal });
}

interface NamedFile {
  readonly name: string;
  readonly file: File;
  readonly header?: boolean;
}

interface FilesRequest {
  readonly kind: "files";
  readonly files: readonly NamedFile[];
  readonly schema: string;
  readonly query?: Query;
}

export type TableRequest =
  FilesRequest | { readonly kind: "worst case" | "star"; readonly query: Query; readonly size: number };

export interface MadeTables {
  readonly tables: readonly LoadedTable[];
  readonly notes: readonly string[];
  /** Why some files gave no table. */
  readonly problems?: readonly string[];
}

const MOST_FILE_BYTES = 2 ** 28;
const MOST_TABLE_BYTES = 2 ** 30;
const SEARCH_SECONDS = 10;

export const makeTables: PageJob<TableRequest, MadeTables> = async (request, { signal, tell }) => {
  if (request.kind === "files") tell(await read(request, signal));
  else if (request.kind === "star") tell(star(request.query, request.size));
  else tell(await worstCase(request.query, request.size, signal));
};

/** A file that cannot be read does not cost the others that came with it. */
async function read({ files, ...request }: FilesRequest, signal: AbortSignal): Promise<MadeTables> {
  const schema = request.schema.trim() === "" ? undefined : parseSchema(request.schema, { file: "schema" });
  const [tables, notes, problems]: [LoadedTable[], string[], string[]] = [[], [], []];
  for (const { name, file, header } of files) {
    const atom = request.query && allAtomsOf(request.query).find(({ relation }) => folded(relation) === folded(name));
    const reading: ReadRequest = {
      name: file.name,
      header,
      schema: declaredTable(schema, name),
      ...(atom?.columns ? { wanted: atom.columns } : { arity: atom?.terms.length }),
      usualEmptyRows: request.query?.select && !request.query.select.overAssignments ? "keep" : "skip",
      memory: MOST_TABLE_BYTES,
    };
    try {
      const { columns, names, rowCount } = await parseTable(await contentOf(file), {
        ...reading,
        signal,
        onNote: (note) => notes.push(note),
      });
      const hasHeader = header ?? names !== undefined;
      tables.push({ name, rowCount, width: columns.length, columnNames: names, hasHeader, source: { file, reading } });
    } catch (error) {
      if (signal.aborted || !(error instanceof JaguarError)) throw error;
      problems.push(error.message);
    }
  }
  return { tables, notes, problems };
}

async function contentOf(file: File): Promise<ArrayBuffer> {
  const refuse = (cause: string) => Promise.reject(new InputError(cause, { file: file.name }));
  if (file.size > MOST_FILE_BYTES) return refuse("the page takes files up to 256 MiB; use jaguar run for this one");
  return file.arrayBuffer().catch(() => refuse("it cannot be read; if it is a folder, drop the files in it"));
}

async function worstCase(query: Query, size: number, signal: AbortSignal): Promise<MadeTables> {
  const { relations, forced, subw } = await generate(query, { size, signal, timeout: SEARCH_SECONDS });
  const note = `On this data every decomposition has a bag of the order of ${numberText(size)} to the power`;
  return {
    tables: relations.map(({ name, columns, columnNames }) => generated(name, columns, columnNames)),
    notes: [`${note} ${numberText(forced)}. The query's subw is ${widthText(subw)}.`],
  };
}

/** The database of the paper's warm-up: every relation is [n/2] × {1} ∪ {1} × [n/2]. */
function star(query: Query, size: number): MadeTables {
  const spokes = Array.from({ length: Math.floor(size / 2) }, (_, spoke) => spoke + 1);
  const hub = spokes.map(() => 1);
  const columns = [spokes.concat(hub.slice(1)), hub.concat(spokes.slice(1))];
  const tables = [...new Set(allAtomsOf(query).map(({ relation }) => relation))].map((name) =>
    generated(name, columns),
  );
  return { tables, notes: ["Each relation links the value 1 with every value, both ways."] };
}

function generated(name: string, columns: readonly ArrayLike<unknown>[], columnNames?: readonly string[]): LoadedTable {
  return { name, rowCount: columns[0]?.length ?? 0, width: columns.length, columnNames, source: { columns } };
}
