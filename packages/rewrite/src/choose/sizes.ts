import { type Expression, InputError, inputsOf, membersOf, setOf, type VertexSet } from "#hypergraph";
import { checkOf, type Relation, type Store, type Survey, type VariableTypes } from "#planner";
import { ASSUMED_SHARE, MOST_SAMPLED } from "./thresholds.js";

/** How large a relation is. */
export interface Extent {
  readonly variables: VertexSet;
  readonly tuples: number;
  /** What it would be without data. It decides among parts that are empty in the data at hand. */
  readonly guess: number;
  /** It is known to have no repeats, on any data. */
  readonly isSet?: boolean;
  /** Its tuples, or a sample of them. It may have further variables, which tell repeats apart. */
  readonly relation?: Relation;
}

export interface Measuring {
  readonly store: Store;
  readonly survey: Survey;
  readonly types: VariableTypes;
}

const scaleOf = ({ tuples, relation }: Extent) => (relation?.size ? tuples / relation.size : 1);

/** Follows a plan's operations on the data, as far as that is cheap, and on samples from there. */
export class SizeEstimator {
  constructor(
    /** How many values each variable has, as measured or as assumed. */
    private readonly domains: readonly number[],
    private readonly data?: Measuring,
  ) {}

  async joinSize(left: Extent, right: Extent): Promise<Extent> {
    const guess = (left.guess * right.guess) / this.combinations(left.variables & right.variables);
    const parts = left.relation && right.relation && (await this.data?.store.joinSizes(left.relation, right.relation));
    const tuples = parts ? parts.reduce((sum, part) => sum + part, 0) * scaleOf(left) * scaleOf(right) : guess;
    return { variables: left.variables | right.variables, tuples, guess };
  }

  /** A join of over `most` tuples is sampled. */
  async joined(left: Extent, right: Extent, most: number): Promise<Extent> {
    const whole = await this.joinSize(left, right);
    if (!this.data || !left.relation || !right.relation) return whole;
    const { store, survey } = this.data;
    const stored = whole.tuples / scaleOf(left) / scaleOf(right);
    const [small, large] =
      left.relation.size < right.relation.size ? [left.relation, right.relation] : [right.relation, left.relation];
    const sample =
      stored > most ? await survey.sample(large, Math.ceil((large.size * MOST_SAMPLED) / stored), 0) : large;
    return { ...whole, relation: await store.join(sample, small) };
  }

  async passing(extent: Extent, conditions: readonly Expression<number>[]): Promise<Extent> {
    const { data } = this;
    const { relation, tuples } = extent;
    const guess = conditions.reduce((size, condition) => size * this.assumedShare(condition), extent.guess);
    if (!data || !relation) return { ...extent, guess, tuples: guess };
    if (conditions.length === 0 || relation.size === 0) return extent;
    const checks = conditions.map((condition) => checkOf(condition, data.types));
    const passed = await data.store.where(relation, [], checks).catch((error: unknown) => {
      // The engine that gets the statement may compute what this store cannot.
      if (error instanceof InputError) return relation;
      throw error;
    });
    return { ...extent, guess, relation: passed, tuples: (tuples * passed.size) / relation.size };
  }

  /** A sample has fewer repeats than the whole, so the estimate from one errs on the large side. */
  async merged(extent: Extent, variables: VertexSet): Promise<Extent> {
    const most = this.combinations(variables);
    const guess = Math.min(extent.guess, most);
    const relation = extent.relation && (await this.data?.store.project(extent.relation, variables));
    return { variables, guess, relation, tuples: relation ? Math.min(most, relation.size * scaleOf(extent)) : guess };
  }

  private combinations(variables: VertexSet): number {
    return membersOf(variables).reduce((product, variable) => product * Math.max(1, this.domains[variable] ?? 1), 1);
  }

  private assumedShare(condition: Expression<number>): number {
    return isEquality(condition) ? 1 / this.combinations(setOf(inputsOf(condition).slice(0, 1))) : ASSUMED_SHARE;
  }
}

/** An engine joins on such a condition by hashing its sides. */
export const isEquality = (condition: Expression<number>): boolean =>
  condition.kind === "call" && condition.name === "=";
