import { staticWidthOf } from "#checker";
import { type Fraction, fraction, unlessTooLarge, type Work } from "#hypergraph";
import type { WidthTask } from "../calculation/task.js";
import { extensionOf } from "../calculation/updates.js";
import { withSizesOnly } from "../problem/problem.js";
import { sharedDecompositionsOf } from "../problem/shared-decompositions.js";
import type { AnyWidthName } from "../problem/width-names.js";
import type { Family } from "./family.js";
import {
  boundOfHeads,
  boundOfLeast,
  heaviestEmbedding,
  leastBound,
  type Minorant,
  selectorOf,
  traceConcave,
} from "./minorant.js";
import { higherOf, lowerOf, type Polyline, polylineOf, sideBySide, valueOnPolyline } from "./polyline.js";
import { type Tangent, tangentsOf } from "./proof-lines.js";

const MOST_PLACES = 2000;

/**
 * Closes in on one width as a function of the parameter. It solves the width at one place after another. The proof
 * there gives a convex function above the width, and the worst polymatroid a concave one below it. Both touch the width
 * at that place, and the next place is where the bounds lie furthest apart.
 */
export class CurveSearch {
  lower: Polyline;
  /** Undefined if the width is infinite. */
  upper?: Polyline;
  readonly inapplicable?: string;
  private readonly solved = new Set<string>();

  constructor(
    private readonly family: Family,
    private readonly name: AnyWidthName,
    private readonly onChange: () => void,
  ) {
    const ends = family.span.map((at) => family.calculationAt(at).task(name === "omega-subw" ? "subw" : name));
    const [first, last] = ends as [WidthTask, WidthTask];
    this.inapplicable = first.inapplicable ?? whyNoCurve(name, first, last);
    this.lower = this.level(fraction(0));
    if (this.inapplicable !== undefined || first.unbounded !== 0n) return;
    this.upper = this.level(crudeBound(ends));
  }

  *run(): Work {
    if (!this.upper) return;
    if (this.name === "tw" || this.name === "ghw") return yield* this.followConstant();
    for (let at = this.nextPlace(); at && this.solved.size < MOST_PLACES; at = this.nextPlace()) {
      this.solved.add(at.toFraction());
      const task = this.family.calculationAt(at).task(this.name);
      // The first upper bound is taken at once, so that a search that is stopped early has more than a crude one.
      let isFirst = this.solved.size === 1;
      task.interval.listeners.push(() => {
        if (isFirst && this.capBy(task, at)) isFirst = false;
      });
      yield* task.work();
      this.capBy(task, at);
      yield* unlessTooLarge(this.raiseBy(task, at));
    }
  }

  /** Where the bounds lie furthest apart, among the knots that were not solved yet. */
  private nextPlace(): Fraction | undefined {
    const gaps = sideBySide(this.lower, this.upper ?? this.lower)
      .map(([low, high]) => ({ at: low.at, gap: high.value.sub(low.value) }))
      .filter(({ at, gap }) => gap.gt(0) && !this.solved.has(at.toFraction()));
    return gaps.sort((a, b) => b.gap.compare(a.gap))[0]?.at;
  }

  /** Gives whether the task has a proof. */
  private capBy(task: WidthTask, at: Fraction): boolean {
    const tangents = tangentsOf(task);
    if (!tangents || !this.upper) return false;
    const highest = new Map<string, Tangent>();
    for (const tangent of tangents) {
      const key = tangent.slope.toFraction();
      if (!highest.get(key)?.value.gte(tangent.value)) highest.set(key, tangent);
    }
    const lines = [...highest.values()].map((tangent) => polylineOf({ at, ...tangent }, this.family.span));
    this.narrow(this.lower, lowerOf(this.upper, lines.reduce(higherOf, this.level(fraction(0)))));
    return true;
  }

  private *raiseBy(task: WidthTask, at: Fraction): Work {
    const { value } = task.interval.floor;
    const minorant = value.gt(valueOnPolyline(this.lower, at)) ? yield* this.minorantOf(task) : undefined;
    if (!minorant) return;
    const traced = yield* traceConcave((place) => minorant(this.family.problemAt(place)), this.family.span, {
      at,
      value,
    });
    this.narrow(higherOf(this.lower, traced), this.upper);
  }

  private *minorantOf({ problem, interval: { floor }, updates }: WidthTask): Work<Minorant | undefined> {
    const name = staticWidthOf(this.name) ?? this.name;
    if (name === "agm") return (other) => boundOfHeads(withSizesOnly(other));
    if (name === "polymatroid") return boundOfHeads;
    if (name === "emb") {
      const sets = floor.witnesses.flatMap((witness) =>
        "steps" in witness ? witness.steps.map(({ set }) => set) : [],
      );
      return problem.primal.isClique(floor.within) ? leastBound([floor.within]) : heaviestEmbedding(sets);
    }
    const worst = updates?.worst;
    const bags = yield* selectorOf(
      floor,
      worst ? sharedDecompositionsOf(worst.problem.primal) : this.family.decompositions,
    );
    const minorant = bags && (name === "fhw" ? leastBound(bags) : boundOfLeast(bags, name === "sharp-subw"));
    return minorant && worst ? (other) => minorant(extensionOf(other, worst.order)) : minorant;
  }

  private *followConstant(): Work {
    const { interval, work } = this.family.calculationAt(this.family.span[0]).task(this.name);
    const follow = () => this.narrow(this.level(interval.floor.value), this.level(interval.upper));
    interval.listeners.push(follow);
    yield* work();
    follow();
  }

  private level(value: Fraction): Polyline {
    return this.family.span.map((at) => ({ at, value }));
  }

  private narrow(lower: Polyline, upper: Polyline | undefined): void {
    if (upper && sideBySide(lower, upper).some(([low, high]) => low.value.gt(high.value)))
      throw new Error(`a fault in the solver: the two bounds on the curve of ${this.name} cross`);
    [this.lower, this.upper] = [lower, upper];
    this.onChange();
  }
}

/** No chain needs more statistics than there are variables, and updates add one. Each is largest at an end of the range. */
function crudeBound(ends: readonly WidthTask[]): Fraction {
  const bounds = ends.map(({ problem: { statistics, moments, unit, graph } }) => {
    const all = [...statistics, ...moments.flatMap((pair) => pair.moments)];
    return all.reduce((most, { high }) => Math.max(most, Math.ceil(high / unit)), 1) * (graph.vertices.length + 1);
  });
  return fraction(Math.max(...bounds));
}

function whyNoCurve(name: AnyWidthName, first: WidthTask, last: WidthTask): string | undefined {
  if (name === "omega-subw") return "a curve rests on proofs, and this width has none; give --param for one point";
  const counts = ({ problem: { statistics, unit } }: WidthTask) =>
    statistics.map(({ low }) => Math.max(1, Math.ceil(low / unit))).join();
  if (name !== "ghw" || counts(first) === counts(last)) return undefined;
  return "it can jump where a size passes a whole power of N, as one does in this range";
}
