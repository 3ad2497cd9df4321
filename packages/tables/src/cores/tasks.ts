import type { Runner, Task } from "#memory";
import type { ChunkPlan, GroupsPart } from "../parquet/chunks.js";
import type { ChunkJob, RowsPart } from "./chunk-reader.js";
import type { OpenFile } from "./open-file.js";

interface LoadedRunner<Part> extends Runner<Part> {
  run(morsel: number): Promise<number> | number;
}

/** A task whose code loads only once a worker is asked for it. */
function onDemand<Input, Part>(
  name: string,
  load: (input: Input) => Promise<LoadedRunner<Part>>,
): Task<Input, Part | undefined> {
  return {
    name,
    start(input) {
      let runner: LoadedRunner<Part> | undefined;
      return {
        async run(morsel) {
          runner ??= await load(input);
          return runner.run(morsel);
        },
        finish: () => runner?.finish(),
      };
    },
  };
}

/** Reads the rows in some chunks of a text file. */
export const READ_ROWS = onDemand<ChunkJob, RowsPart | undefined>("read rows", async (job) =>
  (await import("./chunk-reader.js")).readerFor(job),
);

/** Reads some column chunks of a Parquet file. */
export const READ_COLUMN_CHUNKS = onDemand<{ file: OpenFile; plan: ChunkPlan }, GroupsPart[]>(
  "read column chunks",
  async ({ file, plan }) => {
    const { bytesOfFile } = await import("./open-file.js");
    const reader = new (await import("../parquet/chunks.js")).ColumnChunkReader(bytesOfFile(file), plan);
    for (const { builder } of reader.columns) builder.isShared = true;
    return reader;
  },
);

/** What workers may be asked to do while a table is read. */
export const TABLE_TASKS: readonly Task<never, unknown>[] = [READ_ROWS, READ_COLUMN_CHUNKS];
