import { type Query, setOf } from "#hypergraph";
import type { Delivery, Matcher } from "../contract/pattern.js";
import type { Leaf, Relation, Tally } from "../contract/store.js";
import { Search, type Surroundings, type Wanted } from "../jaguar/search.js";
import type { Call } from "../jaguar/trace.js";
import { CHEAP_STEPS, FEW_TERMS, STEPS_PER_KIND, STEPS_PER_TERM } from "../plan/thresholds.js";
import type { BoundQuery } from "../problem/problem.js";
import { tryOrdinary } from "./attempt.js";
import { bindPattern, graphOf } from "./bound.js";
import { Pattern } from "./pattern.js";
import type { Structure } from "./structure.js";
import { type DataKnowledge, type InversionTerm, termsOf } from "./terms.js";

const ALL = Number.POSITIVE_INFINITY;
const FORCED_STEPS = 2e7;
const MOST_TERMS = 2000;

export interface PatternQuestion {
  readonly pattern: Pattern;
  /** A query that has just the answers to be delivered, for the ordinary way. */
  readonly written: Query;
  readonly delivery: Delivery;
}

/** A finished search, and how it went. Without a `way`, it was an ordinary one. */
export interface PatternSolution<R extends Relation, L extends Leaf> {
  readonly search: Search<R, L>;
  readonly way?: "search" | "inversion";
}

/** Terms that are alike, of which one is counted. */
interface TermKind<R extends Relation, L extends Leaf> {
  readonly pattern: Pattern;
  readonly structure: Structure;
  solution?: PatternSolution<R, L>;
}

/** Chooses among backtracking, a sum of simpler queries and the ordinary way, for a pattern and for each such query. */
export class PatternSolver<R extends Relation, L extends Leaf> {
  private matcher?: Matcher<R, L>;
  private readonly kinds = new Map<number, TermKind<R, L>[]>();

  constructor(private readonly surroundings: Surroundings<R, L>) {}

  /** Undefined if it takes more than the budget; or, for the root, if there is no way but the ordinary one. */
  async solve(question: PatternQuestion, call: Call, budget = ALL): Promise<PatternSolution<R, L> | undefined> {
    const { pattern, delivery } = question;
    const { store, trace } = this.surroundings;
    const problem = await bindPattern(this.surroundings, pattern, pattern.queryWith());
    const search = new Search({ ...this.surroundings, problem, root: call }, wantedOf(question, problem));
    if (problem.isEmpty || pattern.parts.less.list.some(([one, other]) => one === other)) {
      call.step = { kind: "empty" };
      return { search };
    }
    const { pattern: forced } = this.surroundings.meter.force;
    if (forced !== "ordinary") this.matcher ??= await store.matcher?.(problem.atoms.map(({ relation }) => relation));
    const graph = this.matcher && graphOf(pattern, problem);
    const backtracking = graph && (await this.matcher?.plan(graph, delivery, budget));
    if (!backtracking) return this.withoutBacktracking(question, search, budget);

    const { rows, mayMeet } = backtracking;
    const isDear = forced === "inversion" && (call === trace.root || trace.nodes % 2 === 0);
    const cost = forced ? Number(isDear) * FORCED_STEPS : backtracking.cost;
    if (cost > CHEAP_STEPS * (problem.N + rows) && !pattern.isClique) {
      const allowed = Math.min(budget, cost);
      const terms = delivery.kind === "list" ? undefined : termsWithin(pattern, { ...problem, mayMeet }, allowed);
      const solution = await (terms
        ? this.add(question, terms, search, allowed)
        : this.ordinary(question, call, allowed));
      if (solution) return solution;
    }
    if (cost > budget) return undefined;
    const leaf = await backtracking.run();
    if (leaf.count > 0n) search.leaves.push(leaf);
    trace.finished(call, [problem.graph.vertices]);
    return { search, way: "search" };
  }

  private async withoutBacktracking(question: PatternQuestion, search: Search<R, L>, budget: number) {
    const { problem, root: call, trace } = search.context;
    const { kind, limit } = question.delivery;
    // A sum cannot stop early, and only a matcher can add groups up.
    const mayAdd = limit === ALL && (kind === "count" || (kind === "tally" && this.matcher));
    const terms = mayAdd ? termsWithin(question.pattern, { ...problem, mayMeet: () => true }, budget) : undefined;
    if (!terms) return call === trace.root ? undefined : this.ordinary(question, call, budget);
    const leastCost = Math.min(budget, terms.length * (problem.N + STEPS_PER_KIND));
    const sooner = terms.length > FEW_TERMS ? await this.ordinary(question, call, leastCost) : undefined;
    return sooner ?? this.add(question, terms, search, budget);
  }

