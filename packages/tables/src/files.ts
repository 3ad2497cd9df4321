import { type FileHandle, open, readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { Deadline, fileError, LimitError, uniqueNames } from "#hypergraph";
import type { Table } from "#values";
import { type Cores, coresFor, expectBytes } from "./cores/all-cores.js";
import { bytesOfFile } from "./cores/open-file.js";
import { readBytes, readCells } from "./formats.js";
import { partsOf, type TablePart } from "./paths.js";
import { finishTable } from "./reading/finish.js";
import { type Bytes, bytesInMemory, type ReadRequest } from "./reading/options.js";
import { Reading } from "./reading/reading.js";
import { TableUnion } from "./reading/union.js";

const MOST_PIPED_BYTES = 2 ** 31;
const MOST_FILES_WEIGHED = 100;

/** Reads a file, or all the files of a folder or a glob as one table. */
export async function readPath(path: string, given: ReadRequest): Promise<Table> {
  const options = { name: path, ...given };
  const parts = await partsOf(path);
  return parts ? readParts(parts, new Reading(options)) : withFile(path, options, readBytes);
}

/** The names of a table's columns, if the start of its files settles them. */
export async function previewPath(path: string, given: ReadRequest): Promise<string[] | undefined> {
  const whole = new Reading({ name: path, ...given, used: [], isPreview: true });
  const union = new TableUnion(whole);
  for (const part of (await partsOf(path)) ?? [{ path, keys: new Map() }]) {
    // A pipe can be read only once.
    if (!(await stat(part.path).catch(() => undefined))?.isFile()) return undefined;
    const options = { ...whole.options, ...union.expectation(), name: part.path, timeout: whole.deadline.secondsLeft };
    const { table, reading } = await withFile(part.path, options, readCells);
    if (!table.header?.at(-1)) return undefined;
    union.add(table, part.keys, reading);
  }
  return uniqueNames(union.finish().header ?? []);
}

/** Workers take a while to start, so they are called as soon as there is a large text file among these, or in them. */
export async function expectPaths(paths: readonly string[], threads: number | undefined): Promise<void> {
  for (const path of paths) {
    const files = await readdir(path).then(
      (names) => names.map((name) => join(path, name)),
      () => [path],
    );
    const texts = files.filter((file) => /\.(?:csv|tsv|tab|psv|tbl|txt)$/i.test(file)).slice(0, MOST_FILES_WEIGHED);
    const sizes = await Promise.all(
      texts.map((file) =>
        stat(file).then(
          ({ size }) => size,
          () => 0,
        ),
      ),
    );
    expectBytes(Math.max(0, ...sizes), threads);
  }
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
  read: (bytes: Bytes, options: ReadRequest, cores?: Cores) => Promise<Result>,
): Promise<Result> {
  const deadline = new Deadline(options);
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    const status = await handle.stat();
    const file = { descriptor: handle.fd, size: status.size };
    if (status.isFile()) return await read(bytesOfFile(file), options, coresFor(file));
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
