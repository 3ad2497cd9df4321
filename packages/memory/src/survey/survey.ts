import { maximalSets, membersOf, seededRandom, setOf, type VertexSet } from "#hypergraph";
import { type JoinGoal, planWithin, type Survey } from "#planner";
import type { Groups } from "../relations/groups.js";
import { degreesOf } from "../relations/join-sizes.js";
import { select } from "../relations/operators.js";
import type { MemoryRelation } from "../relations/rows.js";
import { degreeClasses, momentsOf } from "./degrees.js";
import { type Guides, guidesFor } from "./guides.js";
import { walksThrough } from "./walks.js";

/** The survey of relations on typed arrays. */
export class MemorySurvey implements Survey<MemoryRelation> {
  readonly allowsTrials = true;
  /** The atoms of a self-join share their groups, and so their moments. */
  private readonly knownMoments = new Map<Groups, { powers: readonly number[]; moments: number[][] }>();
  private knownGuides?: { relations: readonly MemoryRelation[]; guides: Guides };

  async degreeCounts(relation: MemoryRelation, key: VertexSet) {
    return degreeClasses(relation.groupedBy(membersOf(key))).classes;
  }

  async moments(relation: MemoryRelation, left: VertexSet, powers: readonly number[]) {
    const [lefts, rights] = [left, relation.variables & ~left].map((key) => relation.groupedBy(membersOf(key)));
    const known = this.knownMoments.get(lefts!);
    if (known?.powers === powers) return known.moments;
    const sideOf = (groups: Groups) => ({ groups, groupOf: groups.findAll(groups.columns, relation.size) });
    const [one, other] = [sideOf(lefts!), sideOf(rights!)];
    const moments = momentsOf(one, other, powers);
    relation.rows.memory.discard(one.groupOf, other.groupOf);
    this.knownMoments.set(lefts!, { powers, moments });
    return moments;
  }

  async plan(relations: readonly MemoryRelation[], { conditions, checks, free }: JoinGoal<MemoryRelation>) {
    const { deadline } = relations[0]!.rows.memory.meter;
    const { steps, cost } = await planWithin(deadline, relations, conditions, free, degreesOf(relations), { checks });
    return { bags: maximalSets(steps.map(({ variables }) => setOf(variables))), cost };
  }

  async sample(relation: MemoryRelation, count: number, seed: number) {
    if (count >= relation.size) return relation;
    const random = seededRandom(seed);
    const rows = relation.rows.memory.integers(count);
    for (let row = 0, taken = 0; taken < count; row++) {
      if (random() * (relation.size - row) < count - taken) rows[taken++] = row;
    }
    return select(relation, rows);
  }

  localBound(relations: readonly MemoryRelation[]) {
    return this.guidesOf(relations).atMost;
  }

  walks(relations: readonly MemoryRelation[], goal: JoinGoal<MemoryRelation>, seed: number) {
    return walksThrough(relations, this.guidesOf(relations), goal, seed);
  }

  private guidesOf(relations: readonly MemoryRelation[]): Guides {
    if (this.knownGuides?.relations !== relations) this.knownGuides = { relations, guides: guidesFor(relations) };
    return this.knownGuides.guides;
  }
}
