import { inputsOf, isSubset, membersOf, setOf, sizeOf, unionOf, type VertexSet } from "#hypergraph";
import { type Ear, earsOf, type Goal, gaveUp, type Tally } from "#planner";
import { onAllThreads } from "../driver/steps.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { type Bag, type MeasureFactor, type MemoryRestraint, type Message, restraintsOf } from "./bag.js";
import { toMessage } from "./consumers.js";
import { BagJoin } from "./join.js";
import { scanOrder } from "./ordering.js";

/** A leaf's query, or what is left of it once some ears have become messages. */
export class LeafQuery implements Bag {
  /** The variables of the ears that are gone. */
  readonly ears: VertexSet[] = [];

  private constructor(
    readonly memory: RunMemory,
    public inputs: readonly Message[],
    public restraints: readonly MemoryRestraint[],
    public factors: readonly MeasureFactor[],
    readonly tally: Tally | undefined,
    /** The variables whose values count. */
    readonly free: VertexSet,
    readonly counts: boolean,
  ) {}

  static of(memory: RunMemory, relations: readonly MemoryRelation[], goal: Goal<MemoryRelation>): LeafQuery {
    const { tally } = goal;
    const factors = (tally?.measures ?? []).flatMap(({ factors }, position) =>
      factors.map((expression) => ({ position, expression, variables: setOf(inputsOf(expression)) })),
    );
    const counts = tally ? tally.measures.some(({ kind }) => kind === "sum") : goal.free !== 0n;
    const inputs = relations
      .filter(({ variables }, at) => variables !== 0n || at === 0)
      .map((relation) => ({ relation }));
    return new LeafQuery(
      memory,
      inputs,
      restraintsOf(relations, goal),
      factors,
      tally,
      tally && !counts ? tally.groups : goal.free,
      counts,
    );
  }

  get relations(): MemoryRelation[] {
    return this.inputs.map(({ relation }) => relation);
  }

  get variables(): VertexSet {
    return unionOf(this.relations.map(({ variables }) => variables));
  }

  get hasBoundVariables(): boolean {
    return !isSubset(this.variables, this.free);
  }

  get isEmpty(): boolean {
    return this.inputs.some(({ relation }) => relation.size === 0);
  }

  /** The restraints that the query states, without those that follow from them. */
  get stated(): MemoryRestraint[] {
    return this.restraints.filter(({ impliedBy }) => !impliedBy);
  }

  /**
   * Removes the ears that pay whatever plan follows: those whose message is one column, which needs no hashing, and those
   * that must go before anything can be counted. `kept` are the free variables that must stay.
   */
  async removeEars(kept: VertexSet): Promise<void> {
    const { memory, tally, free } = this;
    while (!this.isEmpty) {
      const { inputs, relations, stated } = this;
      const pays = (ear: Ear) =>
        (sizeOf(ear.kept) < 2 || (ear.exists && this.counts)) &&
        ((ear.exists && this.counts) ||
          relations.some(({ variables }) => !isSubset(variables, relations[ear.cover]!.variables)));
      const ear = earsOf(
        relations,
        stated.map(({ variables }) => variables),
        free,
        kept,
      ).find(pays);
      if (!ear) return;

      const cover = inputs[ear.cover]!;
      const isInside = ({ variables }: { readonly variables: VertexSet }) =>
        variables !== 0n && isSubset(variables, cover.relation.variables);
      const counts = this.counts && !ear.exists;
      const bag = {
        inputs: [cover, ...inputs.filter((other) => other !== cover && isInside(other.relation))],
        restraints: stated.filter(isInside),
        factors: this.factors.filter(
          (factor) => isInside(factor) && (counts || tally?.measures[factor.position]?.kind !== "sum"),
        ),
        counts,
      };
      const join = await onAllThreads(memory.meter, BagJoin.of(memory, bag, tally, scanOrder(bag)));
      const message = await toMessage(memory, membersOf(ear.kept), counts).consume(join, undefined);
      if (gaveUp(message)) throw memory.meter.outOfMemory();
      this.inputs = [...inputs.filter((other) => !bag.inputs.includes(other)), message];
      const { variables } = this;
      this.restraints = this.restraints.filter(
        (restraint) =>
          !bag.restraints.includes((restraint.impliedBy ?? restraint) as MemoryRestraint) &&
          isSubset(restraint.variables, variables),
      );
      this.factors = this.factors.filter((factor) => !bag.factors.includes(factor));
      this.ears.push(cover.relation.variables);
    }
  }
}
