/** Aborts at the first Ctrl-C, so that work can end cleanly. The second one ends the process. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => controller.abort());
  // A terminal that closes may say so twice: through the shell, and by itself.
  process.on("SIGHUP", () => controller.abort());
  return controller.signal;
}
