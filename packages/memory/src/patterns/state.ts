import { rowHas } from "./bitmaps.js";
import type { GraphData, VertexConstraint } from "./plan.js";

/** The vertices that a running search has chosen. Each array has an entry for each variable, and one for none. */
export class State {
  readonly vertices: Int32Array;
  /** It changes whenever the variable gets a vertex, which tells the sets that depend on it to start anew. */
  readonly stamps: Float64Array;
  /** The steps that were taken for the variable's vertices, for forecasts. */
  readonly charges: Float64Array;
  /** The steps since the meter was last told. */
  steps = 0;

  constructor(readonly data: GraphData) {
    this.vertices = new Int32Array(data.variables + 1);
    this.stamps = new Float64Array(data.variables + 1).fill(1);
    this.charges = new Float64Array(data.variables + 1);
  }

  charge(variable: number, steps: number): void {
    this.steps += steps;
    this.charges[variable]! += steps;
  }

  give(variable: number, vertex: number): void {
    this.vertices[variable] = vertex;
    this.stamps[variable]!++;
  }

  /** Whether the vertex of a variable passes the tests. */
  passesAll(variable: number, tests: readonly VertexConstraint[]): boolean {
    const vertex = this.vertices[variable]!;
    for (let at = 0; at < tests.length; at++) if (!this.passes(vertex, tests[at]!)) return false;
    return true;
  }

  private passes(vertex: number, { kind, variable, bitmaps }: VertexConstraint): boolean {
    const { data } = this;
    const other = this.vertices[variable]!;
    switch (kind) {
      case "in":
        return rowHas(data.bitmaps[bitmaps]!, other, vertex);
      case "out":
        return !rowHas(data.bitmaps[bitmaps]!, other, vertex);
      case "above":
        return vertex > other;
      case "below":
        return vertex < other;
      case "greater":
        return data.ranks[vertex]! > data.ranks[other]!;
      case "less":
        return data.ranks[vertex]! < data.ranks[other]!;
      case "other":
        return vertex !== other;
    }
  }
}
