import { type Hypergraph, isSubset, namesOf, type VertexSet } from "#hypergraph";
import { gaveUp } from "../contract/gave-up.js";
import type { Meter } from "../contract/meter.js";
import type { Best, Leaf, Relation, Store, Tally } from "../contract/store.js";
import { type BoundQuery, COPY } from "../problem/problem.js";
import type { Call, Trace } from "./trace.js";

/** What one search for answers works with. */
export interface Context<R extends Relation, L extends Leaf> {
  readonly store: Store<R, L>;
  readonly problem: BoundQuery<R>;
  readonly meter: Meter;
  readonly trace: Trace;
  /** The first call. */
  readonly root: Call;
}

/** Where a run takes place, and the tree that it writes. */
export type Surroundings<R extends Relation, L extends Leaf> = Pick<Context<R, L>, "store" | "meter" | "trace">;

/** What is wanted of the answers. */
export interface Wanted {
  readonly list: boolean;
  readonly limit: number;
  readonly tally?: Tally;
  readonly best?: Best;
}

/** Whether the leaves' figures will be added. */
export const addsUp = ({ list, tally }: Wanted): boolean =>
  tally ? tally.measures.some(({ kind }) => kind === "sum") : !list;

/** What the algorithms share: they finish branches, and gather the leaves here. */
export class Search<R extends Relation, L extends Leaf> {
  /** Those that have answers. */
  readonly leaves: L[] = [];
  /** No answer is in two leaves. */
  disjoint = true;
  /** Some branch finished in one decomposition because its joins would not fit, so only fhw bounds it. */
  lacksMemory = false;
  private mayOverlap = false;
  private hasSplit = false;

  constructor(
    readonly context: Context<R, L>,
    readonly wanted: Wanted,
  ) {}

  /** The shape whose free-connex decompositions serve. A tally needs only its groups to be free. */
  get graph(): Hypergraph {
    const { graph } = this.context.problem;
    return { ...graph, free: this.wanted.tally?.groups ?? graph.free };
  }

  get atoms(): R[] {
    return this.context.problem.atoms.map(({ relation }) => relation);
  }

  /** With repeats, unless the leaves are disjoint. */
  get total(): bigint {
    return this.leaves.reduce((sum, { count }) => sum + count, 0n);
  }

  get hasEnough(): boolean {
    const { limit } = this.wanted;
    return (this.disjoint && this.total >= limit) || this.leaves.some(({ count }) => count >= limit);
  }

  /** Counting adds leaves up, which is only right if all splits are on keys that every decomposition enforces. */
  get needsDisjointSplits(): boolean {
    const { edges, free } = this.context.problem.graph;
    return addsUp(this.wanted) && free !== 0n && edges.every((edge) => isSubset(edge, free));
  }

  isInsideAtom(variables: VertexSet): boolean {
    return this.context.problem.atoms.some(({ relation }) => isSubset(variables, relation.variables));
  }

  noteSplit(key: VertexSet): void {
    this.hasSplit = true;
    this.mayOverlap = !this.needsDisjointSplits;
    this.disjoint &&= this.isInsideAtom(key) && isSubset(key, this.context.problem.graph.free);
  }

  namesOf(variables: VertexSet): string[] {
    return namesOf(this.context.problem.graph, variables);
  }

  /** Whether the relations could be joined within the budget. If so they are a leaf, and `call` says so. */
  async finish(relations: readonly R[], budget: number, call?: Call, isCovered = false): Promise<boolean> {
    const { store, problem, trace, meter } = this.context;
    const { free } = problem.graph;
    // Leaves that may overlap can only be counted by listing them.
    const { tally, limit, best } = this.wanted;
    const list = !tally && free !== 0n && (this.wanted.list || this.mayOverlap || !this.disjoint);
    const { conditions, checks } = problem;
    const leaf = await store.finish(relations, {
      free,
      conditions,
      checks,
      budget,
      list,
      limit,
      tally,
      best,
      isCovered,
      isOnly: !this.hasSplit,
    });
    if (leaf === "out of room") throw meter.outOfMemory();
    if (gaveUp(leaf)) return false;
    if (leaf.count > 0n) this.leaves.push(leaf);
    if (call)
      trace.finished(
        call,
        leaf.bags.map((bag) => this.namesOf(bag).filter((name) => !name.startsWith(COPY))),
      );
    return true;
  }
}
