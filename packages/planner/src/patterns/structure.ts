/** Something that is true of some vertices, in this order. */
export interface Fact {
  readonly label: string;
  readonly vertices: readonly number[];
}

/** Where each vertex goes. */
export type Mapping = readonly number[];

const keyOf = ({ label, vertices }: Fact) => `${vertices} ${label}`;

/** Vertices and facts about them. Two queries are alike if their structures map onto each other. */
export class Structure {
  readonly facts: readonly Fact[];
  private readonly keys: ReadonlySet<string>;
  private readonly labelHashes: Int32Array;

  constructor(
    readonly size: number,
    facts: readonly Fact[],
  ) {
    const distinct = new Map(facts.map((fact) => [keyOf(fact), fact]));
    this.facts = [...distinct.values()];
    this.keys = new Set(distinct.keys());
    this.labelHashes = Int32Array.from(this.facts, ({ label }) => hashOf(label));
  }

  with(facts: readonly Fact[]): Structure {
    return new Structure(this.size, [...this.facts, ...facts]);
  }

  /** The same for structures that are alike, and seldom for others. */
  get fingerprint(): number {
    return this.colours([]).sort().reduce(mix, this.facts.length);
  }

  /** Colour refinement. A symmetry that keeps each pinned vertex in place also keeps these colours. */
  colours(pinned: readonly number[]): Int32Array {
    let colours = new Int32Array(this.size);
    for (const [at, vertex] of pinned.entries()) colours[vertex] = mix(at, 1);
    for (let [before, classes] = [-1, 0]; before < classes && classes < this.size; ) {
      const next = colours.map((colour) => mix(colour, 0));
      for (const [at, { vertices }] of this.facts.entries()) {
        let hash = this.labelHashes[at] ?? 0;
        for (const vertex of vertices) hash = mix(hash, colours[vertex] ?? 0);
        vertices.forEach((vertex, place) => {
          next[vertex] = (next[vertex] ?? 0) + mix(hash, place);
        });
      }
      [colours, before, classes] = [next, classes, new Set(next).size];
    }
    return colours;
  }

  /** A mapping onto the other structure that takes the `pinned` vertices to their `images`, if there is one. */
  mappingOnto(other: Structure, pinned: readonly number[] = [], images: readonly number[] = []): Mapping | undefined {
    if (this.size !== other.size || this.facts.length !== other.facts.length) return undefined;
    const [own, others] = [classesOf(this.colours(pinned)), classesOf(other.colours(images))];
    const classes = [...own].map(([colour, sources]) => ({ sources, targets: others.get(colour) ?? [] }));
    if (classes.some(({ sources, targets }) => sources.length !== targets.length)) return undefined;

    // Most symmetries move few vertices, so the first guess moves as few as the colours allow.
    const guess = Array.from({ length: this.size }, (_, vertex) => vertex);
    for (const { sources, targets } of classes) {
      const vacant = targets.filter((vertex) => !sources.includes(vertex));
      for (const vertex of sources) if (!targets.includes(vertex)) guess[vertex] = vacant.shift() ?? vertex;
    }
    const isKept = ({ label, vertices }: Fact) =>
      other.keys.has(keyOf({ label, vertices: vertices.map((vertex) => guess[vertex] ?? vertex) }));
    if (pinned.every((vertex, at) => guess[vertex] === images[at]) && this.facts.every(isKept)) return guess;

    const open = classes.find(({ sources }) => sources.length > 1 && sources.some((each) => !pinned.includes(each)));
    const vertex = open?.sources.find((each) => !pinned.includes(each));
    if (!open || vertex === undefined) return undefined;
    for (const target of open.targets.filter((each) => !images.includes(each))) {
      const mapping = this.mappingOnto(other, [...pinned, vertex], [...images, target]);
      if (mapping) return mapping;
    }
    return undefined;
  }
}

function classesOf(colours: Int32Array): Map<number, number[]> {
  const classes = new Map<number, number[]>();
  for (const [vertex, colour] of colours.entries()) classes.get(colour)?.push(vertex) ?? classes.set(colour, [vertex]);
  return classes;
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(Math.imul(hash + 0x3c6ef372, 0x9e3779b1) ^ value, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) ^ (mixed >>> 13);
}

function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}
