import { InputError, type Query } from "#hypergraph";
import type { Schema } from "#io";
import type { Engine, RunOptions } from "#planner";
import type { DataFlags } from "./data-flags.js";

/** An engine, and what a command needs to fill it and to let it go. */
export interface OpenEngine {
  readonly engine: Engine;
  /** The time spent on reading files so far. */
  readonly msReading: number;
  columnsOf(table: string): Promise<readonly string[] | undefined>;
  /** Makes sure that the engine holds the tables that a query names. */
  load(query: Query): Promise<void>;
  close(): Promise<void>;
}

/** The engine that the data flags ask for, if they ask for one. */
export async function openEngine(
  flags: DataFlags,
  schema: Schema | undefined,
  limits: RunOptions,
): Promise<OpenEngine | undefined> {
  const hasFiles = flags.table !== undefined || flags.data !== undefined;
  if (flags.db !== undefined) {
    throw new InputError("--db is not available yet");
  }
  return hasFiles ? new (await import("./table-files.js")).TableFiles(flags, schema, limits) : undefined;
}
