import { closeSync } from "node:fs";
import { isatty } from "node:tty";

/** Aborts at the first Ctrl-C, so that work can end cleanly. The second one ends the process. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => controller.abort());
  // A terminal that closes may say so twice: through the shell, and by itself.
  process.on("SIGHUP", () => controller.abort());
  // Node crashes as it exits if it cannot restore a terminal that it still holds.
  const terminals = [0, 1, 2].filter(isatty);
  process.once("exit", () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
  return controller.signal;
}
