// The order of a left-deep pipeline: one relation is scanned, and the others are probed in turn. A beam search weighs the
// orders by the exact sizes of pairwise joins, and by a sample for the conditions.

import { isSubset, membersOf, singleton, sizeOf, unionOf, type VertexSet } from "#hypergraph";
import type { Relation } from "../contract/store.js";
import type { Degrees } from "./estimate.js";
import {
  BEAM_WIDTH,
  HASH_PROBE_COST,
  INDEX_COST,
  LEAST_CROSSED,
  LEAST_RANGED,
  MOST_IMPLIED_SHARE,
  PROBE_COST,
  SCAN_COST,
  SEARCH_COST,
  SORT_COST,
  TEST_COST,
  TUPLE_COST,
  WAVELET_COST,
} from "./thresholds.js";

/** A condition across relations, as planning sees it. */
export interface Restraint {
  readonly variables: VertexSet;
  /** Those of which it leaves a range, once the others have values. */
  readonly ranged: VertexSet;
  /** A `comparison` and an `inequality` compare two ids, by order or by `!=`. */
  readonly kind: "comparison" | "inequality" | "test";
  /** It only follows from that one, and is of use until that can be tested. */
  readonly impliedBy?: Restraint;
}

export interface JoinRequest<R extends Restraint> {
  readonly relations: readonly Relation[];
  readonly restraints: readonly R[];
  /** The variables whose values are read at the end. */
  readonly needed: VertexSet;
  readonly degrees: Degrees;
  /** The share of all combinations of tuples that pass these. */
  shareOf(restraints: readonly R[]): number;
  /** What it costs to take in one tuple at the end, after starting from a relation. */
  sinkCost(start: number): number;
  /** The order of each key's partners is given, so it cannot serve ranges. */
  readonly isOrderFixed?: boolean;
}

export interface JoinStep<R extends Restraint> {
  readonly input: number;
  /** The variables that it shares with the steps before. */
  readonly key: readonly number[];
  /** The variable by which its partners are sorted, so that the restraints `within` leave a range of them. */
  readonly sortedBy?: number;
  readonly within: readonly R[];
  /** Only if it folds: comparisons by order on one more variable, which the totals heed too. */
  readonly across?: { readonly variable: number; readonly comparisons: readonly R[] };
  /** These are tested on the tuples that it makes. */
  readonly after: readonly R[];
  /** Nothing reads its other variables, so totals over its partners will do. */
  readonly folds: boolean;
  /** About how many tuples look for partners. */
  readonly probes?: number;
}

export interface JoinOrder<R extends Restraint> {
  readonly steps: readonly JoinStep<R>[];
  readonly cost: number;
  /** In all stages, and in the last. */
  readonly tuples: number;
  readonly output: number;
}

interface Prefix<R extends Restraint> extends JoinOrder<R> {
  readonly bound: VertexSet;
  readonly joined: VertexSet;
  readonly tested: readonly R[];
}

/** There must be a relation. */
export function orderJoins<R extends Restraint>(request: JoinRequest<R>): JoinOrder<R> {
  const { relations } = request;
  const search = new OrderSearch(request);
  const nothing = { steps: [], cost: 0, tuples: 0, output: 1, bound: 0n, joined: 0n, tested: [] };
  // Each start gets a second step, since a small relation may be a bad one.
  let beam = relations.map((_, input) => search.extended(nothing, input));
  const width = Math.max(1, Math.min(BEAM_WIDTH, Math.floor(400 / relations.length ** 2)));
  const outlook = ({ cost, output, steps }: Prefix<R>) =>
    cost +
    output * (steps.length < relations.length ? PROBE_COST + TUPLE_COST : request.sinkCost(steps[0]?.input ?? 0));
  for (let length = 1; length < relations.length; length++) {
    const longer = beam.flatMap((prefix) => search.nextInputs(prefix).map((input) => search.extended(prefix, input)));
    const seen = new Set<VertexSet>();
    beam = longer
      .sort((a, b) => outlook(a) - outlook(b))
      .filter(({ joined }) => seen.size < width && seen.size < seen.add(joined).size);
  }
  const best = beam[0] as Prefix<R>;
  return { ...best, cost: outlook(best) };
}

