/**
 * Overrules the choices that a run makes by cost, so that tests can take small inputs every way. A way that does not
 * apply to a query is passed over. It is no part of the public interface.
 */
export interface ForcedWays {
  /** Leaves get hardly any budget, so that Jaguar splits and joins. */
  readonly splits?: boolean;
  /** For a query with `!=` or `<`. A `search` takes any of its plans. The terms of an `inversion` go either way. */
  readonly pattern?: "search" | "inversion" | "ordinary";
  /** For a leaf in memory, and for each bag that could be joined either way. */
  readonly join?: "pipeline" | "generic";
  /** No message of several variables, and no bag, has room to be stored. */
  readonly noRoom?: boolean;
}
