import { LimitError, type Work } from "#hypergraph";
import { isWithin, type Mask } from "../problem/masks.js";

/**
 * A quantity that a step may cost. With the sets X, Y, Z and G of a matrix product it is
 * h(G) + h(X | G) + h(Y | G) + (ω − 2) h(Z | G). A plain join has just X.
 */
export interface OmegaCost {
  readonly id: number;
  readonly x: Mask;
  readonly y: Mask;
  readonly z: Mask;
  readonly given: Mask;
}

/** One way to do a step. It costs the largest of its costs: one for a join, three for a product. */
export interface OmegaWay {
  readonly costs: readonly OmegaCost[];
  /** The plain join of the same step. */
  readonly join: OmegaCost;
}

/** The elimination of one set of variables, and the state that it leaves. */
interface OmegaStep {
  readonly ways: readonly OmegaWay[];
  readonly next: number;
}

const MOST_WAYS = 400_000;

/** Every order of eliminating sets of variables, shared. A state comes after those that it leads to. */
export class Plans {
  readonly costs: OmegaCost[] = [];
  private readonly states: OmegaStep[][] = [];
  private readonly costsByKey = new Map<string, OmegaCost>();
  private readonly positions = new Map<string, number>();
  private wayCount = 0;

  /** Throws a LimitError if there are too many. */
  static *of(atoms: readonly Mask[]): Work<Plans> {
    const plans = new Plans();
    yield* plans.stateOf(atoms);
    return plans;
  }

  /** The cost with these sets, if a plan has it. */
  find(x: Mask, y: Mask, z: Mask, given: Mask): OmegaCost | undefined {
    return this.costsByKey.get(keyOf(x, y, z, given));
  }

  /** The least, over plans, of the dearest step. */
  widthUnder<Value extends number | bigint>(values: ArrayLike<Value>, zero: Value): Value {
    const larger = (a: Value, b: Value) => (a > b ? a : b);
    const widths: Value[] = [];
    for (const steps of this.states) {
      let least: Value | undefined;
      for (const { ways, next } of steps) {
        const rest = widths[next] ?? zero;
        for (const { costs } of ways) {
          if (least !== undefined && rest >= least) break;
          const width = costs.reduce((most, { id }) => larger(most, values[id] ?? zero), rest);
          if (least === undefined || width < least) least = width;
        }
      }
      widths.push(least ?? zero);
    }
    return widths.at(-1) ?? zero;
  }

  /** The ways of the plan whose prices have the least sum. Undefined if that is infinite. */
  cheapest(priceOf: (way: OmegaWay) => number): OmegaWay[] | undefined {
    const best: { total: number; way?: OmegaWay; next?: number }[] = [];
    for (const steps of this.states) {
      let chosen: (typeof best)[number] = { total: steps.length === 0 ? 0 : Infinity };
      for (const { ways, next } of steps) {
        const rest = best[next]?.total ?? 0;
        for (const way of ways) {
          if (rest >= chosen.total) break;
          const total = rest + priceOf(way);
          if (total < chosen.total) chosen = { total, way, next };
        }
      }
      best.push(chosen);
    }
    const ways: OmegaWay[] = [];
    for (let state = best.at(-1); state?.way; state = best[state.next ?? -1]) ways.push(state.way);
    return best.at(-1)?.total === Infinity ? undefined : ways;
  }

  private *stateOf(edges: readonly Mask[]): Work<number> {
    const atoms = [...new Set(edges)].filter(
      (one) => one && !edges.some((other) => other !== one && isWithin(one, other)),
    );
    const key = atoms.sort((a, b) => a - b).join();
    const known = this.positions.get(key);
    if (known !== undefined) return known;
    yield;
    const steps: OmegaStep[] = [];
    const left = atoms.reduce((union, atom) => union | atom, 0);
    for (let x = left; x !== 0; x = (x - 1) & left) {
      const met = atoms.filter((atom) => atom & x);
      const all = met.reduce((union, atom) => union | atom);
      const ways = this.waysOf(x, all, met);
      // Without a product, the variables can as well go one by one.
      if (ways.length === 1 && x & (x - 1)) continue;
      this.wayCount += ways.length;
      if (this.wayCount > MOST_WAYS) throw new LimitError("size", "there are too many matrix products to try");
      steps.push({ ways, next: yield* this.stateOf([...atoms.filter((atom) => !(atom & x)), all ^ x]) });
    }
    this.positions.set(key, this.states.length);
    return this.states.push(steps) - 1;
  }

  /** One matrix holds the atoms that miss Z, and the other those that miss Y. Each must hold all of X. */
  private waysOf(x: Mask, all: Mask, atoms: readonly Mask[]): OmegaWay[] {
    const join = this.costOf(all, 0, 0, 0);
    const ways: OmegaWay[] = [{ costs: [join], join }];
    const unionOf = (test: (atom: Mask) => boolean) =>
      atoms.reduce((union, atom) => (test(atom) ? union | atom : union), 0);
    const holdsXWithout = (set: Mask) =>
      isWithin(
        x,
        unionOf((atom) => !(atom & set)),
      );
    const rest = all ^ x;
    for (let y = rest; y !== 0; y = (y - 1) & rest) {
      const far = holdsXWithout(y) ? rest & ~unionOf((atom) => (atom & y) !== 0) : 0;
      for (let z = far; z !== 0; z = (z - 1) & far) {
        if (z > y || !holdsXWithout(z)) continue;
        const given = rest ^ y ^ z;
        ways.push({
          costs: [this.costOf(x, y, z, given), this.costOf(x, z, y, given), this.costOf(y, z, x, given)],
          join,
        });
      }
    }
    return ways;
  }

  private costOf(x: Mask, y: Mask, z: Mask, given: Mask): OmegaCost {
    const known = this.find(x, y, z, given);
    if (known) return known;
    const cost = { id: this.costs.length, x, y, z, given };
    this.costs.push(cost);
    this.costsByKey.set(keyOf(x, y, z, given), cost);
    return cost;
  }
}

function keyOf(x: Mask, y: Mask, z: Mask, given: Mask): string {
  return `${Math.max(x, y)} ${Math.min(x, y)} ${z} ${given}`;
}
