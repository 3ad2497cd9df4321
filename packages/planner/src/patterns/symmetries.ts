import type { Deadline } from "#hypergraph";
import type { Mapping, Structure } from "./structure.js";

/** The symmetries of a structure. There may be far too many to list, so it keeps only those that it was asked for. */
export class Symmetries {
  private readonly found: Mapping[] = [];
  private readonly orbits = new Map<string, number[]>();
  private readonly colours: Int32Array;

  constructor(private readonly structure: Structure) {
    this.colours = structure.colours([]);
  }

  /** Where the symmetries that keep the `fixed` vertices in place can take a vertex. It comes first itself. */
  orbit(vertex: number, fixed: readonly number[] = []): number[] {
    const isAlone = (colours: Int32Array) =>
      colours.indexOf(colours[vertex] ?? 0) === colours.lastIndexOf(colours[vertex] ?? 0);
    if (isAlone(this.colours) || fixed.includes(vertex)) return [vertex];
    const key = `${vertex} ${fixed.toSorted()}`;
    const orbit = this.orbits.get(key) ?? this.search(vertex, fixed);
    this.orbits.set(key, orbit);
    return orbit;
  }

  /** A stabiliser chain: the orbit of each vertex of `base`, with those before it fixed. */
  async chain(base: readonly number[], deadline: Deadline): Promise<number[][]> {
    const orbits: number[][] = [];
    // Backwards, since a symmetry that fixes much also serves the earlier steps.
    for (const [at, vertex] of [...base.entries()].reverse()) {
      orbits[at] = this.orbit(vertex, base.slice(0, at));
      await deadline.pause();
    }
    return orbits;
  }

  private search(vertex: number, fixed: readonly number[]): number[] {
    const { structure, found } = this;
    const colours = structure.colours(fixed);
    const orbit = new Set([vertex]);
    const close = () => {
      const usable = found.filter((mapping) => fixed.every((each) => mapping[each] === each));
      for (const member of orbit) for (const mapping of usable) orbit.add(mapping[member] ?? member);
    };
    close();
    for (const [target, colour] of colours.entries()) {
      if (colour !== colours[vertex] || orbit.has(target)) continue;
      const mapping = structure.mappingOnto(structure, [...fixed, vertex], [...fixed, target]);
      if (!mapping) continue;
      found.push(mapping);
      close();
    }
    return [...orbit];
  }
}
