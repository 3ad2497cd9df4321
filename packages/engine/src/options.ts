import { InputError } from "#hypergraph";
import type { RunOptions } from "#planner";

export function checkOptions({ algorithm, epsilon, limit, memory, match, threads }: RunOptions): void {
  const refuse = (name: string, wanted: string, found: unknown) => {
    throw new InputError(`${name} must be ${wanted}, not ${found}`);
  };
  if (algorithm !== undefined && !["jaguar", "paper", "single"].includes(algorithm)) {
    refuse("the algorithm", "jaguar, paper or single", algorithm);
  }
  if (epsilon !== undefined && !(epsilon > 0 && epsilon <= 1)) refuse("epsilon", "above 0 and at most 1", epsilon);
  if (limit !== undefined && !(limit >= 0 && Math.floor(limit) === limit)) refuse("the limit", "a whole number", limit);
  if (match !== undefined && !["any", "injective", "copies"].includes(match))
    refuse("the match", "any, injective or copies", match);
  if (threads !== undefined && !(Number.isInteger(threads) && threads > 0))
    refuse("the threads", "a whole number above 0", threads);
  if (memory !== undefined && !(memory > 0)) refuse("the memory limit", "a number of bytes", memory);
}
