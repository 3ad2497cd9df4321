export type { Atom, Bound, Comparison, DegreeConstraint, Limit, Place, Query, Term, Value } from "#hypergraph";
export { InputError, JaguarError, LimitError, parseQuery } from "#hypergraph";