class OrderSearch<R extends Restraint> {
  private readonly members: readonly (readonly number[])[];

  constructor(private readonly request: JoinRequest<R>) {
    this.members = request.relations.map(({ variables }) => membersOf(variables));
  }

  /** A product is the last resort, unless one side is a single tuple. */
  nextInputs({ joined, bound }: Prefix<R>): number[] {
    const { relations } = this.request;
    const open = [...relations.keys()].filter((input) => (joined & singleton(input)) === 0n);
    const linked = open.filter((input) => (this.variablesAt(input) & bound) !== 0n || relations[input]?.size === 1);
    return linked.length > 0 ? linked : open;
  }

  extended(prefix: Prefix<R>, input: number): Prefix<R> {
    const { relations, shareOf } = this.request;
    const size = relations[input]?.size ?? 0;
    const fresh = this.variablesAt(input) & ~prefix.bound;
    const [bound, joined] = [prefix.bound | fresh, prefix.joined | singleton(input)];
    const key = this.members[input]?.filter((variable) => (fresh & singleton(variable)) === 0n) ?? [];
    const due = this.dueAt(prefix, bound);
    const isFirst = prefix.steps.length === 0;
    const partners = isFirst ? size : Math.min(this.partnersOf(prefix, input, key), fresh === 0n ? 1 : size);
    const step = isFirst
      ? { input, key, within: [], after: due, folds: false }
      : this.stepFor({ input, key, fresh, joined, bound }, due, partners);

    // What one relation decides alone takes no sample.
    const shareAfter = (some: readonly R[]) =>
      some.length === 0 || relations.length === 1
        ? 1
        : Math.min(1, shareOf([...prefix.tested, ...some]) / shareOf(prefix.tested));
    const inRange = partners * shareAfter([...step.within, ...(step.across?.comparisons ?? [])]);
    const made = prefix.output * (step.folds ? Math.min(1, inRange) : inRange);
    const searches =
      step.within.reduce((sum, { kind }) => sum + (kind === "test" ? TEST_COST : SEARCH_COST), 0) *
      Math.log2(2 + partners);
    const crossing = step.across ? WAVELET_COST * Math.log2(2 + size) : 0;
    const probing = prefix.output * ((key.length > 1 ? HASH_PROBE_COST : PROBE_COST) + searches + crossing);
    const building = size * (step.sortedBy === undefined ? INDEX_COST : SORT_COST + crossing);
    const cost = isFirst ? size * SCAN_COST : probing + building + made * TUPLE_COST;
    return {
      steps: [...prefix.steps, { ...step, probes: prefix.output }],
      cost: prefix.cost + cost + made * step.after.length * TUPLE_COST,
      tuples: prefix.tuples + prefix.output + made * (1 + step.after.length),
      output: step.folds ? made : prefix.output * partners * shareAfter(due),
      bound,
      joined,
      tested: [...prefix.tested, ...due],
    };
  }

  private variablesAt(input: number): VertexSet {
    return this.request.relations[input]?.variables ?? 0n;
  }

  /** The restraints that can now be tested. Of those that another implies, only the strictest is. */
  private dueAt(prefix: Prefix<R>, bound: VertexSet): R[] {
    const { restraints, shareOf } = this.request;
    const isNew = ({ variables }: Restraint) =>
      isSubset(variables, bound) && (prefix.steps.length === 0 || !isSubset(variables, prefix.bound));
    const due = restraints.filter((restraint) => !restraint.impliedBy && isNew(restraint));
    const strictest = new Map<Restraint, { implied: R; share: number }>();
    for (const implied of restraints) {
      const { impliedBy } = implied;
      if (!impliedBy || isSubset(impliedBy.variables, bound) || !isNew(implied)) continue;
      const share = shareOf([...prefix.tested, ...due, implied]) / shareOf([...prefix.tested, ...due]);
      if (share <= (strictest.get(impliedBy)?.share ?? MOST_IMPLIED_SHARE))
        strictest.set(impliedBy, { implied, share });
    }
    return [...due, ...[...strictest.values()].map(({ implied }) => implied)];
  }

