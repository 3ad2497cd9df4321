// The figures by which a plan for an engine with hash joins is chosen. None changes an answer.

/** In the time of reading one tuple: to put one in a hash table, to look one up, and to make one of a join. */
export const [BUILDING, PROBING, JOINING] = [4, 2, 1];
/** To find a tuple's group, and to make a group. */
export const [GROUPING, NEW_GROUP] = [4, 12];
/** To store a tuple for several readers. */
export const STORING = 4;

/** A statement must seem this many times cheaper than the query, since an engine has ways that estimates miss. */
export const LEAST_GAIN = 2;

/** An atom's repeats are merged if that leaves at most this share of its rows. */
export const MOST_SHARE_MERGED = 0.8;

/** A join that will be grouped is made whole up to the first size, since a sample hides its repeats. A sample has the second. */
export const [MOST_JOINED, MOST_SAMPLED] = [2 ** 22, 2 ** 15];

/** Without data, each atom is taken for so many rows. A variable that is no key has the root of that many values. */
export const ASSUMED_ROWS = 1e6;
/** And a condition is taken to let this share through. */
export const ASSUMED_SHARE = 0.5;

/** After so many calls, Jaguar's branches end where they are. A person could not read more of them. */
export const MOST_CALLS = 48;

/** Where splits are forced, so small a slack splits even small tables. */
export const FORCED_EPSILON = 0.01;

/** An inversion with more terms than this is not tried. */
export const MOST_INVERTED_TERMS = 128;

/** The solver's seconds for a decomposition, and for all the bounds of one join. */
export const SOLVER_SECONDS = 2;
