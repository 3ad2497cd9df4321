import { type FileHandle, open, readdir } from "node:fs/promises";
import { join } from "node:path";
import { Deadline, excerpt, fileError, folded, InputError, LimitError, listed } from "#hypergraph";
import type { Table } from "#planner";
import { readBytes } from "./formats.js";
import { type Bytes, bytesInMemory, type ReadRequest } from "./reading/options.js";

const MOST_PIPED_BYTES = 2 ** 31;
const TABLE_EXTENSION =
  /\.(?:csv|tsv|tab|psv|tbl|txt|dat|edges|edgelist|el|mtx|json|jsonl|ndjson|parquet|pq)(?:\.gz)?$|\.gz$/i;

export async function readFile(path: string, options: ReadRequest): Promise<Table> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    const status = await handle.stat();
    const request = { name: path, ...options };
    if (status.isFile()) return await readBytes(bytesOf(handle, status.size), request);
    return await readStream(handle.createReadStream({ autoClose: false }), request);
  } catch (error) {
    throw fileError(error, path);
  } finally {
    await handle?.close();
  }
}

/** A pipe can be read only once, and a wrong guess needs a second reading, so its bytes are held. */
export async function readStream(stream: AsyncIterable<Uint8Array>, options: ReadRequest): Promise<Table> {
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
  return readBytes(bytesInMemory(Buffer.concat(chunks.splice(0))), { ...options, timeout: deadline.secondsLeft });
}

function bytesOf(handle: FileHandle, size: number): Bytes {
  return {
    size,
    async slice(start, end) {
      const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(end, size) - start));
      const { bytesRead } = await handle.read(buffer, 0, buffer.length, start);
      return buffer.subarray(0, bytesRead);
    },
  };
}

/** The file in a folder that has a relation's name, in any letter case. */
export async function findFile(folder: string, relation: string): Promise<string> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error) =>
    Promise.reject(fileError(error, folder)),
  );
  const files = entries
    .filter((entry) => !entry.isDirectory())
    .map((entry) => entry.name)
    .sort();
  const stem = (file: string) => file.replace(TABLE_EXTENSION, "");
  const matches = files.filter((file) => folded(stem(file)) === folded(relation));
  const exact = matches.filter((file) => stem(file) === relation);
  const [file, other] = exact.length > 0 ? exact : matches;
  const mend = `--table ${excerpt(relation)}=FILE`;
  if (other)
    throw new InputError(`both ${file} and ${other} in ${folder} could be ${excerpt(relation)}; choose with ${mend}`);
  if (file) return join(folder, file);
  const tables = files.filter((name) => stem(name) !== name).map(stem);
  const has = tables.length > 0 ? `which has ${listed(tables)}` : "which has no table files";
  throw new InputError(
    `there is no table ${excerpt(relation)} in ${folder}, ${has}; add ${excerpt(relation)}.csv, or give ${mend}`,
  );
}
