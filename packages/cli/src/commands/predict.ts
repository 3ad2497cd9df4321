import { type Command, Option } from "commander";
import { addDataFlags } from "../inputs/data-flags.js";
import { matchOption, positiveNumber, wholeNumber } from "../process/arguments.js";

export function addPredictCommand(program: Command): void {
  const predict = program
    .command("predict")
    .description("say what a run would give and cost, without running it")
    .argument("<QUERY>", "a rule or SQL: a file, - for standard input, or the text itself")
    .option("--count", "predict the work of counting the answers; this is the default")
    .addOption(new Option("--list", "predict the work of listing them").conflicts("count"))
    .option("--limit <K>", "as if the run stopped after K answers", wholeNumber)
    .addOption(matchOption())
    .addOption(new Option("--algorithm <NAME>", "as in run").choices(["jaguar", "paper", "single"]))
    .option("--seed <S>", "of the samples (default: 0)", wholeNumber)
    .option("--short", "print only the forecast and the ladder of bounds, as on a terminal")
    .option("--no-short", "print the plan and what the bounds rest on too, as in a pipe")
    .option("--json", "one line of JSON")
    .option("--timeout <SECONDS>", "stop after this long", positiveNumber);
  addDataFlags(predict).action(async (query, flags) => (await import("../predict/predict.js")).predict(query, flags));
}
