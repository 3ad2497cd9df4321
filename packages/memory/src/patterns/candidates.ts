import type { MemoryRelation } from "../relations/rows.js";
import { type Bitmaps, lowestBit, popCount, verticesOf, wordsFor } from "./bitmaps.js";
import type { Graph } from "./graph.js";

// Each link is tried at most so often. Later rounds seldom remove much, and a long path could need very many.
const MOST_ROUNDS = 8;

/** An atom of two variables, read in one direction. */
export interface CandidateLink {
  readonly from: number;
  readonly to: number;
  readonly bitmaps: number;
}

/** The vertices that each variable may still take, as dense bitmaps. */
export class Candidates {
  private readonly sets: Int32Array[];

  constructor(
    private readonly graph: Graph,
    variables: number,
  ) {
    const all = new Int32Array(wordsFor(graph.size)).fill(-1);
    if (graph.size % 32 !== 0) all[all.length - 1] = ~(-1 << graph.size);
    this.sets = Array.from({ length: variables }, () => graph.memory.copy(all));
  }

  count(variable: number): number {
    return this.sets[variable]!.reduce((sum, bits) => sum + popCount(bits), 0);
  }

  members(variable: number): Int32Array {
    const set = this.sets[variable]!;
    return Int32Array.from(verticesOf(Int32Array.from(set.keys()), set, 0, set.length));
  }

  overlap(one: number, other: number): boolean {
    const others = this.sets[other]!;
    return this.sets[one]!.some((bits, word) => (bits & others[word]!) !== 0);
  }

  /** Keeps the vertices that are in a relation of one variable. */
  restrict({ order, rows }: MemoryRelation): void {
    const set = this.sets[order[0]!]!;
    const listed = new Int32Array(set.length);
    const vertices = this.graph.verticesIn(rows, 0);
    for (const vertex of vertices) if (vertex >= 0) listed[vertex >>> 5]! |= 1 << vertex;
    this.graph.memory.discard(vertices);
    for (let word = 0; word < set.length; word++) set[word]! &= listed[word]!;
  }

  /** Semijoins: drops the vertices that have no neighbour among the candidates of a neighbouring variable. */
  async narrow(links: readonly CandidateLink[]): Promise<void> {
    const { memory, bitmaps } = this.graph;
    let changed = new Set(this.sets.keys());
    for (let round = 0; round < MOST_ROUNDS && changed.size > 0; round++) {
      const due = links.filter(({ to }) => changed.has(to));
      changed = new Set();
      for (const link of due) {
        const before = this.count(link.from);
        memory.meter.spend(keepLinked(this.sets[link.from]!, bitmaps[link.bitmaps]!, this.sets[link.to]!));
        if (this.count(link.from) < before) changed.add(link.from);
        if (memory.meter.isPauseDue()) await memory.meter.deadline.pause();
      }
    }
  }
}

/** Gives the steps taken. */
function keepLinked(sources: Int32Array, { starts, words, bits }: Bitmaps, targets: Int32Array): number {
  let steps = sources.length;
  for (let word = 0; word < sources.length; word++) {
    for (let rest = sources[word]!; rest !== 0; rest &= rest - 1) {
      const vertex = 32 * word + lowestBit(rest);
      let at = starts[vertex + 1]! - 1;
      while (at >= starts[vertex]! && (bits[at]! & targets[words[at]!]!) === 0) at--;
      if (at < starts[vertex]!) sources[word]! &= ~(1 << vertex);
      steps += starts[vertex + 1]! - at;
    }
  }
  return steps;
}
