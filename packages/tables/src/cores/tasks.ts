import type { Task } from "#memory";
import type { ChunkJob, ChunkReader, RowsPart } from "./chunk-reader.js";

/** Reads the rows in some chunks of a text file. The reader loads only once a worker is asked for it. */
export const READ_ROWS: Task<ChunkJob, RowsPart | undefined> = {
  name: "read rows",
  start(job) {
    let reader: ChunkReader | undefined;
    return {
      async run(chunk) {
        reader ??= (await import("./chunk-reader.js")).readerFor(job);
        return reader.run(chunk);
      },
      finish: () => reader?.finish(),
    };
  },
};

/** What workers may be asked to do while a table is read. */
export const TABLE_TASKS: readonly Task<never, unknown>[] = [READ_ROWS];
