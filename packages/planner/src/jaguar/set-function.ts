import type { VertexSet } from "#hypergraph";
import type { Relation } from "../contract/store.js";
import type { Instance } from "./instance.js";

/** Values of g are sums of logarithms, so equal ones may differ in their last digits. */
export const TOLERANCE = 1e-9;

/** The paper's g: a number, or ∞, for every set of variables. */
export class SetFunction {
  private constructor(private readonly values: Float64Array) {}

  /** The logarithms of the relations' sizes, and ∞ where there is no relation. */
  static ofSizes(instance: Instance<Relation>, variableCount: number, N: number): SetFunction {
    const g = new SetFunction(new Float64Array(2 ** variableCount).fill(Number.POSITIVE_INFINITY));
    for (const [set, { size }] of instance) g.set(set, Math.log(size) / Math.log(N));
    return g;
  }

  of(set: VertexSet | number): number {
    return this.values[Number(set)] ?? Number.POSITIVE_INFINITY;
  }

  set(set: VertexSet, value: number): void {
    this.values[Number(set)] = value;
  }

  /** g[set → value] */
  with(set: VertexSet, value: number): SetFunction {
    const copy = new SetFunction(this.values.slice());
    copy.set(set, value);
    return copy;
  }

  /** Each X one variable below a Y with a smaller value. Large sets come first, so mending each in turn mends all. */
  *monotonicityViolations(): Generator<{ X: VertexSet; Y: VertexSet }> {
    for (let Y = this.values.length - 1; Y > 0; Y--) {
      for (let rest = Y; rest !== 0; rest &= rest - 1) {
        const X = Y ^ (rest & -rest);
        if (this.of(X) > this.of(Y) + TOLERANCE) yield { X: BigInt(X), Y: BigInt(Y) };
      }
    }
  }

  /** Among the pairs with g(X ∪ Y) > g(X) + g(Y) − g(X ∩ Y), the one whose right side c is least. */
  leastViolation(): { X: VertexSet; Y: VertexSet; c: number } {
    const finite = [...this.values.keys()].filter((set) => Number.isFinite(this.of(set)));
    let least = { X: 0, Y: 0, c: Number.POSITIVE_INFINITY };
    for (const Y of finite) {
      for (const X of finite) {
        if (X >= Y) break;
        const c = this.of(X) + this.of(Y) - this.of(X & Y);
        if (c < least.c - TOLERANCE && this.of(X | Y) > c + 4 * TOLERANCE) least = { X, Y, c };
      }
    }
    return { X: BigInt(least.X), Y: BigInt(least.Y), c: least.c };
  }
}
