import { inversionOf, type Partition, pairsAmong } from "#planner";
import { MOST_PARTITIONS } from "../driver/thresholds.js";
import { type FormulaPlan, NONE, type SizePlan, type VertexConstraint } from "./plan.js";
import type { SearchScope } from "./scope.js";

const MOST_VARIABLES = 16;

/** Counts the assignments of variables that only `!=` relates, unless that takes too many terms. */
export class FormulaPlanner {
  private readonly inversions = new Map<string, Partition[] | undefined>();

  plan(scope: SearchScope, variables: readonly number[], bound: readonly number[]): FormulaPlan | undefined {
    const sizes = new Sizes(scope, bound);
    const singles = variables.map((variable) => sizes.of([variable]));
    const exists = scope.ties.pattern.roles[variables[0]!] === "hidden";
    const members = [...variables.keys()];
    const pairs = pairsAmong(members);
    const conflicts = pairs.filter(([one, other]) => scope.conflict(variables[one]!, variables[other]!));
    if (conflicts.length === pairs.length && singles.every((size) => size === singles[0])) {
      const fallingPower = { coefficient: 1, sizes: singles, offsets: members };
      return { kind: "formula", sizes: sizes.plans, terms: [fallingPower], exists };
    }
    if (variables.length > MOST_VARIABLES) return undefined;

    const mayMeet = (one: number, other: number) => scope.mayMeet(variables[one]!, variables[other]!);
    const key = `${conflicts} ${pairs.map(([one, other]) => Number(mayMeet(one, other)))}`;
    if (!this.inversions.has(key))
      this.inversions.set(key, inversionOf(members.length, conflicts, mayMeet, MOST_PARTITIONS));
    const partitions = this.inversions.get(key);
    if (!partitions) return undefined;
    const terms = new Map<string, FormulaPlan["terms"][number]>();
    for (const { leaders, coefficient } of partitions) {
      const blocks = [...new Set(leaders)].map((leader) => variables.filter((_, at) => leaders[at] === leader));
      // The largest blocks come first, since they are the likeliest to end a product at zero.
      const factors = blocks.map((block) => sizes.of(block)).sort((one, other) => other - one);
      const sum = coefficient + (terms.get(`${factors}`)?.coefficient ?? 0);
      terms.set(`${factors}`, { coefficient: sum, sizes: factors, offsets: factors.map(() => 0) });
    }
    return { kind: "formula", sizes: sizes.plans, terms: [...terms.values()], exists };
  }
}

/** The sizes that one formula reads. */
class Sizes {
  readonly plans: SizePlan[] = [];
  private readonly positions = new Map<string, number>();

  constructor(
    private readonly scope: SearchScope,
    private readonly bound: readonly number[],
  ) {}

  /** How many vertices can serve all variables of a block at once. */
  of(block: readonly number[]): number {
    const position = this.positions.get(`block ${block}`) ?? this.add(block);
    this.positions.set(`block ${block}`, position);
    return position;
  }

  private add(block: readonly number[]): number {
    const { scope, bound } = this;
    const within = block.length > 1 ? this.of(block.slice(0, -1)) : NONE;
    const asked = scope.askedOf(block, bound);
    const set = scope.setOf(asked, bound);
    const rivals = bound.filter(
      (other) => block.every((each) => scope.mayMeet(other, each)) && block.some((each) => scope.conflict(other, each)),
    );
    const taken = rivals.map((variable, at) => {
      // A vertex that two variables share is taken only once.
      const repeats = rivals
        .slice(0, at)
        .filter((other) => scope.mayMeet(other, variable) && !scope.conflict(other, variable))
        .map((other): VertexConstraint => ({ kind: "other", variable: other, bitmaps: NONE }));
      return { variable, tests: [...asked.filter((constraint) => !scope.isImplied(constraint, variable)), ...repeats] };
    });
    const key = `${set} ${rivals}`;
    const position = this.positions.get(key) ?? this.plans.push({ set, within, taken }) - 1;
    this.positions.set(key, position);
    return position;
  }
}
