import { type Command, Option } from "commander";
import { addDataFlags } from "../inputs/data-flags.js";
import { positiveNumber, repeated, wholeNumber } from "../process/arguments.js";

const QUERY = "a file, - for standard input, or the query itself";

export function addWidthCommands(program: Command): void {
  addDataFlags(program.command("width"))
    .description("widths and bounds, under statistics measured from the data if any is given")
    .argument("<QUERY...>", QUERY)
    .option(
      "--only <NAMES>",
      "some of subw, sharp-subw, fhw, ghw, tw, agm, polymatroid, emb, omega-subw, dynamic-fhw and dynamic-subw, with commas",
    )
    .option("--omega <W>", "for omega-subw, the exponent of matrix multiplication, from 2 to 3 (default: 2.371552)")
    .option("--vary <NAME=LOW..HIGH>", "each width as a function of $NAME, which stands in an exponent, as in N^$t")
    .option("--json", "one line of JSON for each query")
    .option("--timeout <SECONDS>", "for each query (default: 10, or no limit with --only)", positiveNumber)
    .option("--certificate <FILE>", "write proofs that jaguar verify checks")
    .addOption(
      new Option("--explain <FORMAT>", "show the worst-case polymatroids and the proofs")
        .choices(["text", "latex"])
        .conflicts("json"),
    )
    .action(async (queries, flags) => (await import("../widths/width.js")).width(queries, flags));

  program
    .command("decompose")
    .description("the free-connex tree decomposition with the least fhw")
    .argument("<QUERY>", QUERY)
    .option("--all", "every decomposition that no other dominates, as they are found")
    .addOption(
      new Option("--by <WIDTH>", "the width to make least")
        .choices(["fhw", "ghw", "tw"])
        .default("fhw")
        .conflicts("all"),
    )
    .addOption(
      new Option("--format <FORMAT>", "how to print it").choices(["text", "json", "dot", "td"]).default("text"),
    )
    .option("--schema <FILE>", "CREATE TABLE statements: column names by position, and keys")
    .option("--param <NAME=VALUE>", "the value of $NAME in the query; repeatable", repeated)
    .option("--timeout <SECONDS>", "then print the best so far (default: 10, or no limit with --all)", positiveNumber)
    .action(async (query, flags) => (await import("../widths/decompose.js")).printDecompositions(query, flags));

  addDataFlags(program.command("verify"))
    .description("check a certificate in exact arithmetic")
    .argument("<FILE>", "written by jaguar width --certificate")
    .option("--query <QUERY>", "exit 1 unless it is about this query, measured on the data if any is given")
    .action(async (file, flags) => (await import("../widths/verify.js")).verifyFile(file, flags));

  program
    .command("generate")
    .description("write a worst-case database for a query, one CSV file for each relation")
    .argument("<QUERY>", QUERY)
    .requiredOption("--size <ROWS>", "N: the most rows of a relation that has no size of its own", wholeNumber)
    .requiredOption("--out <DIR>", "the folder to write to")
    .option("--param <NAME=VALUE>", "the value of $NAME in the query; repeatable", repeated)
    .option("--force", "replace files that are there")
    .option("--timeout <SECONDS>", "how long to search for the worst case", positiveNumber, 10)
    .action(async (query, flags) => (await import("../widths/generate.js")).generateFiles(query, flags));
}
