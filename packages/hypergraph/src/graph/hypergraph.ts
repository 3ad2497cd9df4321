import { inputsOf } from "../query/expression.js";
import { type Query, variablesIn, variablesOf } from "../query/query.js";
import { withoutEqualities } from "./equalities.js";
import { membersOf, setOf, type VertexSet } from "./vertex-set.js";

/** The shape of a query: its variables, which of them meet, and which are free. */
export interface Hypergraph {
  readonly vertices: readonly string[];
  readonly edges: readonly VertexSet[];
  readonly free: VertexSet;
  /** Those of a disjunctive rule. */
  readonly heads?: readonly VertexSet[];
}

/** Edge i is atom i. After the atoms comes an edge for each of `conditionsOf`. Equalities are put in place first. */
export function hypergraphOf(written: Query): Hypergraph {
  const query = withoutEqualities(written);
  const vertices = variablesOf(query);
  const setNamed = setNamer(vertices);
  const edges = [...query.atoms.map((atom) => variablesIn(atom.terms)), ...conditionsOf(query)];
  const heads = query.heads?.map(({ variables }) => setNamed(variables));
  return { vertices, edges: edges.map(setNamed), free: setNamed(query.head), ...(heads && { heads }) };
}

/** The variables of each comparison, predicate and negation that has several. Some bag must hold them to check it. */
function conditionsOf({ comparisons, predicates = [], negations = [] }: Query): (readonly string[])[] {
  return [
    ...comparisons.map(({ left, right }) => variablesIn([left, right])),
    ...predicates.map((predicate) => inputsOf(predicate)),
    ...negations.map(({ query }) => [...new Set(query.head)]),
  ].filter(({ length }) => length > 1);
}

/** A function from names to their set. Names that are not among the vertices are left out. */
export function setNamer(vertices: readonly string[]): (names: readonly string[]) => VertexSet {
  const numbers = new Map(vertices.map((name, vertex) => [name, vertex]));
  return (names) => setOf(names.flatMap((name) => numbers.get(name) ?? []));
}

export function namesOf({ vertices }: Pick<Hypergraph, "vertices">, set: VertexSet): string[] {
  return membersOf(set).map((vertex) => vertices[vertex] ?? "");
}
