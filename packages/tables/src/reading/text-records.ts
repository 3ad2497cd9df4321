// Texts outside the JavaScript heap, as records of 32-bit words. Each starts with a tag and three words of key.
// A short text of Latin-1 is its own key: a byte for each character, and the length in the last byte.
// Any other has room for a hash, then its length, then `Word.Long`, and after the key its characters, two to a word.
import { LimitError } from "#hypergraph";

/** An enum, because the bundler puts its numbers in place. */
export enum Word {
  Header = 4,
  Long = -1,
  MostShort = 11,
}

const MOST_WORDS = 2 ** 30;
const CHARACTERS_A_CALL = 2 ** 12;

/** It is plain data. */
export interface Records {
  words: Int32Array;
  end: number;
}

export const noRecords = (): Records => ({ words: new Int32Array(16), end: 0 });

export function sizeOfRecord(words: Int32Array, at: number): number {
  return words[at + 3] === Word.Long ? Word.Header + (((words[at + 2] ?? 0) + 1) >> 1) : Word.Header;
}

/** Adds the first so many units as a text, without making a string of it. */
export function addRecord(records: Records, tag: number, text: Uint16Array, length: number): void {
  let low = 0;
  let middle = 0;
  let high = 0;
  let bits = length > Word.MostShort ? 0x100 : 0;
  for (let from = length - 1; from >= 0 && bits <= 0xff; from--) {
    const code = text[from] ?? 0;
    bits |= code;
    high = (high << 8) | (middle >>> 24);
    middle = (middle << 8) | (low >>> 24);
    low = (low << 8) | code;
  }
  const isLong = bits > 0xff;
  const at = reserve(records, isLong ? Word.Header + ((length + 1) >> 1) : Word.Header);
  const { words } = records;
  words[at] = tag;
  words[at + 1] = low;
  words[at + 2] = isLong ? length : middle;
  words[at + 3] = isLong ? Word.Long : high | (length << 24);
  if (!isLong) return;
  for (let from = 0, word = at + Word.Header; from < length; from += 2) {
    words[word++] = (text[from] ?? 0) | (from + 1 < length ? (text[from + 1] ?? 0) << 16 : 0);
  }
}

/** Makes room for a record, and gives where it starts. */
export function reserve(records: Records, size: number): number {
  const start = records.end;
  records.end += size;
  if (records.end > records.words.length) enlarge(records);
  return start;
}

function enlarge(records: Records): void {
  if (records.end > MOST_WORDS) throw new LimitError("size", "a column has more than 2 billion characters of text");
  const larger = new Int32Array(Math.min(MOST_WORDS, 2 * records.end));
  larger.set(records.words);
  records.words = larger;
}

/** Puts each text into `texts`, at its tag. */
export function spellOut({ words, end }: Records, texts: unknown[]): void {
  const unitsOfLength: number[][] = [];
  const spell = (first: number, length: number, bits: number) => {
    unitsOfLength[length] ??= Array.from({ length }, () => 0);
    const units = unitsOfLength[length] ?? [];
    const mask = (1 << bits) - 1;
    for (let unit = 0, bit = 0; unit < length; unit++, bit += bits) {
      units[unit] = ((words[first + (bit >> 5)] ?? 0) >>> (bit & 31)) & mask;
    }
    return String.fromCharCode.apply(null, units);
  };
  for (let at = 0; at < end; at += sizeOfRecord(words, at)) {
    const last = words[at + 3] ?? 0;
    let text = last === Word.Long ? "" : spell(at + 1, last >>> 24, 8);
    const length = last === Word.Long ? (words[at + 2] ?? 0) : 0;
    for (let done = 0; done < length; done += CHARACTERS_A_CALL) {
      text += spell(at + Word.Header + done / 2, Math.min(CHARACTERS_A_CALL, length - done), 16);
    }
    texts[words[at] ?? 0] = text;
  }
}
