// The costs by which leaves are planned, in steps: rounds of a generic join's innermost loop. None changes an answer.
// Jaguar's own budgets are part of its proof, and stand in jaguar/budgets.ts.

/** A pipeline reads a tuple, finds a key of one column or of several, and passes a tuple on. */
export const [SCAN_COST, PROBE_COST, HASH_PROBE_COST, TUPLE_COST] = [1, 3, 5, 3];
/** It indexes a row, or sorts it for ranges too. */
export const [INDEX_COST, SORT_COST] = [4, 16];
/** One round of a binary search, over ids or by computing a test. */
export const [SEARCH_COST, TEST_COST] = [1.5, 6];
/** Fewer partners than this are tested sooner than they are searched. */
export const LEAST_RANGED = 4;
/** One level of a wavelet matrix, and the fewest partners that repay all its levels. */
export const [WAVELET_COST, LEAST_CROSSED] = [4, 32];

/** So many orders of the relations are kept at each length. */
export const BEAM_WIDTH = 4;
/** Tests that the query only implies are made if they let through at most this share. */
export const MOST_IMPLIED_SHARE = 0.75;
/** A test on more variables has too many consequences to try. */
export const MOST_IMPLYING_VARIABLES = 4;

/** Listing an answer takes about as long as this. */
export const STEPS_PER_LISTED_ANSWER = 30;

/** Conditions that would make a union of more joins than this are tested on each tuple. */
export const MOST_BRANCHES = 64;

/** A database keeps the plans of so many queries, unless they are nested deeper than the second figure. */
export const [MOST_PLANS, MOST_CACHED_NESTING] = [256, 40];

// Variable elimination.

/**
 * Weighing one elimination takes about as long as this many steps. Planning stops once it has cost what running would.
 */
export const PLANNING_COST = 50_000;

/** Anchors tried times variables, which keeps planning a large query short. */
export const MOST_TRIALS = 64;

/** Storing and indexing a tuple takes about as long as this many streamed steps. */
export const STORING_COST = 30;

/** Each kept variable is tried as the one that a message streams over, if there are at most so many. */
export const MOST_KEPT_TRIED = 6;

/** Entering a loop takes about as long as this many of its steps. */
export const LOOP_ENTRY_COST = 8;

/** And counting a range of a list, this many. */
export const COUNTING_COST = 24;

/** Estimates run high, so a plan gets a trial unless it seems this many times too dear. */
export const BENEFIT_OF_THE_DOUBT = 4;

/** Each product is a column of every message. */
export const MOST_PRODUCTS = 32;

// Patterns.

/** Below so many steps for each tuple, splits cannot gain what they cost. */
export const LEAST_STEPS_FOR_SPLITS = 1024;

/** Splitting stores and indexes tuples, which takes about this many times as long as streaming them. */
export const SPLITTING_COST = 16;

/** A search of at most so many steps for each tuple and answer is taken at once: nothing else could gain much. */
export const CHEAP_STEPS = 64;

/** Telling a term's kind takes about as long as this many steps, and binding and planning a kind as the second. */
export const [STEPS_PER_TERM, STEPS_PER_KIND] = [100_000, 1_000_000];

/** Without a search to compare with, a sum of more terms than this must first lose to the query as it is written. */
export const FEW_TERMS = 16;
