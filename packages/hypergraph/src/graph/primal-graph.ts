import type { Hypergraph } from "./hypergraph.js";
import { firstVertices, isSubset, membersOf, singleton, type VertexSet } from "./vertex-set.js";

/** A connected part of what is left when a set is taken away, with its neighbours in that set. */
export interface Component {
  readonly inside: VertexSet;
  readonly border: VertexSet;
}

/** The graph that joins two vertices when an edge of a hypergraph holds both. */
export class PrimalGraph {
  private constructor(
    readonly vertices: VertexSet,
    /** Each vertex with its neighbours. Those outside `vertices` do not count. */
    private readonly closed: VertexSet[],
  ) {}

  static of(vertices: VertexSet, edges: Iterable<VertexSet>): PrimalGraph {
    const graph = new PrimalGraph(vertices, []);
    for (const vertex of membersOf(vertices)) graph.closed[vertex] = singleton(vertex);
    for (const edge of edges) graph.makeClique(edge);
    return graph;
  }

  /**
   * The graph whose triangulations are the free-connex decompositions. Bound variables are eliminated first, which
   * joins the free variables around each of their components.
   */
  static freeConnex({ vertices, edges, free }: Hypergraph): PrimalGraph {
    const graph = PrimalGraph.of(firstVertices(vertices.length), edges);
    for (const { border } of graph.componentsWithout(free)) graph.makeClique(border);
    return graph;
  }

  /** A copy that keeps only these vertices. */
  induced(vertices: VertexSet): PrimalGraph {
    return new PrimalGraph(vertices, this.closed.slice());
  }

  makeClique(set: VertexSet): void {
    for (const vertex of membersOf(set)) this.closed[vertex] = (this.closed[vertex] ?? 0n) | set;
  }

  /** The vertex and its neighbours. */
  around(vertex: number): VertexSet {
    return (this.closed[vertex] ?? 0n) & this.vertices;
  }

  isClique(set: VertexSet): boolean {
    return membersOf(set).every((vertex) => isSubset(set, this.closed[vertex] ?? 0n));
  }

  /** Whether it needs no triangulation, so that its cliques are the one decomposition that matters. */
  isChordal(): boolean {
    const simplicial = membersOf(this.vertices).find((vertex) => this.isClique(this.around(vertex)));
    return simplicial === undefined
      ? this.vertices === 0n
      : this.induced(this.vertices ^ singleton(simplicial)).isChordal();
  }

  /** The component that holds `seed`, once `removed` is taken away. */
  componentOf(seed: VertexSet, removed: VertexSet): Component {
    const allowed = this.vertices & ~removed;
    let [inside, reached] = [0n, seed];
    for (let fresh = seed; fresh !== 0n; fresh = (reached & allowed) ^ inside) {
      inside |= fresh;
      for (const vertex of membersOf(fresh)) reached |= this.closed[vertex] ?? 0n;
    }
    return { inside, border: reached & removed & this.vertices };
  }

  componentsWithout(removed: VertexSet): Component[] {
    const components: Component[] = [];
    for (let rest = this.vertices & ~removed; rest !== 0n; ) {
      const component = this.componentOf(rest & -rest, removed);
      components.push(component);
      rest ^= component.inside;
    }
    return components;
  }
}
