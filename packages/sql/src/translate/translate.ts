import { InputError, type Query, RecentlyUsed } from "#hypergraph";
import { type ColumnsOf, type Purpose, SqlReading } from "../resolve/reading.js";
import { readStatements } from "../resolve/statements.js";
import { parseStatements, tooLarge } from "../syntax/parse.js";
import type { SqlText } from "../syntax/tokens.js";
import { type Block, blocksOf } from "./blocks.js";
import { composedQuery } from "./composed.js";

/** What is known of the tables. */
export interface KnownColumns {
  readonly columnsOf: ColumnsOf;
  readonly foldsNames: boolean;
}

/** A query, and what its translation was told of the tables. */
interface Translation {
  readonly query: Query;
  readonly asked: readonly { readonly table: Parameters<ColumnsOf>; readonly columns: string | undefined }[];
}

// Reading SQL takes longer than running it on small tables, and programs send the same text again and again.
const [MOST_TRANSLATIONS, LONGEST_KEPT] = [128, 20_000];
const translations = new RecentlyUsed<Translation>(MOST_TRANSLATIONS);

/** The one query of a text that can be run. */
export async function translateQuery(source: SqlText, catalog: KnownColumns): Promise<Query> {
  const key = source.text.length > LONGEST_KEPT ? undefined : JSON.stringify([source, catalog.foldsNames]);
  const known = key === undefined ? undefined : translations.get(key);
  if (known && (await stillHolds(known, catalog))) return copyOf(known.query);
  const asked: Translation["asked"][number][] = [];
  const columnsOf: ColumnsOf = async (...table) => {
    const columns = await catalog.columnsOf(...table);
    asked.push({ table, columns: JSON.stringify(columns) });
    return columns;
  };
  const query = await translated(source, { ...catalog, columnsOf });
  if (key !== undefined) translations.set(key, { query: copyOf(query), asked });
  return query;
}

/** As `structuredClone`, which takes longer than some runs do. */
function copyOf<Data>(data: Data): Data {
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map(copyOf) as Data;
  const copy = { ...data };
  for (const key in copy) copy[key] = copyOf(copy[key]);
  return copy;
}

async function stillHolds({ asked }: Translation, { columnsOf }: KnownColumns): Promise<boolean> {
  for (const { table, columns } of asked) if (JSON.stringify(await columnsOf(...table)) !== columns) return false;
  return true;
}

function translated(source: SqlText, catalog: KnownColumns): Promise<Query> {
  return withinStack(source, async () => {
    const { reading, selection } = await read(source, catalog, "run");
    return composedQuery(selection, reading);
  });
}

/** The join blocks of any SELECT statements, and what their widths leave out. */
export function translateBlocks(
  source: SqlText,
  catalog: KnownColumns,
): Promise<{ blocks: Block[]; ignored: string[] }> {
  return withinStack(source, async () => {
    const { reading, selection } = await read(source, catalog, "widths");
    const blocks = blocksOf(reading);
    if (blocks.length === 0) throw new InputError("expected FROM and the tables to read", selection.place);
    return { blocks, ignored: [...reading.ignored] };
  });
}

async function read(source: SqlText, { columnsOf, foldsNames }: KnownColumns, purpose: Purpose) {
  const reading = new SqlReading(purpose, foldsNames);
  const [selection] = await readStatements(await parseStatements(source), reading, columnsOf);
  if (!selection) throw new InputError("expected a SELECT", { file: source.file });
  return { reading, selection };
}

async function withinStack<Result>(source: SqlText, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof RangeError ? tooLarge(source, "is nested too deeply") : error;
  }
}
