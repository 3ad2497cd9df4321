// pg has a reader of its own, which it has deprecated, and which cannot be given a file.
import { readFile, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";

const FIELD = String.raw`((?:\\.|[^:\\])*)`;
const LINE = new RegExp(`^${Array(5).fill(FIELD).join(":")}`);
const OPEN_TO_OTHERS = 0o077;
const IS_WINDOWS = process.platform === "win32";

const unescaped = (field: string) => field.replace(/\\(.)/g, "$1");

/** The password on the first line that fits: for each of host, port, database and user, it must have one of the names. */
export async function passwordInFile(wanted: readonly (readonly string[])[], given?: string): Promise<string> {
  const file =
    given ?? (IS_WINDOWS ? join(process.env.APPDATA ?? "", "postgresql", "pgpass.conf") : join(homedir(), ".pgpass"));
  const lack = (mend: string) => new Error(`it asks for a password, and none was given; ${mend}`);
  const stats = await stat(file).catch(() => undefined);
  if (stats && !IS_WINDOWS && stats.mode & OPEN_TO_OTHERS) throw lack(`${file} is not read until its mode is 600`);
  for (const line of stats ? (await readFile(file, "utf8")).split(/\r?\n/) : []) {
    const [, ...fields] = LINE.exec(line) ?? [];
    const fits = wanted.every((names, at) => fields[at] === "*" || names.includes(unescaped(fields[at] ?? "")));
    if (fits && fields[4]) return unescaped(fields[4]);
  }
  throw lack(`put it in PGPASSWORD or in ${file}`);
}
