export type {
  Atom,
  Bound,
  Comparison,
  DegreeConstraint,
  Limit,
  Place,
  Query,
  StopOptions,
  Term,
  TreeDecomposition,
  Value,
} from "#hypergraph";
export { allDecompositions, InputError, JaguarError, LimitError, parseQuery } from "#hypergraph";
