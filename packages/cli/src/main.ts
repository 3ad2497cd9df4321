#!/usr/bin/env node
// The jaguar command. `commands` declares the flags, `inputs` reads queries and tables, a folder for each command does
// its work, and `output` prints it. `process` knows the terminal, signals and memory. Read program.ts first.

import { CommanderError } from "commander";
import { JaguarError, LimitError } from "#hypergraph";
import { withHiddenPasswords } from "./process/addresses.js";
import { program } from "./program.js";

const EXIT_BAD_INPUT = 2;
const EXIT_LIMIT = 3;

function fail(message: string, status: number): void {
  // A failed write is heard both here and by the command that made it.
  if (!process.exitCode) process.stderr.write(`jaguar: ${message}\n`);
  process.exitCode = status;
}

// A reader that has seen enough, such as `head`, is no error. Of standard error's own faults, no one can be told.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") fail(`cannot write to standard output: ${error.message}`, EXIT_BAD_INPUT);
});

try {
  await program.parseAsync(withHiddenPasswords(process.argv));
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  else if (error instanceof JaguarError) fail(error.message, error instanceof LimitError ? EXIT_LIMIT : EXIT_BAD_INPUT);
  else throw error;
}
