import { isSubset, LimitError, membersOf, singleton, sizeOf, unionOf, type VertexSet, type Work } from "#hypergraph";
import type { CertifiedName, LowerBound } from "../statement/format.js";
import {
  boundedVariables,
  demand,
  neighbourhoodsOf,
  readFraction,
  type StatedQuery,
  within,
} from "../statement/statement.js";
import { type ClaimedFunction, readPolymatroid } from "./polymatroid.js";

const MOST_BLOCKS = 3_000_000;

/** With `heads`, the claim is about the least of those sets. Otherwise it is about every decomposition. */
export function* checkLower(
  statement: StatedQuery,
  width: CertifiedName,
  bound: LowerBound,
  heads?: readonly VertexSet[],
): Work {
  const value = readFraction(bound.value);
  if (value.equals(0)) return;
  const functions: ClaimedFunction[] = [];
  for (const [position, stated] of bound.polymatroids.entries()) {
    functions.push(within(`polymatroid ${position}`, () => readPolymatroid(statement, stated, width === "sharp-subw")));
    yield;
  }
  const isHeavy = (set: VertexSet) => functions.some((h) => h.at(set) * value.d >= value.n * h.denominator);
  if (heads) {
    // A step on the variables that nothing bounds lifts the heads that hold one, and breaks no statistic.
    const bounded = statement.heads ? heads.filter((head) => isSubset(head, boundedVariables(statement))) : heads;
    return demand(
      bounded.every(isHeavy),
      `no polymatroid reaches ${bound.value} on ${statement.heads ? "every" : "the"} head`,
    );
  }

  const scope = statement.variables.read(bound.within);
  const canAvoid = yield* new EliminationGame(statement, scope, isHeavy).canWin();
  demand(!canAvoid, `some decomposition has every bag below ${bound.value}`);
}

/**
 * Every decomposition is refined by an elimination order. The last variable of a connected set to go has the set's
 * neighbours in its bag, and leaves connected sets that went before it. We try them all.
 */
class EliminationGame {
  private readonly near: readonly VertexSet[];
  private readonly outcomes = new Map<string, boolean>();
  private readonly heavy = new Map<string, boolean>();

  constructor(
    { variables, edges }: StatedQuery,
    private readonly scope: VertexSet,
    private readonly reachesValue: (bag: VertexSet) => boolean,
  ) {
    this.near = neighbourhoodsOf(variables.names.length, edges).map((set) => set & scope);
  }

  /** Whether some order has no heavy bag. Any one clique may be taken to go last. */
  *canWin(): Work<boolean> {
    const byDegree = membersOf(this.scope).sort(
      (a, b) => sizeOf(this.around(singleton(b))) - sizeOf(this.around(singleton(a))),
    );
    const clique = byDegree
      .map(singleton)
      .reduce((held, next) => (isSubset(held, this.around(next)) ? held | next : held), 0n);
    return !this.isHeavy(clique) && (yield* this.canEliminateAll(this.scope ^ clique));
  }

  private *canEliminateAll(vertices: VertexSet): Work<boolean> {
    for (let rest = vertices; rest !== 0n; ) {
      let [connected, fresh] = [0n, rest & -rest];
      for (; fresh !== 0n; fresh = this.around(fresh) & rest & ~connected) connected |= fresh;
      if (!(yield* this.canEliminate(connected))) return false;
      rest ^= connected;
    }
    return true;
  }

  private *canEliminate(connected: VertexSet): Work<boolean> {
    const key = connected.toString(32);
    let outcome = this.outcomes.get(key);
    if (outcome !== undefined) return outcome;
    if (this.outcomes.size > MOST_BLOCKS)
      throw new LimitError("size", "a lower bound has too many elimination orders to check");
    yield;
    const border = this.around(connected) & ~connected;
    outcome = !this.isHeavy(border | connected);
    for (const last of membersOf(connected).map(singleton)) {
      outcome ||= !this.isHeavy(border | last) && (yield* this.canEliminateAll(connected ^ last));
    }
    this.outcomes.set(key, outcome);
    return outcome;
  }

  private around(set: VertexSet): VertexSet {
    return unionOf(membersOf(set).map((vertex) => this.near[vertex] ?? 0n));
  }

  private isHeavy(bag: VertexSet): boolean {
    const key = bag.toString(32);
    const isHeavy = this.heavy.get(key) ?? this.reachesValue(bag);
    if (this.heavy.size < MOST_BLOCKS) this.heavy.set(key, isHeavy);
    return isHeavy;
  }
}
