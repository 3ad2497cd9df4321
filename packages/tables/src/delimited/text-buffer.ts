import { BLOCK_BYTES } from "./marks.js";

const LF = 10;
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The text that is still to be read, in UTF-8. Zeros follow it, to the end of a block and further. */
export class TextBuffer {
  bytes = new Uint8Array(BLOCK_BYTES);
  /** The same memory. */
  words = new Int32Array(this.bytes.buffer);
  length = 0;

  append(piece: Uint8Array): void {
    const end = this.length + piece.length;
    if (end + BLOCK_BYTES > this.bytes.length) {
      const larger = new Uint8Array(BLOCK_BYTES * (Math.ceil((1.5 * end) / BLOCK_BYTES) + 1));
      larger.set(this.bytes.subarray(0, this.length));
      [this.bytes, this.words] = [larger, new Int32Array(larger.buffer)];
    }
    this.bytes.set(piece, this.length);
    this.bytes.fill(0, end, end + BLOCK_BYTES);
    this.length = end;
  }

  /** Ends the last line, if there is one and it has no end. */
  endLine(): void {
    if (this.length > 0 && this.bytes[this.length - 1] !== LF) this.append(Uint8Array.of(LF));
  }

  /** Drops the text before an offset. */
  dropTo(offset: number): void {
    this.bytes.copyWithin(0, offset, this.length + BLOCK_BYTES);
    this.length -= offset;
  }

  /** Where the line that holds an offset ends, or -1 if it does not yet. */
  lineEnd(offset: number): number {
    return this.bytes.subarray(0, this.length).indexOf(LF, offset);
  }

  /** Where the line that holds an offset starts. */
  lineStart(offset: number): number {
    return offset === 0 ? 0 : this.bytes.lastIndexOf(LF, offset - 1) + 1;
  }

  slice(start: number, end: number): string {
    return decoder.decode(this.bytes.subarray(start, end));
  }
}
