import { InputError, type Query } from "#hypergraph";
import { type ColumnsOf, type Purpose, Reading } from "../resolve/reading.js";
import { readStatements } from "../resolve/statements.js";
import { parseStatements, tooLarge } from "../syntax/parse.js";
import type { Source } from "../syntax/tokens.js";
import { type Block, blocksOf } from "./blocks.js";
import { queryOf } from "./query.js";

/** What is known of the tables. */
export interface Catalog {
  readonly columnsOf: ColumnsOf;
  readonly foldsNames: boolean;
}

/** The one query of a text that can be run. */
export function translateQuery(source: Source, catalog: Catalog): Promise<Query> {
  return withinStack(source, async () => {
    const { reading, selection } = await read(source, catalog, "run");
    if (selection.body.uses.length === 0) throw new InputError("expected FROM and the tables to read", selection.place);
    return queryOf(selection, reading);
  });
}

/** The join blocks of any SELECT statements, and what their widths leave out. */
export function translateBlocks(source: Source, catalog: Catalog): Promise<{ blocks: Block[]; ignored: string[] }> {
  return withinStack(source, async () => {
    const { reading, selection } = await read(source, catalog, "widths");
    const blocks = blocksOf(reading);
    if (blocks.length === 0) throw new InputError("expected FROM and the tables to read", selection.place);
    return { blocks, ignored: [...reading.ignored] };
  });
}

async function read(source: Source, { columnsOf, foldsNames }: Catalog, purpose: Purpose) {
  const reading = new Reading(purpose, foldsNames);
  const [selection] = await readStatements(await parseStatements(source), reading, columnsOf);
  if (!selection) throw new InputError("expected a SELECT", { file: source.file });
  return { reading, selection };
}

async function withinStack<Result>(source: Source, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof RangeError ? tooLarge(source, "is nested too deeply") : error;
  }
}
