/** What a run would give and cost. It is plain JSON, and null stands for what cannot be told. */
export interface Forecast {
  /** The sum of the atoms' sizes. */
  readonly N: number;
  readonly answers: AnswersForecast;
  readonly largestRelation: RelationForecast;
  readonly work: WorkForecast;
  /** The tree decomposition that a run tries first, parents before their children. */
  readonly plan: readonly PlannedBag[];
}

/** The proved bounds on the answers. Each of the first four adds statistics to the one before. */
export const BOUND_LABELS = {
  agm: "sizes alone (AGM)",
  degrees: "with largest degrees",
  norms: "with norms of degrees",
  moments: "with two-sided moments",
  acyclic: "acyclic sub-query",
  local: "each value's own degree",
} as const;

export type BoundName = keyof typeof BOUND_LABELS;

export interface AnswersForecast extends Estimate {
  /** Proved: the least of `bounds`, and of any limit. */
  readonly atMost: number;
  /** A brief report leaves out `norms` and `moments`, and a database engine `local`. */
  readonly bounds: Readonly<Record<BoundName, number | null>>;
  /** The statistics behind `bounds.moments`, which is the product of their values, each to the power of its weight. */
  readonly statistics: readonly WeightedStatistic[];
  /** The atoms whose join `bounds.acyclic` counts. */
  readonly subQuery: readonly string[];
}

export interface WeightedStatistic {
  /** Such as `norm(2, c | b)`. */
  readonly name: string;
  readonly value: number;
  readonly weight: number;
}

/** `low` and `high` enclose the truth 95% of the time. */
export interface Estimate {
  readonly estimate: number | null;
  readonly low: number | null;
  readonly high: number | null;
  /** `counted` is exact: the query was so cheap that the trial run finished. */
  readonly method: "counted" | "walks" | "sampled keys" | null;
}

/** The width that bounds the way a run goes. */
export type BoundingWidth = "subw" | "sharp-subw" | "fhw" | "agm";

export interface RelationForecast {
  /** N to the width under degrees and norms, or the groups that must be made, or the largest input: whichever is most. */
  readonly predicted: number;
  /** The same with the constant allowance that a run's budgets give it. */
  readonly atMost: number;
  readonly width: BoundingWidth;
  /** The size of the largest atom, which is not the algorithm's doing. */
  readonly input: number;
}

export interface WorkForecast {
  /** Tuples read and written. */
  readonly estimate: number | null;
  /** In how many decompositions the trial run finished. More than one means that it split the data. */
  readonly leaves: number | null;
  /** `counted` is no prediction: the query was so cheap that the trial run finished. */
  readonly method: "counted" | "sampled" | null;
}

export interface PlannedBag {
  readonly variables: readonly string[];
  /** The position of its parent, or −1. */
  readonly parent: number;
  /** Proved: the most combinations of values that its variables take in the join. */
  readonly atMost: number | null;
}

/** How far a run has come. */
export interface Progress {
  readonly seconds: number;
  readonly work: number;
  /** From 0 to 1. Both are null until there is something to judge by. */
  readonly share: number | null;
  readonly secondsLeft: number | null;
}
