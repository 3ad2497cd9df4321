import { type Query, variablesIn, variablesOf } from "../query/query.js";
import { membersOf, setOf, type VertexSet } from "./vertex-set.js";

/** The shape of a query: its variables, which of them meet, and which are free. */
export interface Hypergraph {
  readonly vertices: readonly string[];
  readonly edges: readonly VertexSet[];
  readonly free: VertexSet;
}

/** Edge i is atom i. After the atoms comes an edge for each comparison between two variables. */
export function hypergraphOf(query: Query): Hypergraph {
  const vertices = variablesOf(query);
  const setNamed = setNamer(vertices);
  const compared = query.comparisons.map(({ left, right }) => variablesIn([left, right]));
  const edges = [...query.atoms.map((atom) => variablesIn(atom.terms)), ...compared.filter(({ length }) => length > 1)];
  return { vertices, edges: edges.map(setNamed), free: setNamed(query.head) };
}

/** A function from names to their set. Names that are not among the vertices are left out. */
export function setNamer(vertices: readonly string[]): (names: readonly string[]) => VertexSet {
  const numbers = new Map(vertices.map((name, vertex) => [name, vertex]));
  return (names) => setOf(names.flatMap((name) => numbers.get(name) ?? []));
}

export function namesOf({ vertices }: Pick<Hypergraph, "vertices">, set: VertexSet): string[] {
  return membersOf(set).map((vertex) => vertices[vertex] ?? "");
}
