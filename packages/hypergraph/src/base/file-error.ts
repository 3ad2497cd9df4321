import { InputError } from "./errors.js";

const CAUSES = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["EISDIR", "this is a folder; give a file"],
  ["ENOTDIR", "a file stands where this path needs a folder"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EROFS", "the file system is read-only"],
  ["ENOSPC", "the disk is full"],
]);

/** The operating system's refusal as an InputError. Any other error comes back as it is. */
export function fileError(error: unknown, file: string): unknown {
  if (!(error instanceof Error && "syscall" in error && "code" in error)) return error;
  return new InputError(CAUSES.get(String(error.code)) ?? error.message, { file });
}
