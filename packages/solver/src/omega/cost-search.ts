import { type Fraction, fraction, LimitError, type Permutation, type Work } from "#hypergraph";
import { TOLERANCE } from "../lp/program.js";
import { type Mask, permuted } from "../problem/masks.js";
import type { Used } from "./dual-bound.js";
import type { OmegaCost, OmegaWay, Plans } from "./plans.js";
import type { Node, ShannonProgram } from "./shannon-program.js";

/** Costs that cannot all be above the target, unless some plan is within it. */
type Clash = readonly OmegaCost[];

const stuck = () => new LimitError("size", "no solver could do a linear program");

/**
 * As the search for subw: a polymatroid above the target has a cost above it in every plan. So each node picks a plan,
 * and assumes in turn that each of its costs is above the target.
 */
export class CostSearch {
  /** The programs that closed a node. The width is at most the largest of their values. */
  readonly leaves: Used[][] = [];
  private readonly assumed = new Set<OmegaCost>();
  private readonly clashes: Clash[] = [];

  constructor(
    private readonly plans: Plans,
    private readonly program: ShannonProgram,
    private readonly omega: Fraction,
    private readonly symmetries: readonly Permutation[],
    private target: number,
    /** Called with the exact width of each polymatroid that beats the target. */
    private readonly onBetter: (width: Fraction) => void,
  ) {}

  /** Gives a clash among the costs that are assumed, of which `added` are new since the parent. */
  *refute(parent?: Node, added: readonly OmegaCost[] = []): Work<Clash> {
    const { plans, assumed } = this;
    const node = yield* this.program.solve(parent, added, this.target + TOLERANCE);
    if (!node) throw stuck();
    const values = this.valuesUnder(node.solution.primal);
    if (node.solution.value > this.target + TOLERANCE) this.raise(node, plans.widthUnder(values, 0));

    for (;;) {
      if (node.solution.value <= this.target + TOLERANCE) return this.learn(this.leafOf(node));
      const reasons = this.ruledOut();
      const reasonFor = (cost: OmegaCost, { join }: OmegaWay) => reasons.get(join) ?? reasons.get(cost);
      const priceOf = (way: OmegaWay) =>
        way.costs.reduce((sum, cost) => {
          const value = values[cost.id] ?? 0;
          if (reasonFor(cost, way)) return sum;
          return value > this.target + TOLERANCE || assumed.has(cost) ? Infinity : sum + 1 + value / (2 * this.target);
        }, 0);
      const cases = plans.cheapest(priceOf)?.flatMap((way) => way.costs.map((cost) => ({ cost, way })));
      if (!cases) throw stuck();
      const [open] = cases
        .filter(({ cost, way }) => !reasonFor(cost, way))
        .sort((a, b) => (values[b.cost.id] ?? 0) - (values[a.cost.id] ?? 0));
      if (!open) {
        const others = ({ cost, way }: (typeof cases)[number]) =>
          reasonFor(cost, way)?.filter((other) => other !== cost && other !== way.join) ?? [];
        return this.learn([...new Set(cases.flatMap(others))]);
      }
      // A step is only dear if its plain join is dear too.
      const fresh = [...new Set([open.cost, open.way.join])].filter((cost) => !assumed.has(cost));
      for (const cost of fresh) assumed.add(cost);
      const clash = yield* this.refute(node, fresh);
      for (const cost of fresh) assumed.delete(cost);
      if (clash.every((cost) => assumed.has(cost))) return clash;
    }
  }

  /** The costs that a clash forbids, under what is assumed. A product's cost stands for its join too. */
  private ruledOut(): Map<OmegaCost, Clash> {
    const reasons = new Map<OmegaCost, Clash>();
    for (const clash of this.clashes) {
      const [one, other, third] = clash.filter((cost) => !this.assumed.has(cost));
      if (!one || third) continue;
      const cost = !other || isJoinOf(other, one) ? one : isJoinOf(one, other) ? other : undefined;
      if (cost && clash.length < (reasons.get(cost)?.length ?? Infinity)) reasons.set(cost, clash);
    }
    return reasons;
  }

  private learn(clash: Clash): Clash {
    const seen = new Set<string>();
    for (const symmetry of this.symmetries) {
      const map = (set: Mask) => permuted(set, symmetry);
      const image = clash.flatMap(({ x, y, z, given }) => this.plans.find(map(x), map(y), map(z), map(given)) ?? []);
      const key = image
        .map(({ id }) => id)
        .sort()
        .join();
      if (image.length === clash.length && !seen.has(key)) this.clashes.push(image);
      seen.add(key);
    }
    return clash;
  }

  private leafOf({ rows, solution }: Node): Clash {
    const dual = solution.dual();
    if (!dual) throw stuck();
    const used = rows
      .map((row, at) => ({ row, multiplier: dual[at + 1] ?? 0 }))
      .filter(({ multiplier }) => multiplier > 1e-12);
    this.leaves.push(used);
    return used.flatMap(({ row }) => row.cost ?? []);
  }

  private raise(node: Node, width: number): void {
    if (width <= this.target + TOLERANCE) return;
    this.target = width;
    const h = this.program.exactPolymatroid(node);
    if (!h) return;
    const denominator = [...h.values()].reduce((common, value) => common * value.mul(common).d, 1n);
    const whole = new Map([...h].map(([set, value]) => [set, value.mul(denominator).n]));
    const { n: share, d: scale } = this.omega.sub(2);
    const values = this.plans.costs.map(({ x, y, z, given }) => {
      const at = (set: Mask) => whole.get(set | given) ?? 0n;
      return scale * (at(x) + at(y) - at(0)) + share * (at(z) - at(0));
    });
    this.onBetter(fraction(this.plans.widthUnder(values, 0n), denominator * scale));
  }

  private valuesUnder(primal: ArrayLike<number>): Float64Array {
    const share = Number(this.omega) - 2;
    const h = (set: Mask) => (set === 0 ? 0 : (primal[set] ?? 0));
    return Float64Array.from(
      this.plans.costs,
      ({ x, y, z, given }) => h(x | given) + h(y | given) - h(given) + share * (h(z | given) - h(given)),
    );
  }
}

function isJoinOf(join: OmegaCost, { x, y, z, given }: OmegaCost): boolean {
  return join.y === 0 && join.x === (x | y | z | given);
}
