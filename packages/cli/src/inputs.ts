import type { Query, StopOptions } from "#hypergraph";
import type { Engine } from "#planner";
import type { DataFlags } from "./data-flags.js";

export { addDataFlags, type DataFlags } from "./data-flags.js";

/** A query, and what to call it: its file, or else its text. */
export interface Input {
  readonly label: string;
  readonly query: Query;
}

/** Reads the queries and the tables that they name, and does some work with them. Without data there is no engine. */
export async function withInputs<Result>(
  queryArguments: readonly string[],
  flags: DataFlags,
  work: (inputs: Input[], engine: Engine | undefined, msReading: number) => Promise<Result>,
  _limits: StopOptions = {},
): Promise<Result> {
  const { printable, readQuery } = await import("#io");
  const { readQueryArgument, readSchema } = await import("./read-text.js");
  const onNote = (note: string) => flags.quiet || process.stderr.write(`${printable(note)}\n`);
  const schema = flags.schema === undefined ? undefined : await readSchema(flags.schema, onNote);
  const inputs: Input[] = [];
  for (const argument of queryArguments) {
    const { text, file } = await readQueryArgument(argument, onNote);
    inputs.push({ label: file ?? text, query: await readQuery(text, { file, schema }) });
  }
  return work(inputs, undefined, 0);
}
