import { readFileSync } from "node:fs";

/** A clean CSV file of whole numbers, as columns. */
export function readColumns(file: string): Int32Array[] {
  const bytes = readFileSync(file);
  const [COMMA, NEWLINE, ZERO] = [44, 10, 48];
  const width = bytes.toString("latin1", 0, bytes.indexOf(NEWLINE)).split(",").length;
  const rows = bytes.reduce((count, byte) => count + Number(byte === NEWLINE), 0);
  const columns = Array.from({ length: width }, () => new Int32Array(rows));
  let [cell, number] = [0, 0];
  for (const byte of bytes) {
    if (byte !== COMMA && byte !== NEWLINE) number = 10 * number + byte - ZERO;
    else {
      columns[cell % width]?.fill(number, Math.floor(cell / width), Math.floor(cell / width) + 1);
      [cell, number] = [cell + 1, 0];
    }
  }
  return columns;
}
