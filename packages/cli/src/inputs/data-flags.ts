import type { Command } from "commander";
import { repeated } from "../process/arguments.js";

/** The flags that say where the tables are, and how to read them. */
export interface DataFlags {
  readonly table?: readonly string[];
  readonly data?: string;
  readonly undirected?: readonly string[];
  readonly schema?: string;
  readonly db?: string;
  readonly header?: readonly string[];
  readonly separator?: readonly string[];
  readonly quoting?: readonly string[];
  readonly encoding?: readonly string[];
  readonly skip?: readonly string[];
  readonly trim?: readonly string[];
  readonly decimal?: readonly string[];
  readonly emptyRows?: readonly string[];
  readonly shortRows?: readonly string[];
  readonly type?: readonly string[];
  readonly null?: readonly string[];
  readonly dates?: readonly string[];
  /** Keeps what was guessed off standard error. */
  readonly quiet?: boolean;
  /** Shows the statements sent to a database. */
  readonly trace?: boolean;
}

export function addDataFlags(command: Command): Command {
  return command
    .optionsGroup("Data:")
    .option("--table <NAME=FILE>", "one relation, from a file, a folder or a glob; repeatable", repeated)
    .option("--data <DIR>", "every relation that the query names, from the file of that name")
    .option("--undirected <NAME>", "also hold each pair of the first two columns reversed; repeatable", repeated)
    .option("--schema <FILE>", "CREATE TABLE statements: column names by position, types and keys")
    .option("--db <URL>", "tables in DuckDB (duckdb:FILE), PostgreSQL (postgres://…) or ClickHouse (clickhouse://…)")
    .option("--type <TABLE.COLUMN=TYPE>", "text, number, date, timestamp, time or boolean; repeatable", repeated)
    .optionsGroup("To settle a guess about text files (for one table alone, write NAME=VALUE):")
    .option("--header <yes|no>", "whether the first row names the columns", repeated)
    .option("--separator <CHARACTER>", "what stands between cells: a character, tab, blanks or none", repeated)
    .option("--quoting <double|backslash|none>", "how a quote is written inside quotes", repeated)
    .option("--encoding <NAME>", "such as utf-8, windows-1250 or shift_jis", repeated)
    .option("--skip <LINES>", "how many lines stand above the table", repeated)
    .option("--trim <yes|no>", "whether to drop the blanks around text", repeated)
    .option("--decimal <point|comma>", "the decimal mark of numbers", repeated)
    .option("--empty-rows <keep|skip>", "whether a row of empty cells is a row of nulls", repeated)
    .option("--short-rows <pad|refuse>", "whether the cells that a row leaves out at its end are null", repeated)
    .option("--null <TEXT>", "another mark for a missing value; repeatable", repeated)
    .option("--dates <dmy|mdy>", "whether the day or the month comes first in a date", repeated)
    .optionsGroup("Options:")
    .option("--param <NAME=VALUE>", "the value of $NAME in the query; repeatable", repeated);
}
