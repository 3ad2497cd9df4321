import { excerpt, JaguarError } from "#hypergraph";
import type { Bytes } from "../reading/options.js";
import type { Reading } from "../reading/reading.js";
import { markedEncoding, strictDecoder } from "./encoding.js";
import { lineEndsIn } from "./sample.js";
import { notUtf8 } from "./undecodable.js";

const CHUNK_BYTES = 2 ** 20;
/** The first piece is long, to guess from. V8 makes and frees short strings many times faster. */
export const [FIRST_PIECE_CHARACTERS, PIECE_BYTES] = [2 ** 20, 2 ** 15];
/** Small, because a few bytes may unpack to a thousand times as many. */
const PACKED_PIECE_BYTES = 2 ** 16;

const OTHER_FORMATS: readonly (readonly [start: string, cause: string])[] = [
  ["PK\x03\x04", "this is a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "this is an Excel workbook; save the sheet as CSV"],
  ["\x28\xb5\x2f\xfd", "this is packed with zstd; unpack it, or pack it with gzip"],
  ["\xfd7zXZ", "this is packed with xz; unpack it, or pack it with gzip"],
  ["BZh91AY", "this is packed with bzip2; unpack it, or pack it with gzip"],
  ["SQLite format 3", "this is an SQLite database; export the table as CSV"],
  ["ARROW1\0", "this is an Arrow file; save it as Parquet"],
];

/** A piece of a file's text. It may end anywhere. */
export interface TextPiece {
  readonly text: string;
  readonly last: boolean;
}

export function startsWith(bytes: Uint8Array, start: string): boolean {
  return [...start].every((character, at) => bytes[at] === character.charCodeAt(0));
}

/** The unpacked and decoded text, a piece at a time. Lines end in LF or CRLF, whatever they did in the file. */
export async function* textOf(bytes: Bytes, reading: Reading): AsyncGenerator<TextPiece> {
  const packed = startsWith(await bytes.slice(0, Math.min(2, bytes.size)), "\x1f\x8b");
  const chunks = () => (packed ? gunzip(bytes, reading) : chunksOf(bytes, CHUNK_BYTES, reading));
  let decoder: TextDecoder | undefined;
  let endsLinesWithCR: boolean | undefined;
  let afterCR = false;

  const decode = async (chunk?: Uint8Array) => {
    decoder ??= decoderFor(chunk ?? new Uint8Array(), reading);
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      if (decoder.encoding === "utf-8") throw await notUtf8(chunks(), reading);
      throw reading.error(
        `this is not valid ${decoder.encoding}; name its encoding with ${reading.flag("encoding", "NAME")}`,
      );
    }
  };
  const piece = (text: string, last: boolean): TextPiece => {
    endsLinesWithCR ??= text.includes("\r") && (text.match(/\r(?![\r\n])/g)?.length ?? 0) > lineEndsIn(text);
    const zero = text.indexOf("\0");
    if (zero >= 0) {
      const before = excerpt(text.slice(Math.max(0, zero - 20), zero));
      throw reading.error(
        `a zero byte stands after "${before}", so this is no text table; remove such bytes, or save it as CSV`,
      );
    }
    if (!endsLinesWithCR) return { text, last };
    const rest = afterCR && text.startsWith("\n") ? text.slice(1) : text;
    afterCR = text.endsWith("\r");
    return { text: rest.replace(/\r\n?/g, "\n"), last };
  };

  let [pending, enough] = ["", FIRST_PIECE_CHARACTERS];
  for await (const chunk of chunks()) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      if (pending.length >= enough) {
        yield piece(pending, false);
        [pending, enough] = ["", 1];
      }
      pending += await decode(chunk.subarray(start, start + PIECE_BYTES));
    }
  }
  // DOS ended a file with Ctrl-Z.
  const rest = pending + (await decode());
  yield piece(rest.endsWith("\x1a") ? rest.slice(0, -1) : rest, true);
}

function decoderFor(start: Uint8Array, reading: Reading): TextDecoder {
  const other = OTHER_FORMATS.find(([mark]) => startsWith(start, mark));
  if (other) throw reading.error(other[1]);
  return strictDecoder(reading.options.encoding ?? markedEncoding(start, reading.options.name) ?? "utf-8");
}

async function* chunksOf(bytes: Bytes, size: number, reading: Reading): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < bytes.size; start += size) {
    await reading.progress(start / bytes.size);
    yield await bytes.slice(start, Math.min(start + size, bytes.size));
  }
}

async function* gunzip(bytes: Bytes, reading: Reading): AsyncGenerator<Uint8Array> {
  const chunks = chunksOf(bytes, PACKED_PIECE_BYTES, reading);
  const packed = new ReadableStream<BufferSource>({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(new Uint8Array(value));
    },
  });
  const reader = packed.pipeThrough(new DecompressionStream("gzip")).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (error) {
    throw error instanceof JaguarError
      ? error
      : reading.error("this gzip file is damaged or cut short; fetch it again");
  } finally {
    await reader.cancel().catch(() => {});
  }
}
