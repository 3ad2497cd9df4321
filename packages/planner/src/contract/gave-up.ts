import { LimitError } from "#hypergraph";

/** Why some work was dropped. Whoever asked for it may have another way to go. */
export type GaveUp = "over budget" | "out of room";

export const gaveUp = (outcome: unknown): outcome is GaveUp => outcome === "over budget" || outcome === "out of room";

/** Work that meets the memory limit gives up, and does not end the run. */
export function unlessOutOfRoom<Result>(work: Promise<Result>): Promise<Result | GaveUp> {
  return work.catch((error: unknown) => {
    if (error instanceof LimitError && error.limit === "memory") return "out of room";
    throw error;
  });
}
