import { createReadStream, existsSync } from "node:fs";
import { type Deadline, fileError, InputError, LimitError, MOST_QUERY_CHARACTERS } from "#hypergraph";
import { MOST_SCHEMA_CHARACTERS, parseSchema, type Schema } from "#sql";
import { decodeText } from "#tables";
import { watch } from "../process/watch.js";

type OnNote = (note: string) => void;

const BYTES_PER_CHARACTER = 4;

/** Standard input, which fails at the deadline even if nothing comes. */
export function standardInput(deadline: Deadline): AsyncIterable<Buffer> {
  const timer = watch(deadline, (error) => process.stdin.destroy(error)).unref();
  for (const event of ["end", "close"]) process.stdin.once(event, () => clearInterval(timer));
  return process.stdin;
}

/** A QUERY argument: a file, `-` for standard input, or the text itself. */
export async function readQueryArgument(
  argument: string,
  onNote: OnNote,
  deadline: Deadline,
): Promise<{ text: string; file?: string }> {
  if (argument === "-")
    return { text: await readText(standardInput(deadline), "stdin", MOST_QUERY_CHARACTERS, onNote), file: "stdin" };
  if (existsSync(argument)) {
    return {
      text: await readText(createReadStream(argument), argument, MOST_QUERY_CHARACTERS, onNote),
      file: argument,
    };
  }
  if (/^[^(\s]+$|^[^(\n]*\.(?:cq|sql|hg|hgr|gr|txt)$/i.test(argument) && !/^select\s/i.test(argument)) {
    throw new InputError("there is no such file; give a file, - for standard input, or the query itself", {
      file: argument,
    });
  }
  return { text: argument };
}

export async function readSchema(file: string, onNote: OnNote): Promise<Schema> {
  return parseSchema(await readText(createReadStream(file), file, MOST_SCHEMA_CHARACTERS, onNote), { file });
}

async function readText(stream: AsyncIterable<Buffer>, file: string, mostCharacters: number, onNote: OnNote) {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of stream) {
      chunks.push(chunk);
      bytes += chunk.length;
      if (bytes > mostCharacters * BYTES_PER_CHARACTER) {
        throw new LimitError("size", `${file} is longer than ${mostCharacters} characters`);
      }
    }
  } catch (error) {
    throw fileError(error, file);
  }
  return decodeText(Buffer.concat(chunks), file, onNote);
}
