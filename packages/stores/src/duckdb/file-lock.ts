// DuckDB locks its file with a POSIX lock, which belongs to the whole process. Taking ours would weaken one that the
// application holds on the same file, and closing any descriptor of the file releases it. So we look at the process's
// descriptors before we open, and before we close. Windows has neither the trouble nor the list.
import { existsSync, fstatSync, lstatSync, readdirSync, type Stats } from "node:fs";
import { DatabaseError, forgetLastStat } from "../session/errors.js";

const DESCRIPTORS = ["/proc/self/fd", "/dev/fd"].find((folder) => existsSync(folder));
const OWNER_WRITES = 0o200;
const MS_BETWEEN_TRIES = 1000;

/** Our own instances on each file. Each holds one descriptor. */
const opened = new Map<string, { inUse: number; readonly closers: (() => void)[] }>();

/** The modes in which this process has the file open. */
function modesOf(file: Stats): number[] {
  const modes = (DESCRIPTORS ? readdirSync(DESCRIPTORS) : []).flatMap((descriptor) => {
    try {
      const { dev, ino } = fstatSync(Number(descriptor));
      return dev === file.dev && ino === file.ino ? lstatSync(`${DESCRIPTORS}/${descriptor}`).mode : [];
    } catch {
      // It was closed meanwhile, as the one that listed the folder is.
      return [];
    }
  });
  forgetLastStat();
  return modes;
}

export function checkNotWritten(file: Stats, name: string): void {
  if (!modesOf(file).some((mode) => mode & OWNER_WRITES)) return;
  throw new DatabaseError(
    `DuckDB cannot open ${name}: this program has it open for writing, and would lose its lock; close that instance first`,
  );
}

/** Notes an instance of ours. Gives the function that lets it go: it is closed once nobody else has the file open. */
export function share(file: Stats, close: () => void): () => void {
  const key = `${file.dev} ${file.ino}`;
  const ours = opened.get(key) ?? { inUse: 0, closers: [] };
  opened.set(key, ours);
  ours.inUse++;
  ours.closers.push(close);
  const closeIfAlone = () => {
    if (ours.inUse > 0 || opened.get(key) !== ours) return;
    if (modesOf(file).length > ours.closers.length) {
      setTimeout(closeIfAlone, MS_BETWEEN_TRIES).unref();
      return;
    }
    opened.delete(key);
    for (const closer of ours.closers) closer();
  };
  return () => {
    ours.inUse--;
    closeIfAlone();
  };
}
