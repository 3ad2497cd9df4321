import type { Condition } from "#planner";
import type { TrieLevel } from "../relations/trie.js";

/**
 * Nested loops, outermost first. A step whose message is not stored has a nest of its own inside its parent's: the two
 * share the loops over all of the message's variables but the last. It is plain data, which a worker can be sent.
 */
export interface Nest {
  readonly levels: readonly Level[];
  readonly exists: boolean;
  /** The variables whose values go to the sink. */
  readonly output: readonly number[];
  /** For a streamed message: the list that its parent reads it through. Without one, the message is a count. */
  readonly vector?: List;
}

/** One loop. */
export interface Level {
  readonly variable: number;
  /** Every id of its variable is below this. */
  readonly bound: number;
  /** How many loops are around it. */
  readonly depth: number;
  readonly lists: List[];
  /** Between this variable and outer ones. */
  readonly conditions: Condition[];
  /** They run for each of its values, in this order. */
  readonly streams: Nest[];
}

/** A level of an index or of a submatrix, or a streamed vector. */
export interface List {
  readonly index?: TrieLevel;
  /** That of its level. */
  readonly bound: number;
  /** For the top of a submatrix. */
  readonly cut?: Cut;
  readonly child?: List;
  /** The depth of the loop that moves or fills it, or -1. */
  readonly movedAt: number;
  /** For a vector: whether only presence counts. */
  readonly isPlain?: boolean;
}

/** A two-level index, cut down to the rows and the columns that two other lists have. */
export interface Cut {
  readonly matrix: List;
  readonly rows: List;
  readonly columns: List;
}

/** Every loop of a nest, with those of its streams. */
export function allLevels({ levels }: Nest): Level[] {
  return levels.flatMap((level) => [level, ...level.streams.flatMap(allLevels)]);
}
