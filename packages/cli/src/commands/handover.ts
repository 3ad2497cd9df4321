import { type Command, Option } from "commander";
import { addDataFlags } from "../inputs/data-flags.js";
import { matchOption, positiveNumber } from "../process/arguments.js";

export function addHandoverCommands(program: Command): void {
  const command = (name: string, description: string) =>
    program
      .command(name)
      .description(description)
      .argument("<QUERY>", "a rule or SQL: a file, - for standard input, or the text itself")
      .addOption(matchOption())
      .option("--timeout <SECONDS>", "stop after this long", positiveNumber);
  const work = () => import("../handover/handover.js");

  const plan = command("plan", "print a query's whole plan: its splits, and each leaf's bags and bound").addOption(
    new Option("--format <FORMAT>", "of the plan").choices(["text", "json", "dot"]).default("text"),
  );
  addDataFlags(plan).action(async (query, flags) => (await work()).printPlan(query, flags));

  const rewrite = command("rewrite", "print one SELECT that follows the plan, to run in another engine")
    .addOption(
      new Option("--dialect <DIALECT>", "of the statement")
        .choices(["duckdb", "postgres", "sqlite", "mysql", "clickhouse"])
        .makeOptionMandatory(),
    )
    .option("--always", "rewrite even where no gain is expected");
  addDataFlags(rewrite).action(async (query, flags) => (await work()).printRewriting(query, flags));
}
