// The figures by which the store in memory chooses between two ways. None changes an answer. A *step* is one round of
// a generic join's innermost loop, which takes a nanosecond or two.

// The driver.

/** A forecast gives a job up only once it rests on this share of the budget. */
export const TRUSTED_SHARE = 1 / 32;
/** A job whose forecast was too low is given up after so many budgets. */
export const OVERRUN = 2;
/** A sample has this share of the morsels and this many of them, and takes between these two amounts of work. */
export const [SAMPLED_SHARE, LEAST_SAMPLED_MORSELS, LEAST_SAMPLED_WORK, MOST_SAMPLED_WORK] = [
  1 / 64,
  8,
  200_000,
  4_000_000,
];
/** A job that seems to cost so many budgets needs no closer look. */
export const FAR_OVER_BUDGET = 3;
/** Enough for a sample to be even, and few enough that the driver's own time does not show. */
export const MOST_MORSELS = 512;
/** A running worker joins within a fraction of this. */
export const LEAST_SHARED_MS = 1;
/**
 * A new worker must start, and compile its code. That pays only after about this long, and far later where it has to
 * take the core on which the main thread's own code is being compiled.
 */
export const [STARTING_MS, CROWDED_STARTING_MS] = [100, 800];
/** The first morsels run before they are compiled, so timing less than this share of a start gives far too much. */
export const TIMED_SHARE = 1 / 6;

// Scans.

/** Reading every row is as fast as looking more than this share of them up. */
export const MOST_LOOKED_UP = 1 / 32;
/** Building an index takes about as long as this many scans. */
export const SCANS_PER_INDEX = 6;
export const MOST_INDEX_BYTES_PER_ROW = 48;
/** One scan narrows another only if it has this many times fewer rows, and a sample says that this share would remain. */
export const [MUCH_SMALLER, MOST_REMAINING] = [2, 1 / 2];
/** If only this share would, it does so before the other's own filters. */
export const MOST_BEFORE_FILTERS = 1 / 8;
export const SAMPLED_ROWS = 256;
/** The values of so few rows are looked up one by one. */
export const MOST_SOUGHT = 1024;

// Leaves. Costs are in steps.

/** Adding a tuple to a group that is found by position or by hash, and storing its rows. */
export const [GROUP_COST, HASHED_GROUP_COST, STORED_TUPLE_COST] = [2, 12, 4];
/** A scan is sorted, so that a cycle can be closed by marks, if each of its rows leads to so many probes. */
export const PROBES_PER_MARKED_ROW = 4;
/** Groups that stay open until the end outgrow the cache. */
export const UNCLUSTERED_FACTOR = 3;
/** Planning an elimination takes about this long, and its sorted indexes this much for each tuple that it is given. */
export const [PLANNING_COST, STEPS_PER_GIVEN_TUPLE] = [300_000, 24];
/** A tuple of over two variables has no index that atoms or runs share. */
export const STEPS_PER_WIDE_TUPLE = 200;
/** A step of elimination that compares, tests or measures takes this many times as long as one that only counts. */
export const PIPELINED_STEP_FACTOR = 10;
/** A pipeline is given up once it has taken so many times what was expected. */
export const PATIENCE = 8;
/** A search for the first answers may take this share of what elimination would. */
export const SEARCH_SHARE = 1 / 32;
/** Growing, sorting and indexing a message take up to this many times its own bytes. */
export const STORING_OVERHEAD = 6;
/** So many combinations of tuples tell the share that passes some conditions. */
export const SAMPLED_TUPLES = 1024;
/** A larger relation is sampled to tell the size of a join, unless its degrees will serve later runs too. */
export const MOST_COUNTED_ROWS = 2 ** 14;
/** So many groups fit the processor's cache, and repay the compiling that each batch of them takes. */
export const GROUPS_PER_BATCH = 2 ** 15;
/** The best rows are sorted out only when at least so many could be dropped. */
export const LEAST_SURPLUS = 512;

// Indexes.

/** A buffer may serve an array of down to this share of its size. */
export const LEAST_FILL = 0.25;

/** Smaller arrays come cheaply from the allocator's own lists. */
export const LEAST_POOLED_BYTES = 2 ** 16;

/** So few rows are sorted by insertion. */
export const MOST_INSERTED = 12;

/** More rows than this outgrow the cache, and are first dealt into buckets. */
export const MOST_UNDEALT_MORSELS = 4;

/** Rows with at most so many for each first id may be in order but for those. */
export const MOST_TIES = 5;

/** An array by id may have this many entries for each row. Beyond that, clearing it costs more than hashing does. */
export const MOST_IDS_PER_ROW = 256;

/** A stored join is then grouped and projected, which takes several times its own memory. */
export const COPIES_OF_A_JOIN = 8;

// Generic joins.

/** A shorter range is summed sooner than a tree is searched. */
export const LEAST_SEARCHED = 64;

/** A matrix with more entries does not stay in the cache. */
export const MOST_CACHED = 2 ** 19;

/** A binary search takes about as long as marking this many keys. */
export const SEARCH_COST = 16;

/**
 * A list that stays put over many rounds is marked once and then probed for free, so it leads only if much shorter.
 */
export const STEADY_HANDICAP = 24;

/** Sorting a key takes about as long as looking at this many marks. */
export const SORTING_COST = 32;

// Patterns.

/** Six variables that may all meet have this many partitions. */
export const MOST_PARTITIONS = 203;

/** A sample takes vertices one by one, and a batch needs about this share of those steps. */
export const BATCH_DISCOUNT = 0.55;

/** A set of fewer words is not worth a batch. */
export const LEAST_BATCHED_WORDS = 3;

/** Choosing stops once it has cost this share of the best plan so far. */
export const PLANNING_SHARE = 1 / 12;

/** A plan is sampled with at least the first of these shares of the best one's cost, and the best with the second. */
export const [SHARE_FOR_ANY, SHARE_FOR_BEST] = [1 / 2000, 1 / 150];

/** A row with at least this share of all words is also kept whole, where any word is found at once. */
export const LEAST_DENSE_SHARE = 1 / 16;
