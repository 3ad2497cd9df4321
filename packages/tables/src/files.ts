import { type FileHandle, open } from "node:fs/promises";
import { Deadline, fileError, LimitError } from "#hypergraph";
import type { Table } from "#values";
import { readOnAllCores } from "./cores/all-cores.js";
import { bytesOfFile } from "./cores/chunk-reader.js";
import { readBytes, readCells, type Shortcut } from "./formats.js";
import { partsOf, type TablePart } from "./paths.js";
import { finishTable } from "./reading/finish.js";
import { type Bytes, bytesInMemory, type ReadRequest } from "./reading/options.js";
import { Reading } from "./reading/reading.js";
import { TableUnion } from "./reading/union.js";

const MOST_PIPED_BYTES = 2 ** 31;

/** Reads a file, or all the files of a folder or a glob as one table. */
export async function readPath(path: string, given: ReadRequest): Promise<Table> {
  const options = { name: path, ...given };
  const parts = await partsOf(path);
  return parts ? readParts(parts, new Reading(options)) : withFile(path, options, readBytes);
}

export async function readStream(stream: AsyncIterable<Uint8Array>, options: ReadRequest): Promise<Table> {
  const deadline = new Deadline(options);
  return readBytes(await bytesOfPipe(stream, options), { ...options, timeout: deadline.secondsLeft });
}

/** Types are found from the cells of all the files together. */
async function readParts(parts: readonly TablePart[], whole: Reading): Promise<Table> {
  const union = new TableUnion(whole);
  const told = new Set<string>();
  for (const [done, { path, keys }] of parts.entries()) {
    const options: ReadRequest = {
      ...whole.options,
      ...union.expectation(),
      name: path,
      timeout: whole.deadline.secondsLeft,
      onProgress: (fraction) => whole.options.onProgress?.((done + fraction) / parts.length),
    };
    const { table, reading } = await withFile(path, options, readCells);
    union.add(table, keys, reading);
    // What was guessed of one file is not told again of the next.
    for (const note of reading.notes) {
      const kind = note.replace(/"[^"]*"|\d+/g, "");
      if (told.has(kind)) reading.notes.delete(note);
      told.add(kind);
    }
    reading.report();
  }
  const table = await finishTable(union.finish(), whole);
  whole.report();
  return table;
}

async function withFile<Result>(
  path: string,
  options: ReadRequest,
  read: (bytes: Bytes, options: ReadRequest, shortcut?: Shortcut) => Promise<Result>,
): Promise<Result> {
  const deadline = new Deadline(options);
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    const status = await handle.stat();
    const file = { descriptor: handle.fd, size: status.size };
    if (status.isFile()) return await read(bytesOfFile(file), options, (...guess) => readOnAllCores(file, ...guess));
    const bytes = await bytesOfPipe(handle.createReadStream({ autoClose: false }), options);
    return await read(bytes, { ...options, timeout: deadline.secondsLeft });
  } catch (error) {
    throw fileError(error, path);
  } finally {
    await handle?.close();
  }
}

/** A pipe can be read only once, and a wrong guess needs a second reading, so its bytes are held. */
async function bytesOfPipe(stream: AsyncIterable<Uint8Array>, options: ReadRequest): Promise<Bytes> {
  const { name = "the table", memory = Number.POSITIVE_INFINITY } = options;
  const deadline = new Deadline(options);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    deadline.check();
    chunks.push(chunk);
    size += chunk.length;
    if (2 * size > memory) throw new LimitError("memory", `stopped at the memory limit, ${size} bytes into ${name}`);
    if (size > MOST_PIPED_BYTES) throw new LimitError("size", `${name} is a pipe of more than 2 GiB; give a file`);
  }
  return bytesInMemory(Buffer.concat(chunks.splice(0)));
}
