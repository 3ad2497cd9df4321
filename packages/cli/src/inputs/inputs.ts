import type { JaguarError, Query, StopOptions } from "#hypergraph";
import type { Engine, RunOptions } from "#planner";
import type { Block, Blocks, Schema } from "#sql";
import type { DataFlags } from "./data-flags.js";
import type { ParameterFlags } from "./parameters.js";

export { addDataFlags, type DataFlags } from "./data-flags.js";

/** A query, and what to call it: its file, or else its text. */
export interface QueryInput {
  readonly label: string;
  readonly query: Query;
  readonly text: string;
  /** What the flags add to the text. */
  readonly setting: { readonly schema?: Schema; readonly parameters: Readonly<Record<string, string>> };
}

/** The join blocks of a query, or why it cannot be read. */
export type BlocksInput = { readonly label: string } & (Blocks | { readonly error: JaguarError });

/**
 * Reads the queries and the tables that they name, and does some work with them. Without data there is no engine.
 * The limits are those of the reading.
 */
export async function withInputs<Result>(
  queryArguments: readonly string[],
  flags: DataFlags & ParameterFlags,
  work: (inputs: QueryInput[], engine: Engine | undefined, msReading: number) => Promise<Result>,
  limits: RunOptions = {},
): Promise<Result> {
  const { withOpenInputs } = await import("./open-inputs.js");
  return withOpenInputs(queryArguments, flags, limits, async (open) =>
    work(await open.queries(), open.engine, open.msReading),
  );
}

/** The same for widths, which any SELECT has. Among several queries, a bad one does not stop the others. */
export async function withBlocks<Result>(
  queryArguments: readonly string[],
  flags: DataFlags & ParameterFlags,
  work: (inputs: BlocksInput[], engine: Engine | undefined) => Promise<Result>,
  limits: RunOptions = {},
): Promise<Result> {
  const { withOpenInputs } = await import("./open-inputs.js");
  return withOpenInputs(queryArguments, flags, limits, async (open) => work(await open.blocks(), open.engine));
}

/** A block's query, with the statistics of the data if there is any and the block reads only that. */
export async function measured(
  { query, readsResults }: Block,
  engine: Engine | undefined,
  limits?: StopOptions,
): Promise<Query> {
  if (!engine || readsResults) return query;
  // The statistics are the body's, whatever its heads.
  const { heads, ...body } = query;
  return { ...(await engine.measure(body, limits)), ...(heads && { heads }) };
}
