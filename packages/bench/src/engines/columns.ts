import { closeSync, openSync, readFileSync, readSync, writeSync } from "node:fs";

const [COMMA, NEWLINE, ZERO] = [44, 10, 48];
const ROWS_PER_WRITE = 10_000;

/** Names for the columns of a file without a header: c0, c1 and so on. */
export function columnsIn(file: string): string[] {
  const [descriptor, start] = [openSync(file, "r"), Buffer.alloc(256)];
  readSync(descriptor, start);
  closeSync(descriptor);
  const cells = start.toString("latin1", 0, start.indexOf(NEWLINE)).split(",");
  return cells.map((_, position) => `c${position}`);
}

/** A clean CSV file of whole numbers, as columns. */
export function readColumns(file: string): Int32Array[] {
  const bytes = readFileSync(file);
  const rows = countLines(bytes);
  const columns = columnsIn(file).map(() => new Int32Array(rows));
  for (const [position, column] of columns.entries()) fillColumn(column, bytes, position);
  return columns;
}

function fillColumn(column: Int32Array, bytes: Uint8Array, wanted: number): void {
  for (let at = 0, row = 0, position = 0, number = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? NEWLINE;
    if (byte !== COMMA && byte !== NEWLINE) number = 10 * number + byte - ZERO;
    else {
      if (position === wanted) column[row] = number;
      number = 0;
      position = byte === COMMA ? position + 1 : 0;
      if (byte === NEWLINE) row++;
    }
  }
}

function countLines(bytes: Uint8Array): number {
  let lines = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === NEWLINE) lines++;
  return lines;
}

/** Writes such a file, and gives its path. */
export function writeColumns(file: string, columns: readonly Int32Array[]): string {
  const descriptor = openSync(file, "w");
  const rows = columns[0]?.length ?? 0;
  const bytes = new Uint8Array(11 * columns.length * ROWS_PER_WRITE);
  for (let start = 0; start < rows; start += ROWS_PER_WRITE) {
    // Digits come last first, so the block is filled from its end.
    let at = bytes.length;
    for (let row = Math.min(rows, start + ROWS_PER_WRITE) - 1; row >= start; row--) {
      for (let position = columns.length - 1; position >= 0; position--) {
        bytes[--at] = position === columns.length - 1 ? NEWLINE : COMMA;
        let number = columns[position]?.[row] ?? 0;
        for (; number >= 10; number = (number / 10) | 0) bytes[--at] = ZERO + (number % 10);
        bytes[--at] = ZERO + number;
      }
    }
    writeSync(descriptor, bytes, at);
  }
  closeSync(descriptor);
  return file;
}
