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
  ValueType,
} from "#hypergraph";
export { allDecompositions, InputError, JaguarError, LimitError, parseQuery } from "#hypergraph";
