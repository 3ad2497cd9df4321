import { fstatSync, type Stats, writeFile } from "node:fs";
import { open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { type Deadline, fileError } from "#hypergraph";
import { MS_BETWEEN_CHECKS, watch } from "../process/watch.js";

/** Where text goes. */
export interface Sink {
  readonly isTerminal: boolean;
  /** Resolves once the text is taken, with whether the reader wants more. */
  write(text: string): Promise<boolean>;
  /** Makes what was written final. */
  commit(): Promise<void>;
  /** Drops what was written, unless it is final. */
  discard(): Promise<void>;
}

export function standardOutput(deadline: Deadline): Sink {
  const write = (text: string) =>
    new Promise<boolean>((resolve, reject) => {
      // A reader that has stalled must not outlast the limits.
      const timer = watch(deadline, (error) => {
        exitOnceFailed();
        reject(error);
      });
      process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
        clearInterval(timer);
        if (error && error.code !== "EPIPE") reject(fileError(error, "stdout"));
        else resolve(!error);
      });
    });
  return { isTerminal: process.stdout.isTTY === true, write, commit: async () => {}, discard: async () => {} };
}

/** Text that nobody reads would keep the process alive after it has reported the limit. */
function exitOnceFailed(): void {
  setInterval(() => process.exitCode && process.exit(), MS_BETWEEN_CHECKS).unref();
}

/** Writes beside the file and renames at the end, so that a failed run leaves the old file as it was. */
export async function atomicFile(path: string): Promise<Sink> {
  const explain = (error: unknown) => Promise.reject(fileError(error, path));
  const existing = await stat(path).catch(() => undefined);
  // A device or a pipe cannot be replaced, and a file that the shell has opened for us must keep what it holds.
  const descriptor = existing?.isFile() ? inheritedDescriptor(path, existing) : undefined;
  if (descriptor !== undefined) {
    const write = async (text: string) => promisify(writeFile)(descriptor, text).then(() => true, explain);
    return { isTerminal: false, write, commit: async () => {}, discard: async () => {} };
  }
  const direct = existing !== undefined && !existing.isFile();
  const target = existing && !direct ? await realpath(path) : path;
  const draft = direct
    ? path
    : join(dirname(target), `.${basename(target).slice(0, 50)}.${process.pid}-${Date.now()}.part`);
  if (existing && !direct) await (await open(target, "r+").catch(explain)).close();
  const handle = await open(draft, direct ? "w" : "wx", existing?.mode).catch(explain);
  return {
    isTerminal: false,
    write: (text) =>
      handle.writeFile(text).then(
        () => true,
        (error) => (error.code === "EPIPE" ? false : explain(error)),
      ),
    async commit() {
      if (existing && !direct) await handle.chmod(existing.mode).catch(() => {});
      await handle.close().catch(explain);
      if (!direct) await rename(draft, target).catch(explain);
    },
    async discard() {
      await handle.close();
      if (!direct) await rm(draft, { force: true });
    },
  };
}

/** The open descriptor that a path stands for, as /dev/stdout and /dev/fd/3 do, or any name of where our output goes. */
function inheritedDescriptor(path: string, file: Stats): number | undefined {
  const named = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (named !== undefined) return Number(named);
  return [1, 2].find((descriptor) => {
    // After a plain synchronous stat of a pipe, Node stops following links when it resolves a module.
    const { dev, ino } = fstatSync(descriptor, { bigint: true });
    return ino !== 0n && Number(dev) === file.dev && Number(ino) === file.ino;
  });
}

/** Fills a file through `atomicFile`. */
export async function replaceFile(path: string, fill: (file: Sink) => Promise<void>): Promise<void> {
  const file = await atomicFile(path);
  try {
    await fill(file);
    await file.commit();
  } finally {
    await file.discard();
  }
}
