import { isSubset, maximalSets, setOf, type VertexSet } from "#hypergraph";
import type { Check, Goal, Input, Step } from "#planner";
import type { Arithmetic } from "../relations/arithmetic.js";
import { degreesOf, joinSize, relationAt } from "../relations/degrees.js";
import { Join } from "../relations/join.js";
import { grouped } from "../relations/placement.js";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { isKey, type Source, type SqlRelation, unweighted } from "../relations/source.js";
import { Factors } from "./factors.js";

// Messages nest as subqueries. One whose SQL grows longer than this is stored, which keeps statements quick to plan.
const LONGEST_SUBQUERY = 3000;

export interface SqlStep extends Step<Check<SqlRelation>> {
  /** Its inputs are to be joined as they stand, and the budget has been asked. */
  readonly isOrdered?: boolean;
}

/** One run through a plan's steps, children first. On one server, an acyclic count becomes a single statement. */
export class Evaluation {
  private readonly messages = new Map<Step, Source>();
  /** The bags of free variables, children first. Each tuple extends to the bags below. */
  private readonly bags: Source[] = [];
  /** Bags that have one tuple for each of their message's. A parent joins them in its place, which saves a join. */
  private readonly standIns = new Map<Source, Source>();
  private joined = 0;
  /** Those that have been taken. */
  readonly steps: SqlStep[] = [];

  constructor(
    private readonly scratch: ScratchTables,
    private readonly relations: readonly SqlRelation[],
    private readonly goal: Goal<SqlRelation>,
    private readonly arithmetic: Arithmetic,
  ) {}

  /** The last message, or undefined if it is over the budget. Without a tally, each shard has a part of the count. */
  async total(steps: Iterable<SqlStep> | AsyncIterable<SqlStep>): Promise<Source | undefined> {
    const { scratch, goal } = this;
    const factors = new Factors(scratch, goal.tally?.measures ?? []);
    let message: Source | undefined;
    for await (const step of steps) {
      this.steps.push(step);
      const parts = await this.partsOf(step);
      if (!parts) return undefined;
      const [join, kept] = [this.join(parts).where(step.conditions, step.checks), setOf(step.kept)];
      const counts = !step.exists && (goal.tally?.measures.some(({ kind }) => kind === "sum") ?? true);
      await factors.takeInto(join, counts);
      // No weight is below 1, so this many tuples reach the limit.
      if (kept === 0n && !step.exists && goal.limit < Number.MAX_SAFE_INTEGER) join.seal(Math.max(1, goal.limit));
      const isCount = this.isWhole && kept === 0n && !goal.tally && !step.exists;
      message = isCount ? join.reduced(kept, true) : counts ? join.summed(kept) : join.projected(kept);

      const isReadAgain = goal.list && kept !== 0n && (parts.length > 1 || !join.isKey(kept));
      if (isReadAgain || message.sql.length > LONGEST_SUBQUERY) message = await scratch.store(message, 0);
      // What a cluster has moved by now shows how large the message is, and so how to join it.
      await scratch.prepare(message);
      this.messages.set(step, message);
      if (goal.list && !step.exists && step.variables.length > 0) this.addBag(step, parts, message);
    }
    if (!message || !this.isWhole) return undefined;
    if (!goal.tally) return message;
    const groups = this.join([message]);
    await factors.complete(groups);
    return groups.tuples();
  }

  /** Joins the bags from the root down. Every partial answer extends, so no join is larger than the result. */
  answers(limit?: number): Source {
    const join = this.join([]);
    for (const bag of this.bags.toReversed()) {
      if (!isSubset(bag.variables, join.variables)) join.add(bag).seal(limit);
    }
    if (limit === undefined || this.scratch.shards === 1) return join.tuples();
    return this.join([grouped(this.scratch, join.tuples(), 0n)])
      .seal(limit)
      .tuples();
  }

  /** The exact size of the join of two inputs, before any condition. */
  async joinSizeOf(left: Input, right: Input): Promise<number> {
    return joinSize(this.scratch, await this.sized(this.sourceOf(left)), await this.sized(this.sourceOf(right)));
  }

