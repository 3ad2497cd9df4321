/** A set of vertices of any size: bit i is vertex i. */
export type VertexSet = bigint;

const singletons: VertexSet[] = [];

export function singleton(vertex: number): VertexSet {
  singletons[vertex] ??= 1n << BigInt(vertex);
  return singletons[vertex];
}

export function setOf(vertices: Iterable<number>): VertexSet {
  let set = 0n;
  for (const vertex of vertices) set |= singleton(vertex);
  return set;
}

/** The vertices 0 to count − 1. */
export function firstVertices(count: number): VertexSet {
  return singleton(count) - 1n;
}

/** The vertices of a set, in rising order. */
export function membersOf(set: VertexSet): number[] {
  const members: number[] = [];
  for (let base = 0, rest = set; rest !== 0n; base += 32, rest >>= 32n) {
    for (let word = Number(BigInt.asIntN(32, rest)); word !== 0; word &= word - 1) {
      members.push(base + 31 - Math.clz32(word & -word));
    }
  }
  return members;
}

export function sizeOf(set: VertexSet): number {
  let size = 0;
  for (let rest = set; rest !== 0n; rest >>= 32n) {
    for (let word = Number(BigInt.asIntN(32, rest)); word !== 0; word &= word - 1) size++;
  }
  return size;
}

export function isSubset(part: VertexSet, whole: VertexSet): boolean {
  return (part & whole) === part;
}

export function unionOf(sets: Iterable<VertexSet>): VertexSet {
  let union = 0n;
  for (const set of sets) union |= set;
  return union;
}

/** The distinct sets that lie in no other, in their first order. */
export function maximalSets(sets: Iterable<VertexSet>): VertexSet[] {
  const distinct = [...new Set(sets)];
  return distinct.filter((set) => !distinct.some((other) => other !== set && isSubset(set, other)));
}
