import { membersOf, setOf, singleton, unionOf, type VertexSet } from "./vertex-set.js";

/** Something that a symmetry must keep: some sets of vertices, in order, under a label. */
export interface Feature {
  readonly label: string;
  readonly sets: readonly VertexSet[];
}

/** Where each vertex goes. */
export type Permutation = readonly number[];

const STEPS_PER_SYMMETRY = 200;

/** Up to `most` permutations that map the features onto themselves, the identity first. */
export function symmetriesOf(count: number, features: readonly Feature[], most: number): Permutation[] {
  const vertices = Array.from({ length: count }, (_, vertex) => vertex);
  const keyOf = ({ label, sets }: Feature) => `${label}:${sets.join()}`;
  const known = new Set(features.map(keyOf));
  const ties = tiesOf(vertices, features);
  const colours = vertices.map((vertex) => `${ties[vertex]?.[vertex]}/${ties[vertex]?.toSorted()}`);

  const image = [...vertices];
  const imageOf = (set: VertexSet) => setOf(membersOf(set).map((vertex) => image[vertex] ?? vertex));
  const found: Permutation[] = [];
  let steps = most * STEPS_PER_SYMMETRY;
  const extend = (vertex: number, taken: VertexSet): void => {
    if (vertex === count) {
      if (features.every(({ label, sets }) => known.has(keyOf({ label, sets: sets.map(imageOf) }))))
        found.push([...image]);
      return;
    }
    for (const target of vertices) {
      if ((taken & singleton(target)) !== 0n || colours[target] !== colours[vertex]) continue;
      if (found.length >= most || steps-- < 0) return;
      const keepsTie = (other: number) =>
        other >= vertex || ties[vertex]?.[other] === ties[target]?.[image[other] ?? 0];
      if (!vertices.every(keepsTie)) continue;
      image[vertex] = target;
      extend(vertex + 1, taken | singleton(target));
    }
  };
  extend(0, 0n);
  return found;
}

/** For each two vertices, a number that stands for the roles that they have in the features that they share. */
function tiesOf(vertices: readonly number[], features: readonly Feature[]): number[][] {
  const roles = vertices.map(() => vertices.map((): string[] => []));
  for (const { label, sets } of features) {
    const roleOf = (vertex: number) => sets.map((set) => Number((set & singleton(vertex)) !== 0n)).join("");
    const members = membersOf(unionOf(sets));
    for (const one of members) {
      for (const other of members) roles[one]?.[other]?.push(`${label}:${roleOf(one)}:${roleOf(other)}`);
    }
  }
  const numbers = new Map<string, number>();
  const numberOf = (key: string) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
  return roles.map((row) => row.map((shared) => numberOf(shared.sort().join())));
}