  /** How many tuples of a relation agree with one tuple so far. Variables of one relation are far from independent, hence the root. */
  private partnersOf({ steps }: Prefix<R>, input: number, key: readonly number[]): number {
    const chances = new Map<number, number>();
    const holds = (variables: readonly number[]) => (step: JoinStep<R>) =>
      variables.every((variable) => this.members[step.input]?.includes(variable));
    for (const variable of key) {
      const origin = (steps.findLast(holds(key)) ?? steps.findLast(holds([variable])))?.input ?? input;
      const [chance, known = 1] = [this.request.degrees.agreement(origin, input, variable), chances.get(origin)];
      chances.set(origin, Math.min(chance, known) * Math.sqrt(Math.max(chance, known)));
    }
    return [...chances.values()].reduce(
      (partners, chance) => partners * chance,
      this.request.relations[input]?.size ?? 0,
    );
  }

  private stepFor(
    {
      input,
      key,
      fresh,
      joined,
      bound,
    }: Pick<JoinStep<R>, "input" | "key"> & Record<"fresh" | "joined" | "bound", VertexSet>,
    due: readonly R[],
    partners: number,
  ): JoinStep<R> {
    const { relations, restraints, needed, isOrderFixed } = this.request;
    const plain = { input, key, within: [], after: due, folds: false };
    if (isOrderFixed || fresh === 0n) return plain;
    const rangesOf = (variable: number) =>
      due.filter(
        ({ variables, ranged }) => (variables & fresh) === singleton(variable) && (ranged & variables & fresh) !== 0n,
      );
    const [best, second] = membersOf(fresh & unionOf(due.map(({ variables }) => variables)))
      .map((variable) => ({ variable, within: rangesOf(variable) }))
      .sort((a, b) => b.within.length - a.within.length);

    const isReadLater =
      (fresh & needed) !== 0n ||
      relations.some(({ variables }, other) => (joined & singleton(other)) === 0n && (variables & fresh) !== 0n) ||
      restraints.some(
        ({ variables, impliedBy }) => !impliedBy && (variables & fresh) !== 0n && !isSubset(variables, bound),
      );
    const comparisons = second?.within.filter(({ kind }) => kind === "comparison") ?? [];
    const across =
      second && comparisons.length > 0 && partners > LEAST_CROSSED
        ? { variable: second.variable, comparisons }
        : undefined;
    const [hole, ...others] = due.filter(
      (restraint) =>
        !restraint.impliedBy && !best?.within.includes(restraint) && !across?.comparisons.includes(restraint),
    );
    const [unequal] =
      hole?.kind === "inequality" && sizeOf(hole.variables & fresh) === 1 ? membersOf(hole.variables & fresh) : [];
    const sortedBy = best?.within.length ? best.variable : unequal;
    const isHole = !hole || (unequal !== undefined && unequal === sortedBy);
    if (!isReadLater && isHole && others.length === 0 && (partners > 1 || !best)) {
      return {
        input,
        key,
        sortedBy,
        within: [...(best?.within ?? []), ...(hole ? [hole] : [])],
        across,
        after: [],
        folds: true,
      };
    }
    if (!best?.within.length || partners < LEAST_RANGED) return plain;
    return {
      ...plain,
      sortedBy: best.variable,
      within: best.within,
      after: due.filter((restraint) => !best.within.includes(restraint)),
    };
  }
}
