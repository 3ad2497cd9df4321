import { type Query, setOf } from "#hypergraph";
import type { Delivery, Matcher } from "../contract/pattern.js";
import type { Leaf, Relation, Tally } from "../contract/store.js";
import { type Context, Search, type Wanted } from "../jaguar/search.js";
import type { Call } from "../jaguar/trace.js";
import type { Problem } from "../problem/problem.js";
import { attempt } from "./attempt.js";
import { bindPattern, graphOf } from "./bound.js";
import { Pattern } from "./pattern.js";
import type { Structure } from "./structure.js";
import { type Term, termsOf } from "./terms.js";

const ALL = Number.POSITIVE_INFINITY;
// A search of at most so many steps for each tuple and answer is taken at once: nothing else could gain much.
const CHEAP_STEPS = 64;
// Telling a term's kind takes about as long as this many steps, and binding and planning a kind as the second.
const [STEPS_PER_TERM, STEPS_PER_KIND] = [100_000, 1_000_000];
const MOST_TERMS = 2000;
// Without a search to compare with, a sum of more terms than this must first lose to the query as it is written.
const FEW_TERMS = 16;

/** Where a run takes place. */
export type Surroundings<R extends Relation, L extends Leaf> = Pick<Context<R, L>, "store" | "meter" | "trace">;

/** A finished search, and how it went. Without a `way`, it was an ordinary one. */
export interface Solution<R extends Relation, L extends Leaf> {
  readonly search: Search<R, L>;
  readonly way?: "search" | "inversion";
}

/** Terms that are alike, of which one is counted. */
interface Kind<R extends Relation, L extends Leaf> {
  readonly pattern: Pattern;
  readonly structure: Structure;
  solution?: Solution<R, L>;
}

/** Chooses among backtracking, a sum of simpler queries and the ordinary way, for a pattern and for each such query. */
export class Solver<R extends Relation, L extends Leaf> {
  private matcher?: Matcher<R, L>;
  private readonly kinds = new Map<number, Kind<R, L>[]>();

  constructor(private readonly surroundings: Surroundings<R, L>) {}

  /**
   * Undefined if it takes more than `budget` steps. `written` is a query with the answers that are to be delivered.
   * Where only the ordinary way is left for the root's, it is left to the caller, which gets undefined.
   */
  async solve(
    pattern: Pattern,
    written: Query,
    delivery: Delivery,
    call: Call,
    budget = ALL,
  ): Promise<Solution<R, L> | undefined> {
    const isRoot = call === this.surroundings.trace.root;
    const { store } = this.surroundings;
    const problem = await bindPattern(store, pattern, pattern.queryWith());
    const search = new Search({ ...this.surroundings, problem, root: call }, wantedOf(pattern, problem, delivery));
    if (problem.isEmpty || pattern.parts.less.list.some(([one, other]) => one === other)) {
      call.step = { kind: "empty" };
      return { search };
    }
    this.matcher ??= await store.matcher?.(problem.atoms.map(({ relation }) => relation));
    const graph = this.matcher && graphOf(pattern, problem);
    const backtracking = graph && (await this.matcher?.plan(graph, delivery, budget));
    const cost = backtracking?.cost ?? ALL;
    const allowed = Math.min(budget, cost);
    const ordinary = async (steps: number) => {
      const context = { ...search.context, problem: await bindPattern(store, pattern, written) };
      const maySplit = (isRoot && delivery.kind !== "tally") || !pattern.roles.includes("hidden");
      const found = await attempt(context, wantedOf(pattern, context.problem, delivery), steps, maySplit);
      return found && { search: found };
    };

    if (!backtracking || (cost > CHEAP_STEPS * (problem.N + backtracking.rows) && !pattern.isClique)) {
      const known = { types: problem.types, mayMeet: backtracking?.mayMeet ?? (() => true) };
      const mayAdd =
        delivery.kind === "count" ? backtracking || delivery.limit === ALL : delivery.kind === "tally" && this.matcher;
      const terms = mayAdd ? termsOf(pattern, known, Math.min(MOST_TERMS, allowed / STEPS_PER_TERM)) : undefined;
      if (!terms && !backtracking && isRoot) return undefined;
      const hasMany = terms && !backtracking && terms.length > FEW_TERMS;
      const solution = terms
        ? ((hasMany ? await ordinary(Math.min(allowed, terms.length * (problem.N + STEPS_PER_KIND))) : undefined) ??
          (await this.add(pattern, terms, search, delivery, allowed)))
        : await ordinary(allowed);
      if (solution) return solution;
    }
    if (!backtracking || cost > budget) return undefined;
    const leaf = await backtracking.run();
    if (leaf.count > 0n) search.leaves.push(leaf);
    this.surroundings.trace.finished(call, [problem.graph.vertices]);
    return { search, way: "search" };
  }

  /** Counts each kind of term once, the one with the most variables first. */
  private async add(pattern: Pattern, terms: readonly Term[], sum: Search<R, L>, delivery: Delivery, budget: number) {
    const { meter, trace } = this.surroundings;
    const { root: call, problem } = sum.context;
    const coefficients = new Map<Kind<R, L>, bigint>();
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
      const written = kind.pattern.queryWith(() => true);
      kind.solution ??= await this.solve(kind.pattern, written, exactly, trace.child(call, "whole"), left);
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

  private kindOf(pattern: Pattern): Kind<R, L> {
    const structure = pattern.structure();
    const { fingerprint } = structure;
    const similar = this.kinds.get(fingerprint) ?? [];
    const known = similar.find((kind) => structure.mappingOnto(kind.structure));
    const kind = known ?? { pattern, structure };
    if (!known) this.kinds.set(fingerprint, [...similar, kind]);
    return kind;
  }
}

function wantedOf(
  { shown }: Pattern,
  { numberOf, types, graph }: Problem<Relation>,
  { kind, limit }: Delivery,
): Wanted {
  if (kind !== "tally") return { list: kind === "list", limit: graph.free === 0n ? 1 : limit };
  const tally: Tally = { groups: setOf(shown.map(numberOf)), measures: [{ kind: "sum", factors: [] }], types };
  return { list: false, limit, tally };
}
