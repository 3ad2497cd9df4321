import { inputsOf, isSubset, membersOf, singleton, unionOf, withInputs } from "#hypergraph";
import type { Store } from "#planner";
import {
  type AtomStatistics,
  entryAt,
  keysOf,
  type PlanBag,
  type PlanJoin,
  type PlanLeaf,
  type PlanTests,
  variablesOfAtom,
} from "../format/plan.js";
import { isOpen } from "../shape/constants.js";
import type { ShapedJoin } from "../shape/join.js";
import { type BagInput, type BagTest, Contraction, type ContractionRules, type DraftBag } from "./contraction.js";
import { numbersOf } from "./relations.js";
import type { Extent } from "./sizes.js";
import { BUILDING, GROUPING, JOINING, STORING } from "./thresholds.js";

/** A part of a plan, and about how long an engine takes for it. */
export interface Costed<Part> {
  readonly part: Part;
  readonly cost: number;
}

/** What the leaves of a join must deliver. */
export interface LeafDemand extends Pick<PlanJoin, "way" | "outputs"> {
  readonly carried: readonly string[];
  /** So many answers are enough, whichever they are. */
  readonly enough: number;
  /** For a list: tests across atoms wait for whole answers, so that no bag has to carry their variables. */
  readonly defers?: boolean;
}

/** Plans the leaves of one join, each from the sizes that its atoms have there. */
export class LeafPlanner {
  private readonly tests: readonly BagTest[];
  private readonly deferred: readonly BagTest[];

  constructor(
    private readonly join: ShapedJoin,
    private readonly demand: LeafDemand,
    private readonly rules: Pick<ContractionRules, "sizes" | "deadline" | "within"> & {
      /** The store, if each leaf is to have its statistics. */
      readonly describes?: Store;
    },
  ) {
    const conditions = join.conditions.map((expression, condition) => ({
      condition,
      variables: numbersOf(join, inputsOf(expression)),
      measured: isOpen(expression) ? undefined : withInputs(expression, (name) => join.names.indexOf(name)),
    }));
    const negations = join.negations.map((each, negation) => ({
      negation,
      variables: numbersOf(
        join,
        keysOf(each).map(({ outer }) => outer),
      ),
    }));
    const own = numbersOf(
      join,
      join.subqueries.flatMap((subquery) => subquery.own),
    );
    const atoms = join.atoms.map((atom) => numbersOf(join, variablesOfAtom(atom)));
    const waits = ({ variables }: BagTest) =>
      demand.defers && (variables & own) === 0n && !atoms.some((atom) => isSubset(variables, atom));
    const all = [...conditions, ...negations];
    [this.tests, this.deferred] = [all.filter((test) => !waits(test)), all.filter(waits)];
  }

  /** `answers` is about how many tuples the whole join has. */
  async leaf(extents: readonly Extent[], answers: number): Promise<Costed<PlanLeaf>> {
    const { describes } = this.rules;
    const bags = await this.bagsFor(extents, false);
    const merging = bags.filter(({ merges, exists }) => merges && !exists);
    const top = bags.at(-1)?.tuples ?? 0;
    // Without repeats, each stage of the way down drops what the outputs do not need.
    const listed = this.join.repeats
      ? answers
      : Math.min(answers, Math.max(...bags.map(({ tuples }) => tuples)) + (await this.outputsIn(extents, answers)));
    const down = merging.reduce(
      (sum, { tuples }) => sum + (STORING + BUILDING) * tuples + (STORING + JOINING) * listed,
      0,
    );
    const cost = costOf(bags, extents) + (this.demand.way === "list" ? down + this.ending(listed) : this.ending(top));
    const statistics = describes && (await this.statisticsOf(extents, describes));
    return { part: { ...this.leafOf(bags, extents), ...(statistics && { statistics }) }, cost };
  }

