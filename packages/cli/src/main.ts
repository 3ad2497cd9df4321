#!/usr/bin/env node
import { CommanderError } from "commander";
import { JaguarError, LimitError } from "#hypergraph";
import { program } from "./program.js";

const EXIT_BAD_INPUT = 2;
const EXIT_LIMIT = 3;

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  else if (error instanceof JaguarError) {
    process.stderr.write(`jaguar: ${error.message}\n`);
    process.exitCode = error instanceof LimitError ? EXIT_LIMIT : EXIT_BAD_INPUT;
  } else throw error;
}
