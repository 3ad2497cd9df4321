import { noRecords, type Records, reserve, sizeOfRecord, Word } from "./text-records.js";

/** Texts are looked up so many at a time, which lets the processor wait for all their slots at once. */
const BATCH = 64;
// Drawn afresh in each process, so that no fixed file makes all texts collide. Codes do not depend on it.
const SEED = (Math.random() * 2 ** 32) | 0;

/** Numbers the distinct texts of a column. Only they ever become strings, however often they repeat. */
export class TextPool {
  /** Each is tagged with its code. */
  readonly records = noRecords();
  /** What is read ahead must go somewhere, or the reading would be optimised away. */
  touched = 0;
  /**
   * By linear probing. A slot is a code, or 0 if it is free, and a record's key. So a short text is found with one miss
   * of the cache. A long one has, in place of its length, where its record starts.
   */
  private slots = new Int32Array(4 * Word.Header);
  private readonly homes = new Int32Array(BATCH);

  /** `size` is the first code that is given out. */
  constructor(public size: number) {}

  get bytes(): number {
    return this.slots.byteLength + this.records.words.byteLength;
  }

  /** Writes the code of each record into `codes`, at the record's tag. */
  intern({ words, end }: Records, codes: Int32Array): void {
    for (let at = 0; at < end; ) {
      const most = Math.min(BATCH, (end - at) >> 2);
      while (6 * (this.size + most) > this.slots.length) this.grow();
      const count = this.findHomes(words, at, end);
      at = this.lookUp(words, at, count, codes);
    }
  }

  private findHomes(words: Int32Array, start: number, end: number): number {
    const { slots, homes } = this;
    const mask = slots.length - Word.Header;
    const seed = SEED;
    let count = 0;
    for (let at = start; count < homes.length && at < end; count++) {
      const size = sizeOfRecord(words, at);
      if (size > Word.Header) words[at + 1] = hashOfWords(words, at + 2, at + size);
      homes[count] = homeOf(words, at, seed) & mask;
      at += size;
    }
    let sum = 0;
    for (let item = 0; item < count; item++) sum |= slots[homes[item] ?? 0] ?? 0;
    this.touched = sum & 1;
    return count;
  }

  /** Gives where the next record starts. */
  private lookUp(words: Int32Array, start: number, count: number, codes: Int32Array): number {
    const { slots, homes } = this;
    const mask = slots.length - Word.Header;
    let at = start;
    for (let item = 0; item < count; item++) {
      const first = words[at + 1];
      const last = words[at + 3];
      let slot = homes[item] ?? 0;
      let code = slots[slot] ?? 0;
      for (; code !== 0; slot = (slot + Word.Header) & mask, code = slots[slot] ?? 0) {
        if (slots[slot + 1] !== first || slots[slot + 3] !== last) continue;
        if (last === Word.Long ? this.isSame(words, at, slots[slot + 2] ?? 0) : slots[slot + 2] === words[at + 2])
          break;
      }
      codes[words[at] ?? 0] = code === 0 ? this.add(words, at, slot) : code;
      at += last === Word.Long ? sizeOfRecord(words, at) : Word.Header;
    }
    return at;
  }

  private isSame(source: Int32Array, start: number, known: number): boolean {
    const { words } = this.records;
    const size = sizeOfRecord(source, start);
    let word = 2;
    while (word < size && words[known + word] === source[start + word]) word++;
    return word === size;
  }

  private add(source: Int32Array, start: number, slot: number): number {
    const { slots, records } = this;
    const size = sizeOfRecord(source, start);
    const at = reserve(records, size);
    const { words } = records;
    words[at] = this.size;
    for (let word = 1; word < size; word++) words[at + word] = source[start + word] ?? 0;
    for (let word = 0; word < Word.Header; word++) slots[slot + word] = words[at + word] ?? 0;
    if (size > Word.Header) slots[slot + 2] = at;
    return this.size++;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - Word.Header;
    for (let from = 0; from < old.length; from += Word.Header) {
      if (old[from] === 0) continue;
      let slot = homeOf(old, from, SEED) & mask;
      while (slots[slot] !== 0) slot = (slot + Word.Header) & mask;
      for (let word = 0; word < Word.Header; word++) slots[slot + word] = old[from + word] ?? 0;
    }
    this.slots = slots;
  }
}

/** The hash of the key of a record or a slot. */
function homeOf(words: Int32Array, at: number, seed: number): number {
  const last = words[at + 3] ?? 0;
  const first = mixed(seed ^ (words[at + 1] ?? 0));
  return mixed(mixed(last === Word.Long ? first : first ^ (words[at + 2] ?? 0)) ^ last);
}

function hashOfWords(words: Int32Array, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) hash = mixed(hash ^ (words[at] ?? 0));
  return hash;
}

function mixed(bits: number): number {
  const product = Math.imul(bits, 0x9e3779b1);
  return product ^ (product >>> 15);
}
