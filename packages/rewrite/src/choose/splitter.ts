import { isSubset, membersOf, sizeOf, unionOf, type VertexSet } from "#hypergraph";
import { type Relation, type Site, scoped, type TraceNode } from "#planner";
import { entryAt, type PlanLeaf, type PlanNode } from "../format/plan.js";
import type { ShapedJoin } from "../shape/join.js";
import type { Costed, LeafPlanner } from "./leaves.js";
import { rehearsed } from "./rehearsal.js";
import { numbersOf, type SizedAtoms } from "./relations.js";
import type { Extent } from "./sizes.js";
import { GROUPING, PROBING, STORING } from "./thresholds.js";

/** Follows Jaguar's calls, and plans a leaf wherever they end. */
export class Splitter {
  /** The atoms outside subqueries, by position. Only their keys divide the answers. */
  private readonly outer: readonly number[];

  constructor(
    private readonly join: ShapedJoin,
    private readonly atoms: SizedAtoms,
    private readonly site: Site<Relation>,
  ) {
    this.outer = [...join.atoms.keys()].filter((at) => !join.subqueries.some(({ atoms }) => atoms.includes(at)));
  }

  /** Undefined if Jaguar makes no split. */
  async calls(): Promise<TraceNode | undefined> {
    const { extents, problem, sizes } = this.atoms;
    const outer = this.outer.map((at) => entryAt(extents, at));
    const shared = unionOf(
      outer.flatMap((one, at) => outer.slice(0, at).map((other) => one.variables & other.variables)),
    );
    if (!problem || problem.isEmpty) return undefined;
    const relations = extents.map(({ relation }, at) => (this.outer.includes(at) ? relation : undefined));
    const root = await rehearsed(
      this.site,
      problem,
      relations,
      shared & ~numbersOf(this.join, this.join.nullable),
      sizes,
    );
    return this.splitIn(root) && root;
  }

  /** The first split at or below a call. Its degrees are those of the atom that has most of the relation that was split. */
  private splitIn({
    step,
    children,
  }: TraceNode): (TraceSplit & { readonly children: readonly TraceNode[] }) | undefined {
    if (step.kind === "join") return children[0] && this.splitIn(children[0]);
    if (step.kind !== "split") return undefined;
    const [X = 0n, Y = 0n] = [step.violation.X, step.violation.Y].map((names) =>
      numbersOf(this.join, names.map(this.join.nameOf)),
    );
    const key = X & Y;
    const [widest] = this.outer
      .map((atom) => ({ atom, variables: entryAt(this.atoms.extents, atom).variables & Y }))
      .filter(({ variables }) => isSubset(key, variables) && variables !== key)
      .sort((one, other) => sizeOf(other.variables) - sizeOf(one.variables));
    return widest && { ...widest, key, threshold: Math.floor(step.threshold), children };
  }

  /** `answers` is about how many tuples the join has there. */
  async node(
    call: TraceNode | undefined,
    leaves: LeafPlanner,
    answers: number,
    extents = this.atoms.extents,
  ): Promise<Costed<PlanNode>> {
    const { store } = this.site;
    const split = call && this.splitIn(call);
    const relation = split && entryAt(extents, split.atom).relation;
    if (!split || !relation) return scoped<Costed<PlanLeaf>>(store, () => leaves.leaf(extents, answers));

    const { key, atom, variables, threshold, children } = split;
    const { heavy: keys } = await store.splitByDegree(await store.project(relation, variables), key, threshold);
    const side = async (branch: "light" | "heavy") => {
      const parts: Extent[] = [];
      for (const extent of extents) parts.push(await this.restricted(extent, keys, branch));
      return this.node(
        children.find((child) => child.branch === branch),
        leaves,
        answers / 2,
        parts,
      );
    };
    const [light, heavy] = [await side("light"), await side("heavy")];
    const divided = extents.reduce((sum, extent) => sum + (isSubset(key, extent.variables) ? extent.tuples : 0), 0);
    const named = (set: VertexSet) => membersOf(set).map((variable) => entryAt(this.join.names, variable));
    return {
      part: {
        kind: "split",
        key: named(key),
        atom,
        variables: named(variables),
        threshold,
        heavyKeys: keys.size,
        light: light.part,
        heavy: heavy.part,
      },
      cost: light.cost + heavy.cost + 2 * GROUPING * relation.size + (2 * PROBING + STORING) * divided,
    };
  }

  private async restricted(extent: Extent, keys: Relation, branch: "light" | "heavy"): Promise<Extent> {
    const { store } = this.site;
    if (!extent.relation || !isSubset(keys.variables, extent.variables)) return extent;
    const relation = await (branch === "heavy"
      ? store.semijoin(extent.relation, keys)
      : store.where(extent.relation, [], [{ kind: "absent", variables: keys.variables, relation: keys }]));
    return { ...extent, relation, tuples: relation.size };
  }
}

interface TraceSplit {
  readonly key: VertexSet;
  readonly atom: number;
  readonly variables: VertexSet;
  readonly threshold: number;
}
