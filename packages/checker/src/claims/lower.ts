import {
  fraction,
  isSubset,
  LimitError,
  membersOf,
  singleton,
  sizeOf,
  unionOf,
  type VertexSet,
  type Work,
} from "#hypergraph";
import type { FractionText, LowerBound, Polymatroid } from "../statement/format.js";
import { demand, neighbourhoodsOf, readFraction, type Statement, within } from "../statement/statement.js";

/** A set function: whole numbers over one denominator. */
interface SetFunction {
  readonly denominator: bigint;
  at(set: VertexSet): bigint;
}

const MOST_BLOCKS = 3_000_000;

/** With `head`, the claim is about that one set. Otherwise it is about every decomposition. */
export function* checkLower(statement: Statement, bound: LowerBound, head?: VertexSet): Work {
  const value = readFraction(bound.value);
  if (value.equals(0)) return;
  const functions: SetFunction[] = [];
  for (const [position, stated] of bound.polymatroids.entries()) {
    functions.push(within(`polymatroid ${position}`, () => readPolymatroid(statement, stated)));
    yield;
  }
  const isHeavy = (set: VertexSet) => functions.some((h) => h.at(set) * value.d >= value.n * h.denominator);
  if (head !== undefined) return demand(isHeavy(head), `no polymatroid reaches ${bound.value} on the head`);

  const scope = statement.variables.read(bound.within);
  const canAvoid = yield* new EliminationGame(statement, scope, isHeavy).canWin();
  demand(!canAvoid, `some decomposition has every bag below ${bound.value}`);
}

function readPolymatroid({ variables, statistics, moments }: Statement, stated: Polymatroid): SetFunction {
  const { numerators, denominator } = overOneDenominator(
    "steps" in stated ? stated.steps.map(({ weight }) => weight) : stated.values,
  );
  let at: SetFunction["at"];
  if ("steps" in stated) {
    // Each step is a polymatroid, and so is their sum.
    const sets = stated.steps.map((step) => variables.read(step.variables));
    at = (set) =>
      numerators.reduce((sum, weight, step) => (((sets[step] ?? 0n) & set) === 0n ? sum : sum + weight), 0n);
  } else {
    const bits = stated.variables.map((name) => variables.read([name]));
    demand(numerators.length === 2 ** bits.length, "it does not have a value for each subset");
    checkShannon(numerators);
    at = (set) =>
      numerators[bits.reduce((index, bit, place) => ((set & bit) === 0n ? index : index + 2 ** place), 0)] ?? 0n;
  }
  for (const { given, all, low } of statistics) {
    const holds = fraction(at(all) - at(given), denominator).lte(low);
    if (!holds) demand(false, `it breaks the statistic on ${variables.show(all)} given ${variables.show(given)}`);
  }
  for (const [position, { left, right, p, q, low }] of moments.entries()) {
    const whole = at(left | right);
    const [givenLeft, givenRight] = [p.sub(1).mul(whole - at(left)), q.sub(1).mul(whole - at(right))];
    demand(givenLeft.add(givenRight).add(whole).lte(low.mul(denominator)), `it breaks moment ${position}`);
  }
  return { denominator, at };
}

function overOneDenominator(texts: readonly FractionText[]) {
  const fractions = new Map([...new Set(texts)].map((text) => [text, readFraction(text)]));
  const denominator = [...fractions.values()].reduce((common, each) => common * each.mul(common).d, 1n);
  const scaled = new Map([...fractions].map(([text, each]) => [text, each.mul(denominator).n]));
  return { numerators: texts.map((text) => scaled.get(text) ?? 0n), denominator };
}

/** The elemental inequalities, which imply all others. */
function checkShannon(table: readonly bigint[]): void {
  const h = (set: number) => table[set] ?? 0n;
  demand(h(0) === 0n, "it is not 0 on the empty set");
  for (let set = 0; set < table.length; set++) {
    for (let one = 1; one < table.length; one *= 2) {
      if (set & one) continue;
      const gain = h(set | one) - h(set);
      demand(gain >= 0n, "it is not monotone");
      for (let other = 1; other < one; other *= 2) {
        demand(set & other || h(set | one | other) - h(set | other) <= gain, "it is not submodular");
      }
    }
  }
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
    { variables, edges }: Statement,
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
