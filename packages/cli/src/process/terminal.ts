import { printable } from "#hypergraph";

const MS_BEFORE_PROGRESS = 500;
const MS_BETWEEN_UPDATES = 100;
const ERASE_LINE = "\r\x1b[K";

let nextUpdate = MS_BEFORE_PROGRESS;
let showsProgress = false;

/** Shows a line that the next one replaces. Only a terminal gets it, and only once the command has taken a while. */
export function showProgress(describe: () => string): void {
  if (!process.stderr.isTTY || performance.now() < nextUpdate) return;
  nextUpdate = performance.now() + MS_BETWEEN_UPDATES;
  showsProgress = true;
  process.stderr.write(ERASE_LINE + printable(describe()).slice(0, (process.stderr.columns || 80) - 1));
}

export function clearProgress(): void {
  if (showsProgress) process.stderr.write(ERASE_LINE);
  showsProgress = false;
}

/** Writes lines to standard error. Names in them come from users' files, so control characters are spelled out. */
export function tell(...lines: string[]): void {
  clearProgress();
  process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(""));
}
