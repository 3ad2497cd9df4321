import { NONE, type SetPlan, type VertexConstraint } from "./plan.js";
import type { Ties } from "./ties.js";

const isSame = (one: VertexConstraint, other: VertexConstraint) =>
  one.kind === other.kind && one.variable === other.variable && one.bitmaps === other.bitmaps;

/** What holds of a plan in the making: the order that it puts on vertices, and the sets that it needs. */
export class SearchScope {
  readonly sets: SetPlan[] = [];
  private readonly setOfKey = new Map<string, number>();
  private readonly constraints: (readonly VertexConstraint[])[][];

  constructor(readonly ties: Ties) {
    this.constraints = ties.constraints.map((row) => [...row]);
  }

  /** What the vertex of `from` asks of that of `to`, besides differing. */
  between(from: number, to: number): readonly VertexConstraint[] {
    return this.constraints[from]![to]!;
  }

  /** From now on, the vertex of `upper` lies above that of `lower`. */
  rank(lower: number, upper: number): void {
    this.constraints[lower]![upper] = [
      ...this.between(lower, upper),
      { kind: "above", variable: lower, bitmaps: NONE },
    ];
    this.constraints[upper]![lower] = [
      ...this.between(upper, lower),
      { kind: "below", variable: upper, bitmaps: NONE },
    ];
  }

  /** Whether the sets could give both the same vertex. */
  mayMeet(one: number, other: number): boolean {
    return this.ties.mayMeet[one]![other]! && this.between(one, other).every(({ bitmaps }) => bitmaps !== NONE);
  }

  /** Whether only a test of `!=` keeps the two apart. */
  conflict(one: number, other: number): boolean {
    return this.ties.pattern.isApart(one, other) && this.mayMeet(one, other);
  }

  /** What a vertex must pass to serve each of `variables`, given the `bound` ones, which come outermost first. */
  askedOf(variables: readonly number[], bound: readonly number[]): VertexConstraint[] {
    const asked = variables.flatMap((variable) => this.ties.candidates[variable] ?? []).sort(byKind);
    for (const from of bound) {
      const constraints = variables.flatMap((variable) => this.between(from, variable));
      if (constraints.length > 0) asked.push(...constraints.sort(byKind));
    }
    return asked.filter((constraint, at) => at === 0 || !isSame(constraint, asked[at - 1]!));
  }

  /** Whether the vertex of a bound variable passes a constraint in any case. */
  isImplied(constraint: VertexConstraint, variable: number): boolean {
    const { candidates, variables } = this.ties;
    const known = constraint.variable < variables.length ? this.between(constraint.variable, variable) : [];
    return [...known, candidates[variable]].some((other) => other && isSame(other, constraint));
  }

  /** The set of the vertices that pass. Sets that start alike share their start. */
  setOf(asked: readonly VertexConstraint[], bound: readonly number[]): number {
    return this.build(stepsFor(asked, this.ties.anything), bound);
  }

  /** The set for a variable that is two links away from the bound ones, by way of the variable `middle`. */
  setBeyond(middle: number, variable: number, bound: readonly number[]): number {
    const { anything } = this.ties;
    const { bitmaps } = this.between(middle, variable).find(({ kind }) => kind === "in")!;
    const reach = { ...stepOf({ ...anything, bitmaps }), isReach: true };
    const further = this.askedOf([variable], bound).map(stepOf);
    return this.build([...stepsFor(this.askedOf([middle], bound), anything), reach, ...further], bound);
  }

  private build(steps: readonly SetStep[], bound: readonly number[]): number {
    let set = NONE;
    let [deepest, second] = [NONE, NONE];
    const variableAt = (depth: number) => bound[depth] ?? this.ties.variables.length;
    for (const step of steps) {
      const depth = bound.indexOf(step.variable);
      if (depth !== deepest) [deepest, second] = [Math.max(deepest, depth), Math.max(second, Math.min(deepest, depth))];
      const key = `${set} ${Object.values(step)}`;
      const rememberedUnder = set !== NONE && deepest - second > 1 ? variableAt(second) : NONE;
      // Written out, so that all plans have one shape for the compiler.
      const { variable, bitmaps, isNegated, isReach, side, order } = step;
      const plan = {
        base: set,
        variable,
        bitmaps,
        isNegated,
        isReach,
        side,
        order,
        deepest: variableAt(deepest),
        rememberedUnder,
      };
      set = this.setOfKey.get(key) ?? this.sets.push(plan) - 1;
      this.setOfKey.set(key, set);
    }
    return set;
  }
}

/** Rows come before ranges, so that one pass can do both. */
function byKind(one: VertexConstraint, other: VertexConstraint): number {
  return other.bitmaps - one.bitmaps || (one.kind < other.kind ? -1 : Number(one.kind > other.kind));
}

type SetStep = Omit<SetPlan, "base" | "deepest" | "rememberedUnder">;

function stepsFor(asked: readonly VertexConstraint[], anything: VertexConstraint): SetStep[] {
  const first = asked.find(({ kind }) => kind === "in") ?? anything;
  const others = asked.filter((constraint) => constraint !== first);
  // What comes without a row of its own waits until the rows have made the set small, or it might walk a hub's.
  const comesWithRow = ({ kind, variable }: VertexConstraint) =>
    kind !== "greater" && kind !== "less" && asked.some((other) => other.kind === "in" && other.variable === variable);
  const steps = [stepOf(first)];
  for (const next of [...others.filter(comesWithRow), ...others.filter((each) => !comesWithRow(each))].map(stepOf)) {
    const last = steps.at(-1)!;
    const isRange = next.bitmaps === NONE && last.side * next.side === 0 && last.order * next.order === 0;
    if (steps.length === 1 || last.variable !== next.variable || !isRange) steps.push(next);
    else steps[steps.length - 1] = { ...last, side: last.side + next.side, order: last.order + next.order };
  }
  return steps;
}

function stepOf({ kind, variable, bitmaps }: VertexConstraint): SetStep {
  const side = Number(kind === "above") - Number(kind === "below");
  const order = Number(kind === "greater") - Number(kind === "less");
  return { variable, bitmaps, isNegated: kind === "out", isReach: false, side, order };
}
