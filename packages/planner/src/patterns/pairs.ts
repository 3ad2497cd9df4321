import { isSubset, membersOf, singleton, unionOf, type VertexSet } from "#hypergraph";
import type { Fact } from "./structure.js";

export type Pair = readonly [number, number];

/** A set of ordered pairs of variables, such as those that `<` compares. */
export class Pairs {
  private readonly seconds: VertexSet[] = [];

  constructor(pairs: Iterable<Pair> = []) {
    for (const [first, second] of pairs) this.seconds[first] = this.after(first) | singleton(second);
  }

  /** Each pair, in both orders. */
  static bothWays(pairs: readonly Pair[]): Pairs {
    return new Pairs([...pairs, ...pairs.map(([first, second]): Pair => [second, first])]);
  }

  /** The pairs, and all that follow from them by transitivity. */
  static closureOf(pairs: readonly Pair[]): Pairs {
    const closure = new Pairs(pairs);
    const { seconds } = closure;
    seconds.forEach((_, middle) => {
      seconds.forEach((set, first) => {
        if (closure.has(first, middle)) seconds[first] = set | closure.after(middle);
      });
    });
    return closure;
  }

  get list(): Pair[] {
    return this.seconds.flatMap((set, first) => membersOf(set).map((second): Pair => [first, second]));
  }

  get variables(): VertexSet {
    return unionOf(this.seconds.flatMap((set, first) => set | singleton(first)));
  }

  /** The second members of the pairs that start with this one. */
  after(first: number): VertexSet {
    return this.seconds[first] ?? 0n;
  }

  has(first: number, second: number): boolean {
    return isSubset(singleton(second), this.after(first));
  }

  /** Whether it has every pair of different members. */
  joinsAll(members: readonly number[]): boolean {
    return members.every((first) => members.every((second) => first === second || this.has(first, second)));
  }

  asFacts(label: string): Fact[] {
    return this.list.map((vertices) => ({ label, vertices }));
  }
}

/** Each two of the members, in their order. */
export function pairsAmong(members: readonly number[]): Pair[] {
  return members.flatMap((first, at) => members.slice(at + 1).map((second): Pair => [first, second]));
}