  private async ordinary(
    question: PatternQuestion,
    call: Call,
    budget: number,
  ): Promise<PatternSolution<R, L> | undefined> {
    const { pattern, written, delivery } = question;
    const { trace } = this.surroundings;
    const problem = await bindPattern(this.surroundings, pattern, written);
    // Splits on a hidden variable make leaves that overlap, whose counts do not add up.
    const maySplit = (call === trace.root && delivery.kind !== "tally") || !pattern.roles.includes("hidden");
    const search = await tryOrdinary(
      { ...this.surroundings, problem, root: call },
      wantedOf(question, problem),
      budget,
      maySplit,
    );
    return search && { search };
  }

  /** Counts each kind of term once, the one with the most variables first. */
  private async add(
    { pattern, delivery }: PatternQuestion,
    terms: readonly InversionTerm[],
    sum: Search<R, L>,
    budget: number,
  ) {
    const { meter, trace } = this.surroundings;
    const { root: call, problem } = sum.context;
    const coefficients = new Map<TermKind<R, L>, bigint>();
    for (const { query, coefficient } of terms) {
      const kind = this.kindOf(Pattern.of(query, pattern.catalog, pattern.shown));
      coefficients.set(kind, (coefficients.get(kind) ?? 0n) + coefficient);
      await meter.deadline.pause();
    }
    const kinds = [...coefficients].filter(([, coefficient]) => coefficient !== 0n);
    if (kinds.length * STEPS_PER_KIND > budget) return undefined;
    kinds.sort(([one], [other]) => other.pattern.roles.length - one.pattern.roles.length);

    const exactly: Delivery = { kind: delivery.kind, limit: ALL, divisor: 1n };
    const [workBefore, leavesBefore] = [meter.work, trace.leaves];
    const parts = [];
    for (const [kind, coefficient] of kinds) {
      // What is spent is lost if the sum is given up, so a sum that has begun may overrun.
      const left = parts.length === 0 ? budget / Math.min(2, kinds.length) : 1.5 * budget - (meter.work - workBefore);
      const term = { pattern: kind.pattern, written: kind.pattern.queryWith(() => true), delivery: exactly };
      kind.solution ??= await this.solve(term, trace.child(call, "whole"), left);
      if (!kind.solution) {
        [call.children.length, trace.leaves] = [0, leavesBefore];
        return undefined;
      }
      const { leaves, total } = kind.solution.search;
      parts.push({ leaves, total, coefficient, groups: kind.pattern.shown.map(kind.pattern.variables.numberOf) });
    }

    const total = parts.reduce((all, { total, coefficient }) => all + total * coefficient, 0n);
    const leaf =
      delivery.kind === "tally"
        ? await this.matcher?.sum(parts, pattern.shown.map(problem.numberOf), delivery.divisor)
        : ({ bags: [], count: total / delivery.divisor } as Leaf as L);
    if (leaf && leaf.count > 0n) sum.leaves.push(leaf);
    call.step = { kind: "sum", terms: kinds.length };
    return { search: sum, way: "inversion" } as const;
  }

  private kindOf(pattern: Pattern): TermKind<R, L> {
    const structure = pattern.structure();
    const { fingerprint } = structure;
    const similar = this.kinds.get(fingerprint) ?? [];
    const known = similar.find((kind) => structure.mappingOnto(kind.structure));
    const kind = known ?? { pattern, structure };
    if (!known) this.kinds.set(fingerprint, [...similar, kind]);
    return kind;
  }
}

function termsWithin(pattern: Pattern, known: DataKnowledge, budget: number): InversionTerm[] | undefined {
  return termsOf(pattern, known, Math.min(MOST_TERMS, budget / STEPS_PER_TERM));
}

function wantedOf(
  { pattern, delivery: { kind, limit } }: PatternQuestion,
  { numberOf, types, graph }: BoundQuery<Relation>,
): Wanted {
  if (kind !== "tally") return { list: kind === "list", limit: graph.free === 0n ? 1 : limit };
  const tally: Tally = { groups: setOf(pattern.shown.map(numberOf)), measures: [{ kind: "sum", factors: [] }], types };
  return { list: false, limit: ALL, tally };
}