  /** The query as an engine runs it by itself, in the best order that a greedy choice finds, and as one bag. */
  async plain(extents: readonly Extent[]): Promise<Costed<PlanLeaf> & { readonly answers: number }> {
    const bags = await this.bagsFor(extents, true);
    // It asks a subquery only about the outer rows, at a cost that is unknown here.
    const [inner, outer] = [bags.filter(({ exists }) => exists), bags.filter(({ exists }) => !exists)];
    const root = entryAt(outer, outer.length - 1);
    const inputs = outer.flatMap(({ inputs }) => inputs.filter((input) => "atom" in input || input.bag < inner.length));
    const whole = {
      ...root,
      inputs,
      tests: outer.flatMap(({ tests }) => tests),
      variables: membersOf(unionOf(inputs.map(({ variables }) => variables))),
    };
    const share = Math.min(1, this.demand.enough / root.tuples || 1);
    return {
      part: this.leafOf([...inner, whole], extents),
      cost: share * (costOf(outer, extents) + this.ending(root.tuples)),
      answers: root.tuples,
    };
  }

  private async statisticsOf(extents: readonly Extent[], store: Store): Promise<AtomStatistics[]> {
    const statistics = [];
    for (const extent of extents) {
      const { relation, tuples: rows } = extent;
      const others = unionOf(extents.filter((other) => other !== extent).map(({ variables }) => variables));
      const variables = [];
      for (const variable of membersOf(extent.variables & others)) {
        if (!relation) continue;
        const { size: values } = await store.project(relation, singleton(variable));
        const { degree } = await store.largestDegree(relation, singleton(variable));
        variables.push({ variable: entryAt(this.join.names, variable), values, degree });
      }
      statistics.push({ rows, variables });
    }
    return statistics;
  }

  private ending(rows: number): number {
    return rows * (this.demand.outputs.length > 0 ? GROUPING : 0);
  }

  private async outputsIn(extents: readonly Extent[], answers: number): Promise<number> {
    const variables = unionOf(extents.map((extent) => extent.variables));
    const all = { variables, tuples: answers, guess: answers };
    return (
      await this.rules.sizes.merged(
        all,
        numbersOf(this.join, this.demand.outputs) | unionOf(this.deferred.map(({ variables }) => variables)),
      )
    ).tuples;
  }

  /** Subqueries go first, since a count must not see the ways in which their own variables can be chosen. */
  private async bagsFor(extents: readonly Extent[], isPlain: boolean): Promise<DraftBag[]> {
    const { join } = this;
    const contraction = new Contraction({ ...this.rules, isPlain });
    let inputs: BagInput[] = extents.map((extent, atom) => ({ ...extent, atom }));
    let { tests } = this;
    for (const subquery of join.subqueries) {
      const own = numbersOf(join, subquery.own);
      const isInside = (input: BagInput) => "atom" in input && subquery.atoms.includes(input.atom);
      const isOwn = ({ variables }: BagTest) => (variables & own) !== 0n;
      const task = { inputs: inputs.filter(isInside), tests: tests.filter(isOwn), carried: ~own, exists: true };
      const message = await contraction.contract(task);
      inputs = [...inputs.filter((input) => !isInside(input)), ...(message ? [message] : [])];
      tests = tests.filter((test) => !isOwn(test));
    }
    await contraction.contract({ inputs, tests, carried: numbersOf(join, this.demand.carried) });
    return contraction.bags;
  }

  private leafOf(drafts: readonly DraftBag[], extents: readonly Extent[]): PlanLeaf {
    const named = (variables: readonly number[]) => variables.map((variable) => entryAt(this.join.names, variable));
    const isMeasured = extents.every(({ relation }) => relation);
    const bags = drafts.map(
      ({ variables, inputs, tests, kept, merges, exists, tuples }): PlanBag => ({
        variables: named(variables),
        atoms: inputs.flatMap((input) => ("atom" in input ? input.atom : [])),
        children: inputs.flatMap((input) => ("bag" in input ? input.bag : [])),
        ...positionsOf(tests),
        kept: named(membersOf(kept)),
        ...{ merges, exists },
        tuples: isMeasured ? Math.round(Math.min(tuples, Number.MAX_VALUE)) : null,
      }),
    );
    return { kind: "leaf", bags, ...positionsOf(this.deferred) };
  }
}

function positionsOf(tests: readonly BagTest[]): PlanTests {
  return {
    conditions: tests.flatMap((test) => ("condition" in test ? test.condition : [])),
    negations: tests.flatMap((test) => ("negation" in test ? test.negation : [])),
  };
}

function costOf(bags: readonly DraftBag[], extents: readonly Extent[]): number {
  return bags.reduce((sum, { cost }) => sum + cost, 0) + extents.reduce((sum, { tuples }) => sum + tuples, 0);
}
