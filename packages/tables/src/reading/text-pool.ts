import { LimitError } from "#hypergraph";

// A text is kept as a record of 32-bit words: a tag, its length, and then its characters, two to a word.
const HEADER = 2;
/** Texts are looked up so many at a time, which lets the processor wait for all their slots at once. */
const BATCH = 64;
const MOST_WORDS = 2 ** 30;
const CHARACTERS_A_CALL = 2 ** 12;
// Drawn afresh in each process, so that no fixed file makes all texts collide. Codes do not depend on it.
const SEED = (Math.random() * 2 ** 32) | 0;

const [starts, hashes] = [new Int32Array(BATCH), new Int32Array(BATCH)];
/** What is read ahead must go somewhere, or the reading would be optimised away. */
const touched = new Int32Array(1);

const wordsFor = (length: number) => HEADER + ((length + 1) >> 1);

/** Texts with a number each, outside the JavaScript heap. It is plain data. */
export interface Records {
  words: Int32Array;
  end: number;
}

export const noRecords = (): Records => ({ words: new Int32Array(16), end: 0 });

/** Adds a stretch of a text, without making a string of it. */
export function addRecord(records: Records, tag: number, text: string, start: number, end: number): void {
  let at = reserve(records, wordsFor(end - start));
  const { words } = records;
  words[at++] = tag;
  words[at++] = end - start;
  let from = start;
  for (; from + 1 < end; from += 2) words[at++] = text.charCodeAt(from) | (text.charCodeAt(from + 1) << 16);
  if (from < end) words[at] = text.charCodeAt(from);
}

function reserve(records: Records, size: number): number {
  const start = records.end;
  records.end += size;
  if (records.end > records.words.length) {
    if (records.end > MOST_WORDS) throw new LimitError("size", "a column has more than 2 billion characters of text");
    const larger = new Int32Array(Math.min(MOST_WORDS, 2 * records.end));
    larger.set(records.words);
    records.words = larger;
  }
  return start;
}

/** Numbers the distinct texts of a column. Only they ever become strings, however often they repeat. */
export class TextPool {
  /** Each is tagged with its code. */
  readonly records = noRecords();
  /** By linear probing: a hash, and one more than where its record starts. 0 there marks a free slot. */
  private slots = new Int32Array(32);

  /** `size` is the first code that is given out. */
  constructor(public size: number) {}

  /** Writes the code of each record into `codes`, at the record's tag. */
  intern({ words, end }: Records, codes: Int32Array): void {
    for (let at = 0; at < end; ) {
      let count = 0;
      for (; count < BATCH && at < end; count++) {
        const next = at + wordsFor(words[at + 1] ?? 0);
        starts[count] = at;
        hashes[count] = hashOf(words, at + 1, next);
        at = next;
      }
      while (4 * (this.size + count) > this.slots.length) this.grow();
      this.readAhead(count);
      for (let item = 0; item < count; item++) {
        const start = starts[item] ?? 0;
        codes[words[start] ?? 0] = this.codeOf(words, start, hashes[item] ?? 0);
      }
    }
  }

  /** Appends the texts, in the order of their codes. */
  appendTo(texts: unknown[]): void {
    const { words, end } = this.records;
    const unitsOfLength: number[][] = [];
    for (let at = 0; at < end; at += wordsFor(words[at + 1] ?? 0)) {
      const length = words[at + 1] ?? 0;
      let text = "";
      for (let done = 0; done < length; done += CHARACTERS_A_CALL) {
        const count = Math.min(CHARACTERS_A_CALL, length - done);
        unitsOfLength[count] ??= Array.from({ length: count }, () => 0);
        const units = unitsOfLength[count] ?? [];
        for (let unit = 0; unit < count; unit++) {
          units[unit] = ((words[at + HEADER + ((done + unit) >> 1)] ?? 0) >>> (16 * (unit & 1))) & 0xffff;
        }
        text += String.fromCharCode.apply(null, units);
      }
      texts.push(text);
    }
  }

  private readAhead(count: number): void {
    const { slots } = this;
    const { words } = this.records;
    const mask = slots.length - 2;
    let sum = 0;
    for (let item = 0; item < count; item++) sum |= slots[(hashes[item] ?? 0) & mask] ?? 0;
    for (let item = 0; item < count; item++) sum |= words[slots[((hashes[item] ?? 0) & mask) + 1] ?? 0] ?? 0;
    touched[0] = sum;
  }

  private codeOf(source: Int32Array, start: number, hash: number): number {
    const { slots, records } = this;
    const mask = slots.length - 2;
    const size = wordsFor(source[start + 1] ?? 0);
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const { words } = records;
      const known = (slots[slot + 1] ?? 0) - 1;
      let word = 1;
      while (word < size && words[known + word] === source[start + word]) word++;
      if (word === size) return words[known] ?? 0;
    }
    const at = reserve(records, size);
    const { words } = records;
    for (let word = 1; word < size; word++) words[at + word] = source[start + word] ?? 0;
    words[at] = this.size;
    slots[slot] = hash;
    slots[slot + 1] = at + 1;
    return this.size++;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] ?? 0) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from] ?? 0;
      slots[slot + 1] = old[from + 1] ?? 0;
    }
    this.slots = slots;
  }
}

function hashOf(words: Int32Array, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ (words[at] ?? 0), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 13);
}
