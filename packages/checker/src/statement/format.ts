/** A set of variables. */
export type Names = readonly string[];

/** A fraction that is not negative, such as "3/2". */
export type FractionText = string;

/** The widths that have certificates. */
export const CERTIFIED = [
  "agm",
  "polymatroid",
  "fhw",
  "subw",
  "sharp-subw",
  "emb",
  "dynamic-fhw",
  "dynamic-subw",
] as const;

export type CertifiedName = (typeof CERTIFIED)[number];

/** The oldest format that can claim a width. */
export function formatFor(width: CertifiedName): 1 | 2 | 3 {
  if (staticWidthOf(width)) return 3;
  return width === "sharp-subw" || width === "emb" ? 2 : 1;
}

/** For a width under inserts and deletes, the width that is taken of each order's query. */
export function staticWidthOf(width: string): "fhw" | "subw" | undefined {
  return width === "dynamic-fhw" ? "fhw" : width === "dynamic-subw" ? "subw" : undefined;
}

/** Proofs of some widths of one query. It is plain JSON, and stands on its own. */
export interface Certificate<Name extends CertifiedName = CertifiedName> {
  /** The oldest that can say it. */
  readonly formatVersion: 1 | 2 | 3;
  /** At a corner of a curve, the value that the query's parameter has in the statistics below. No claim rests on it. */
  readonly at?: Readonly<Record<string, string>>;
  readonly name: string;
  readonly free: Names;
  /** Format 3: those of a disjunctive rule. */
  readonly heads?: readonly { readonly name: string; readonly variables: Names }[];
  readonly atoms: readonly { readonly relation: string; readonly variables: Names }[];
  /** The variables of each comparison, or other condition across atoms. */
  readonly comparisons: readonly Names[];
  readonly statistics: readonly StatedStatistic[];
  /** Format 2. */
  readonly moments?: readonly StatedMoment[];
  readonly claims: readonly Claim<Name>[];
}

/** h(variables | given). */
export interface Conditional {
  readonly variables: Names;
  readonly given: Names;
}

/** The conditional is at most the bound. An irrational bound lies between `boundAbove` and `bound`. */
export interface StatedStatistic extends Conditional {
  readonly bound: FractionText;
  readonly boundAbove?: FractionText;
  /** The position of the atom whose size this is. */
  readonly atom?: number;
}

/** h(left, right) + (p − 1) h(right | left) + (q − 1) h(left | right) is at most the bound. With q = 1 it is a norm. */
export interface StatedMoment {
  readonly left: Names;
  readonly right: Names;
  readonly p: FractionText;
  readonly q: FractionText;
  readonly bound: FractionText;
  readonly boundAbove?: FractionText;
}

/** What is proved of one width. */
export interface Claim<Name extends CertifiedName = CertifiedName> {
  readonly width: Name;
  readonly lower?: LowerBound;
  readonly upper?: UpperBound;
  /** Variables that can grow together without bound, which makes the width infinite. */
  readonly unbounded?: Names;
  /** Under inserts and deletes: the names of the new variables. The i-th atom of an order gets the first i. */
  readonly added?: Names;
}

/**
 * Every decomposition of `within` has a bag on which one of the polymatroids reaches the value. For `emb`, the
 * steps of the one polymatroid are the embedding.
 */
export interface LowerBound {
  readonly value: FractionText;
  readonly within: Names;
  readonly polymatroids: readonly Polymatroid[];
  /** Under inserts and deletes: the bound is about the query of this order of the atoms. */
  readonly order?: readonly number[];
}

/**
 * Either h(X) is the sum of the weights of the steps that meet X, or it is the value whose position has bit i set
 * when X holds `variables[i]`.
 */
export type Polymatroid =
  | { readonly steps: readonly { readonly variables: Names; readonly weight: FractionText }[] }
  | { readonly variables: Names; readonly values: readonly FractionText[] };

/** The bags of the parts are a decomposition, and each is within the value or can be decomposed within it. */
export interface UpperBound {
  readonly value: FractionText;
  readonly parts: readonly ProvedPart[];
  /** Under inserts and deletes, these may stand in place of `parts`: a proof for the query of each order. */
  readonly orders?: readonly { readonly order: readonly number[]; readonly parts: readonly ProvedPart[] }[];
}

/** An argument about one bag. In its statistics, symmetries and lemmas, a group goes by the name of its first variable. */
export interface ProvedPart {
  readonly bag: Names;
  readonly groups: readonly Names[];
  /** Each follows from the query's statistic at position `from`, and has its bound. */
  readonly statistics: readonly (Conditional & { readonly from: number })[];
  /** Each lists where the groups go. */
  readonly symmetries: readonly Names[];
  /** The last one is the conclusion. */
  readonly lemmas: readonly StatedLemma[];
  /** Format 2. For `emb`, this may stand in place of lemmas. */
  readonly embeddings?: EmbeddingProof;
}

/**
 * Bounds the embeddings whose sets all meet a part's bag. Either the sizes, so many times each, meet every set that is
 * still possible `count` times; or the sets that miss a separator lie on one side of it, and each side is a case.
 */
export type EmbeddingProof =
  | { readonly count: number; readonly statistics: ShannonLemma["statistics"] }
  | { readonly separator: Names; readonly cases: readonly { readonly side: Names; readonly proof: EmbeddingProof }[] };

/** h(variables) + plus. */
export interface StatedTerm {
  readonly variables: Names;
  readonly plus: FractionText;
}

/** One of the terms is within the value, or else some decomposition of the part's bag is. */
export type StatedLemma = ShannonLemma | BranchingLemma;

/** The inequalities add up to: the terms, so many times each, are at most the statistics, so many times each. */
export interface ShannonLemma {
  readonly terms: readonly (StatedTerm & { readonly times: number })[];
  readonly statistics: readonly { readonly times: number; readonly statistic: number }[];
  /** Format 2. They go by their position among the moments of the query, and count as statistics. */
  readonly moments?: readonly { readonly times: number; readonly moment: number }[];
  /** h(variables) ≤ the sum of the links, each of which is given only variables of the links before it. */
  readonly inequalities: readonly {
    readonly times: number;
    readonly variables: Names;
    readonly links: readonly Conditional[];
  }[];
}

/** The bags are a decomposition. If one were above the value along with the terms, that would contradict its lemma. */
export interface BranchingLemma {
  readonly terms: readonly StatedTerm[];
  readonly branches: readonly { readonly bag: Names; readonly lemma: number; readonly symmetry?: number }[];
}
