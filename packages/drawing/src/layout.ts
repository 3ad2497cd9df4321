import type { SimulationNodeDatum } from "d3-force";

/** A query's hypergraph, by name. */
export interface Shape {
  readonly variables: readonly string[];
  readonly free: readonly string[];
  readonly edges: readonly Edge[];
}

export interface Edge {
  readonly name: string;
  readonly variables: readonly string[];
  readonly isComparison: boolean;
}

/** Where a variable, or the name of an edge, stands. */
export interface Spot extends SimulationNodeDatum {
  x: number;
  y: number;
  readonly name: string;
  readonly label: string;
  readonly halfWidth: number;
}

export interface PictureLayout {
  readonly variables: readonly Spot[];
  readonly edges: readonly { readonly edge: Edge; readonly spot: Spot; readonly ends: readonly Spot[] }[];
}
