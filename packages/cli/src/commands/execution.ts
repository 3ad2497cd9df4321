import { type Command, InvalidArgumentError, Option } from "commander";
import { addDataFlags } from "../inputs/data-flags.js";
import { matchOption, positiveNumber, threadsOption, wholeNumber } from "../process/arguments.js";
import type { RunFlags } from "../run/run.js";

export function addExecutionCommands(program: Command): void {
  const run = program
    .command("run")
    .description("print a query's answers, and its predicted and actual cost")
    .argument("<QUERY>", "a rule or SQL: a file, - for standard input, or the text itself")
    .option("--count", "print only the exact number of answers")
    .option("--limit <K>", "stop after K answers", wholeNumber)
    .addOption(
      new Option("--format <FORMAT>", "of the answers; by default as --output ends, else csv").choices([
        "csv",
        "tsv",
        "jsonl",
      ]),
    )
    .addOption(matchOption())
    .addOption(threadsOption())
    .option("--output <FILE>", "write the answers to a file, which is replaced only once they are complete")
    .option("--no-escape-formulas", "leave text that a spreadsheet would run, such as =1+1, as it is")
    .option("--report <FILE>", "write the report to FILE.json or FILE.html")
    .option("--short", "report only answers, work, largest relation and time, as on a terminal")
    .option("--no-short", "report the widths and bounds too, as in a pipe")
    .option("--trace", "tell each step of the algorithm")
    .option("--quiet", "print no report and no guesses; without --report, skip the solver")
    .addOption(
      new Option("--algorithm <NAME>", "the practical loop, the paper's as printed, or one decomposition")
        .choices(["jaguar", "paper", "single"])
        .default("jaguar"),
    )
    .option("--epsilon <E>", "the paper's ε; in the practical loop it makes the slack N^ε", positiveNumber)
    .option("--timeout <SECONDS>", "stop after this long", positiveNumber)
    .option("--memory <SIZE>", "stop past this much, such as 512M or 4G (default: most of what is free)", byteCount);
  addDataFlags(run).action(async (query: string, flags: RunFlags) => (await import("../run/run.js")).run(query, flags));
}

function byteCount(text: string): number {
  const [, number, unit = ""] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text) ?? [];
  const bytes = Math.floor(Number(number) * 1024 ** ["", "k", "m", "g", "t"].indexOf(unit.toLowerCase()));
  if (!(bytes > 0)) throw new InvalidArgumentError("Give a size such as 512M or 4G.");
  return bytes;
}
