import { LimitError } from "../base/errors.js";
import type { Work } from "../base/work.js";
import type { Component, PrimalGraph } from "../graph/primal-graph.js";
import { isSubset, membersOf, sizeOf, type VertexSet } from "../graph/vertex-set.js";
import { isPotentialBag } from "./potential-bags.js";

/** A bag, and the components that must be decomposed below it. The others lie beyond its outlet. */
interface Candidate {
  readonly bag: VertexSet;
  readonly below: readonly Component[];
  readonly outlet: VertexSet;
}

/** Components by the vertices of their borders, in rising order. */
interface BorderTrie {
  readonly children: Map<number, BorderTrie>;
  readonly components: Component[];
}

const MOST_SETS = 2_000_000;

/**
 * The bags of a decomposition of a connected graph, each of at most `most` vertices, if there is one. This is Tamaki's
 * positive-instance driven method: it builds only on parts that it has decomposed, so it never lists all possible bags.
 */
export function* smallBags(graph: PrimalGraph, most: number): Work<VertexSet[] | undefined> {
  return yield* new Builder(graph, most).run();
}

class Builder {
  /** The parts that have a decomposition, each with its top bag. */
  private readonly solved = new Map<VertexSet, Candidate>();
  private readonly fresh: Component[] = [];
  /** Candidates by a part below them that is not solved yet. */
  private readonly waiting = new Map<VertexSet, Candidate[]>();
  /** What is left beyond the borders of some solved parts. */
  private readonly remainders: BorderTrie = { children: new Map(), components: [] };
  private readonly seen = new Set<VertexSet>();
  private root: Candidate | undefined;

  constructor(
    private readonly graph: PrimalGraph,
    private readonly most: number,
  ) {}

  *run(): Work<VertexSet[] | undefined> {
    for (const vertex of membersOf(this.graph.vertices)) this.consider(this.graph.around(vertex));
    for (let part = this.fresh.pop(); part && !this.root; part = this.fresh.pop()) {
      if (this.seen.size > MOST_SETS) throw new LimitError("size", "this graph has too many small separators");
      yield;
      for (const candidate of this.waiting.get(part.inside) ?? []) this.complete(candidate);
      this.waiting.delete(part.inside);
      for (const { border } of this.remaindersAround(part)) this.consider(border | part.border);
      this.consider(part.border);
    }
    const chosen = this.root && [this.root];
    for (const { below } of chosen ?? []) chosen?.push(...below.flatMap(({ inside }) => this.solved.get(inside) ?? []));
    return chosen?.map(({ bag }) => bag);
  }

  /** The set may be a bag. Or it is the border of a remainder, and may become a bag by taking in more. */
  private consider(set: VertexSet): void {
    if (this.seen.has(set) || sizeOf(set) > this.most) return;
    this.seen.add(set);
    const components = this.graph.componentsWithout(set);
    if (isPotentialBag(this.graph, set, components)) this.complete(this.candidateOf(set, components));
    const remainder = components.find(({ border }) => border === set);
    const vertices = membersOf(set);
    if (!remainder || vertices.length === this.most) return;
    let node = this.remainders;
    for (const vertex of vertices) {
      const child = node.children.get(vertex) ?? { children: new Map(), components: [] };
      node.children.set(vertex, child);
      node = child;
    }
    node.components.push(remainder);
    for (const vertex of vertices) this.consider(set | (this.graph.around(vertex) & remainder.inside));
  }

  /** Of the components that have one border in common, that with the first vertex is above, and the others below. */
  private candidateOf(bag: VertexSet, components: readonly Component[]): Candidate {
    let outlet = 0n;
    for (const { inside, border } of components) {
      const opposite = this.insideOf(bag, border, components);
      if ((inside & -inside) < (opposite & -opposite)) outlet |= border;
    }
    return { bag, outlet, below: components.filter(({ border }) => !isSubset(border, outlet)) };
  }

  /** The part with this border that has the bag on top. */
  private insideOf(bag: VertexSet, border: VertexSet, components: readonly Component[]): VertexSet {
    return components.reduce((all, other) => (isSubset(other.border, border) ? all : all | other.inside), bag ^ border);
  }

  private complete(candidate: Candidate): void {
    const { bag, below, outlet } = candidate;
    const open = below.find(({ inside }) => !this.solved.has(inside))?.inside;
    if (open !== undefined) {
      if (!this.waiting.get(open)?.push(candidate)) this.waiting.set(open, [candidate]);
      return;
    }
    const inside = this.insideOf(bag, outlet, below);
    if (outlet === 0n) this.root = candidate;
    if (outlet === 0n || this.solved.has(inside)) return;
    this.solved.set(inside, candidate);
    this.fresh.push({ inside, border: outlet });
  }

  /** The remainders that hold the part, and whose border fits in one bag with the part's. */
  private remaindersAround({ inside, border }: Component): Component[] {
    const found: Component[] = [];
    const prices: number[] = [];
    for (const vertex of membersOf(inside)) prices[vertex] = this.most + 1;
    for (const vertex of membersOf(border)) prices[vertex] = 0;
    const visit = ({ children, components }: BorderTrie, room: number): void => {
      for (const remainder of components) if ((remainder.inside & inside) !== 0n) found.push(remainder);
      for (const [vertex, child] of children) {
        const left = room - (prices[vertex] ?? 1);
        if (left >= 0) visit(child, left);
      }
    };
    visit(this.remainders, this.most - sizeOf(border));
    return found;
  }
}
