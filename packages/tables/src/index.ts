// Reads table files. formats.ts tells a file's format, `text` decodes its bytes, and `delimited`, `graphs`, `json` or
// `parquet` finds its cells, which `reading` gathers into columns and has `values` type. files.ts opens the files of a
// folder or a glob, and `cores` shares a large one among threads. Read formats.ts first.
// The readers load on demand: most commands read no table, and a browser has no files.
import type { Table } from "#values";
import { bytesInMemory, type ReadRequest } from "./reading/options.js";

export type { ReadOptions, ReadRequest, TextFormat } from "./reading/options.js";

/** Reads a table from the content of a file: delimited text, a graph, Matrix Market, JSON or Parquet, gzipped or not. */
export async function parseTable(
  content: Uint8Array | ArrayBuffer | string,
  options: ReadRequest = {},
): Promise<Table> {
  const { readBytes } = await import("./formats.js");
  if (typeof content !== "string")
    return readBytes(bytesInMemory(content instanceof Uint8Array ? content : new Uint8Array(content)), options);
  return readBytes(bytesInMemory(new TextEncoder().encode(content)), { ...options, encoding: "utf-8" });
}

/** Reads a table from a file, a folder or a glob, a piece at a time. */
export async function readTable(path: string, options: ReadRequest = {}): Promise<Table> {
  return (await import("./files.js")).readPath(path, options);
}

/** The names that `readTable` will give the columns, if they are known without reading all rows. */
export async function previewNames(path: string, options: ReadRequest): Promise<string[] | undefined> {
  return (await import("./files.js")).previewPath(path, options);
}

/** Gets ready to read some of these files, or of the files in these folders. */
export async function expectTables(paths: readonly string[], threads?: number): Promise<void> {
  return (await import("./files.js")).expectPaths(paths, threads);
}

/** Reads a table from a pipe. */
export async function readPipedTable(stream: AsyncIterable<Uint8Array>, options: ReadRequest): Promise<Table> {
  return (await import("./files.js")).readStream(stream, options);
}

/** The file in a folder that has a relation's name, in any letter case. */
export async function findTable(folder: string, relation: string): Promise<string> {
  return (await import("./paths.js")).findFile(folder, relation);
}

export { TABLE_TASKS } from "./cores/tasks.js";
export { decodeText } from "./text/encoding.js";
