import type { Command } from "commander";
import { addDataFlags } from "../inputs/data-flags.js";
import { positiveNumber, threadsOption } from "../process/arguments.js";

export function addCompareCommand(program: Command): void {
  const compare = program
    .command("compare")
    .description("predicted bounds side by side, from sizes alone down to the truth")
    .argument("<QUERY...>", "a file, - for standard input, or the query itself")
    .option("--run", "count the answers with each algorithm, and add what that cost")
    .addOption(threadsOption())
    .option("--json", "one line of JSON for each query")
    .option("--timeout <SECONDS>", "for the bounds of each query, and for each run", positiveNumber, 10);
  addDataFlags(compare).action(async (queries, flags) =>
    (await import("../compare/compare.js")).compare(queries, flags),
  );
}
