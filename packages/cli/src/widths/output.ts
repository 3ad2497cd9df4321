import { type FileHandle, open, realpath, rename, rm, stat } from "node:fs/promises";
import { fileError } from "#io";
import type { Width } from "#solver";

/** Waits until standard output has taken the text. False once the reader has gone. */
export function print(text: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

const DECIMALS = 1e4;

/** A fraction where the width is proved, and else an interval that is rounded outward. */
export function describeWidth({ lower, upper, exact }: Width): string {
  if (exact !== null) return exact;
  if (upper === null) return "unbounded";
  if (isSettled({ lower, upper, exact })) return `about ${upper.toFixed(4)}`;
  return `between ${Math.floor(lower * DECIMALS + 1e-9) / DECIMALS} and ${Math.ceil(upper * DECIMALS - 1e-9) / DECIMALS}`;
}

/** Whether no more than rounding separates the bounds. */
export function isSettled({ lower, upper }: Width): boolean {
  return upper === null || upper - lower < 1e-7;
}

/** Fills a new file and then puts it in place, so that a failure leaves the old one whole. */
export async function replaceFile(file: string, fill: (handle: FileHandle) => Promise<void>): Promise<void> {
  const target = await realpath(file).catch(() => file);
  // A device or a pipe is written to, never replaced.
  const isSpecial = await stat(target).then(
    (found) => !found.isFile(),
    () => false,
  );
  const draft = isSpecial ? target : `${target}.${process.pid}.part`;
  try {
    const handle = await open(draft, "w");
    await fill(handle).finally(() => handle.close());
    if (!isSpecial) await rename(draft, target);
  } catch (error) {
    if (!isSpecial) await rm(draft, { force: true }).catch(() => undefined);
    throw fileError(error, file);
  }
}
