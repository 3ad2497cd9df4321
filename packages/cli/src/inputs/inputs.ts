import type { Query } from "#hypergraph";
import type { Engine, RunOptions } from "#planner";
import type { DataFlags } from "./data-flags.js";

export { addDataFlags, type DataFlags } from "./data-flags.js";

/** A query, and what to call it: its file, or else its text. */
export interface Input {
  readonly label: string;
  readonly query: Query;
}

/**
 * Reads the queries and the tables that they name, and does some work with them. Without data there is no engine.
 * The limits are those of the reading.
 */
export async function withInputs<Result>(
  queryArguments: readonly string[],
  flags: DataFlags,
  work: (inputs: Input[], engine: Engine | undefined, msReading: number) => Promise<Result>,
  limits: RunOptions = {},
): Promise<Result> {
  const { openInputs } = await import("./open-inputs.js");
  const { inputs, opened } = await openInputs(queryArguments, flags, limits);
  try {
    return await work(inputs, opened?.engine, opened?.msReading ?? 0);
  } finally {
    await opened?.close();
  }
}
