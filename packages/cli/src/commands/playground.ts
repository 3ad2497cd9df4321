import { type Command, InvalidArgumentError } from "commander";
import { wholeNumber } from "../process/arguments.js";

export function addPlaygroundCommand(program: Command): void {
  program
    .command("playground")
    .description("serve the browser page on loopback")
    .option("--port <PORT>", "where to listen; 0 is any free port (default: 8432 if that is free)", portNumber)
    .action(async ({ port }) => (await import("../playground/serve.js")).playground(port));
}

function portNumber(text: string): number {
  const port = wholeNumber(text);
  if (port > 65_535) throw new InvalidArgumentError("Give a port from 0 to 65535.");
  return port;
}