  /** Whether a join of this size is within the budget, beside those before it. If so, it counts as done. */
  affords(size: number): boolean {
    this.joined += size;
    if (this.joined > this.goal.budget) return false;
    this.scratch.meter.spend(size);
    this.scratch.meter.saw(size);
    return true;
  }

  /** Whether the steps so far have taken in every relation, and every message but the last. */
  private get isWhole(): boolean {
    return this.steps.flatMap(({ inputs }) => inputs).length === this.relations.length + this.steps.length - 1;
  }

  private addBag({ conditions, checks }: SqlStep, parts: readonly Source[], message: Source): void {
    const sources = parts
      .filter(({ variables }) => variables !== 0n)
      .map((part) => this.standIns.get(part) ?? unweighted(part));
    const bag = this.join(sources).where(conditions, checks).tuples(this.scratch.dialect.fence);
    this.bags.push(bag);
    if (bag.variables !== message.variables && isKey(bag, message.variables)) this.standIns.set(message, bag);
  }

  /** What to join for the step's bag, in order. */
  private async partsOf(step: SqlStep): Promise<Source[] | undefined> {
    const inputs = step.inputs.map((input) => this.sourceOf(input));
    if (step.isOrdered) return inputs;
    const bag = setOf(step.variables);
    const cover = step.scanned === undefined ? coverOf(bag, inputs) : this.sourceOf(step.scanned);
    if (cover) return [cover, ...without(inputs, cover)];

    let parts: SqlRelation[] = [];
    for (const input of inputs) parts.push(await this.sized(input));
    for (const guard of step.guards.map((position) => relationAt(this.relations, position))) {
      parts.push(unweighted(await degreesOf(this.scratch, guard, guard.variables & bag)));
    }
    while (true) {
      parts = await this.absorbed(parts);
      const pair = await this.smallestJoin(parts);
      if (!pair) return parts;
      if (!this.affords(pair.size)) return undefined;

      const { left, right } = pair;
      const rest = without(without(parts, left), right);
      const inside = rest.filter(({ variables }) => isSubset(variables, left.variables | right.variables));
      if (inside.length === rest.length) return [left, right, ...rest];
      const join = this.join([left, right, ...inside]).where(step.conditions, step.checks);
      const next = await this.scratch.store(join.tuples(), 0);
      parts = [next, ...rest.filter((part) => !inside.includes(part))];
    }
  }

  /** Joins each part into one that has all its variables, if there is one. That can only shrink it. */
  private async absorbed(parts: readonly SqlRelation[]): Promise<SqlRelation[]> {
    const result: SqlRelation[] = [];
    let rest = parts;
    for (const set of maximalSets(parts.map(({ variables }) => variables))) {
      const inside = rest.filter(({ variables }) => isSubset(variables, set));
      rest = rest.filter((part) => !inside.includes(part));
      const cover = coverOf(set, inside);
      if (cover && inside.length === 1) result.push(cover);
      else if (cover)
        result.push(await this.scratch.store(this.join([cover, ...without(inside, cover)]).tuples(), cover.size));
    }
    return result;
  }

  private async smallestJoin(parts: readonly SqlRelation[]) {
    let best: { left: SqlRelation; right: SqlRelation; size: number } | undefined;
    for (const [index, right] of parts.entries()) {
      for (const left of parts.slice(0, index)) {
        const size = await joinSize(this.scratch, left, right);
        if (!best || size < best.size) best = { left, right, size };
      }
    }
    return best;
  }

  private async sized(source: Source | SqlRelation): Promise<SqlRelation> {
    return "size" in source ? source : this.scratch.store(source, 0);
  }

  private sourceOf(input: Input): Source {
    const source = typeof input === "number" ? relationAt(this.relations, input) : this.messages.get(input);
    if (!source) throw new Error("a step comes before one of its inputs");
    return source;
  }

  private join(sources: readonly Source[]): Join {
    return new Join(this.scratch, sources, this.arithmetic);
  }
}

function coverOf<Part extends Source>(set: VertexSet, parts: readonly Part[]): Part | undefined {
  return parts.find(({ variables }) => variables === set);
}

/** Takes out one occurrence. */
function without<Part>(parts: readonly Part[], part: Part): Part[] {
  return parts.toSpliced(parts.indexOf(part), 1);
}
