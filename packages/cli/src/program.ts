import { readFileSync } from "node:fs";
import { Command } from "commander";
import { addCompareCommand } from "./commands/compare.js";
import { addExecutionCommands } from "./commands/execution.js";
import { addHandoverCommands } from "./commands/handover.js";
import { addPlaygroundCommand } from "./commands/playground.js";
import { addPredictCommand } from "./commands/predict.js";
import { addWidthCommands } from "./commands/widths.js";

const { version }: { version: string } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));

// Each command declares its flags here and imports its work on demand, which keeps start-up short.
export const program = new Command("jaguar")
  .description("Widths of conjunctive queries, and the Jaguar algorithm to run them.")
  .version(version)
  .exitOverride();

addWidthCommands(program);
addCompareCommand(program);
addExecutionCommands(program);
addPredictCommand(program);
addHandoverCommands(program);
addPlaygroundCommand(program);
