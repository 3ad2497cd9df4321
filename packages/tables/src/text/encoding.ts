import { InputError } from "#hypergraph";

export const LEGACY_ENCODING = "windows-1252";

/** The encoding that a byte-order mark, or the zero bytes of UTF-16, give away. */
export function markedEncoding(start: Uint8Array, file?: string): string | undefined {
  const mark = Array.from(start.subarray(0, 4), (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (mark === "fffe0000" || mark === "0000feff") throw new InputError("this is UTF-32; save it as UTF-8", { file });
  if (mark.startsWith("efbbbf")) return "utf-8";
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";

  const sample = start.subarray(0, 512);
  const zerosAt = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (odd > sample.length / 8 && odd > 8 * even) return "utf-16le";
  if (even > sample.length / 8 && even > 8 * odd) return "utf-16be";
  return undefined;
}

/** A decoder that throws a TypeError at bytes that the encoding does not have. */
export function strictDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(
      `there is no encoding ${encoding}; give one such as utf-8, utf-16le, windows-1250 or shift_jis`,
    );
  }
}

/** The text of a small file: UTF-16 where it is marked so, else UTF-8, else Windows-1252. */
export function decodeText(bytes: Uint8Array, file?: string, onNote?: (note: string) => void): string {
  const marked = markedEncoding(bytes, file);
  try {
    return strictDecoder(marked ?? "utf-8").decode(bytes);
  } catch {
    if (marked) throw new InputError(`this is not valid ${marked}; save it again as UTF-8`, { file });
    onNote?.(`${file}: not UTF-8, so read as ${LEGACY_ENCODING}`);
    // Without `stream`, some versions of Node decode this encoding as Latin-1.
    return strictDecoder(LEGACY_ENCODING).decode(bytes, { stream: true });
  }
}
