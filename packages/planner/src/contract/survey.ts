import type { VertexSet } from "#hypergraph";
import type { Goal, Relation, Store } from "./store.js";

/** What predictions ask of data, beyond what a store does anyway. Only a few figures come back. */
export interface Survey<R extends Relation = Relation> {
  /** Whether leaves count their every step and tell the meter how far they are, so that a trial can be cut short. */
  readonly allowsTrials: boolean;
  /** How many keys have each degree. */
  degreeCounts(relation: R, key: VertexSet): Promise<{ degree: number; keys: number }[]>;
  /**
   * Entry [i][j] is the sum, over the tuples, of deg(x)^powers[i] · deg(y)^powers[j]. Here x is a tuple's value of
   * `left`, and y that of its other variables.
   */
  moments(relation: R, left: VertexSet, powers: readonly number[]): Promise<number[][]>;
  /** The bags that a leaf would take, children first, and its planner's guess of their steps. */
  plan(relations: readonly R[], goal: JoinGoal<R>): Promise<{ bags: VertexSet[]; cost: number }>;
  /** So many tuples, chosen evenly and by the seed alone. */
  sample(relation: R, count: number, seed: number): Promise<R>;
  /** A bound on the tuples of the whole join, from the degree of every single value. It takes linear time. */
  localBound?(relations: readonly R[]): number;
  /** Random walks to the tuples of the whole join, whatever is free. */
  walks?(relations: readonly R[], goal: JoinGoal<R>, seed: number): Walks;
}

/** What a join must meet, and which of its variables are asked for. */
export type JoinGoal<R extends Relation> = Pick<Goal<R>, "free" | "conditions" | "checks">;

/** Takes so many more walks. Each gives one over the chance of the tuple that it reached, or 0: their mean is the count. */
export type Walks = (count: number) => Promise<Float64Array>;

/** A store that can be surveyed. It loads that code on demand, since most runs have no need of it. */
export interface SurveyedStore<R extends Relation = Relation> extends Store<R> {
  survey?(): Promise<Survey<R>>;
}

export function surveyOf<R extends Relation>(store: SurveyedStore<R>): Promise<Survey<R>> {
  if (!store.survey) throw new Error("this store cannot be surveyed");
  return store.survey();
}
