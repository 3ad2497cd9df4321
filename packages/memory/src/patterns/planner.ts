import { pairsAmong, type Role } from "#planner";
import type { FormulaPlanner } from "./formula-plan.js";
import type { FormulaPlan, LoopPlan, SearchPlan } from "./plan.js";
import { SearchScope } from "./scope.js";
import { alwaysDiffer, areLinked, type Ties, tiesTo } from "./ties.js";

/** In the order of their loops. */
export const ROLES: readonly Role[] = ["shown", "counted", "hidden"];

/** The choices that make one plan differ from another. */
export interface Strategy {
  /** Of the variables that may come next, the first in this list does. */
  readonly preference: readonly number[];
  /** Of the vertices that symmetries swap, the earlier loop takes the one of higher degree. */
  readonly isHeavyFirst: boolean;
  /** If given, the plan has only the answers in which the first variable has the highest vertex of these. */
  readonly highestOf?: readonly number[];
}

/** Turns a strategy into loops. */
export class SearchPlanner {
  private readonly scope: SearchScope;
  private readonly order: number[] = [];
  private factor = 1n;

  constructor(
    private readonly ties: Ties,
    private readonly formulas: FormulaPlanner,
    private readonly strategy: Strategy,
  ) {
    this.scope = new SearchScope(ties);
  }

  plan(): SearchPlan {
    const { variables, pattern } = this.ties;
    const shows = pattern.roles.includes("shown");
    const spine: LoopPlan[] = [];
    const isShown = (variable: number) => pattern.roles[variable] === "shown";
    for (let open = variables; open.length > 0; ) {
      const bound = spine.map(({ variable }) => variable);
      const variable = this.next(open, bound);
      const { loop, waiting } = this.loop(variable, open, bound, (part) => part.some(isShown));
      spine.push(loop);
      open = waiting;
    }
    return { sets: this.scope.sets, spine, shows, factor: this.factor, order: this.order };
  }

  private part(open: readonly number[], bound: readonly number[]): LoopPlan | FormulaPlan {
    const { roles } = this.ties.pattern;
    const isLoose = open.every((each) => roles[each] === roles[open[0]!] && !this.isTied(each, open));
    const formula = isLoose ? this.formulas.plan(this.scope, open, bound) : undefined;
    return formula ?? this.loop(this.next(open, bound), open, bound, () => false).loop;
  }

  /** The loop over one of the `open` variables. It leaves out the parts that must wait for a later loop. */
  private loop(
    variable: number,
    open: readonly number[],
    bound: readonly number[],
    mustWait: (part: readonly number[]) => boolean,
  ): { loop: LoopPlan; waiting: number[] } {
    const { scope } = this;
    this.breakSymmetry(variable, open);
    const inner = [...bound, variable];
    const rest = open.filter((other) => other !== variable);
    const components = this.componentsOf(rest);
    const middle = tiesTo(this.ties, variable, bound) > 0 ? undefined : this.middleOf(variable, open, bound);
    const set =
      middle === undefined
        ? scope.setOf(scope.askedOf([variable], bound), bound)
        : scope.setBeyond(middle, variable, bound);
    const ready = components.filter((part) => !mustWait(part));
    const planned = ready.map((members) => ({ members, plan: this.part(members, inner) }));
    const formulas = planned.filter(({ plan }) => plan.kind === "formula");
    const loops = planned.filter(({ plan }) => plan.kind === "loop");
    const isWorthChecking = (other: number) =>
      areLinked(this.ties, variable, other) &&
      tiesTo(this.ties, other, bound) > 0 &&
      !formulas.some(({ members }) => members.includes(other));
    const checks = rest.filter(isWorthChecking).map((other) => scope.setOf(scope.askedOf([other], inner), inner));
    const loop: LoopPlan = {
      kind: "loop",
      variable,
      set,
      differsFrom: bound.filter((other) => scope.conflict(other, variable)),
      checks: [...new Set(checks)],
      parts: [...formulas, ...loops].map(({ plan }) => plan),
      exists: this.ties.pattern.roles[variable] === "hidden",
    };
    return { loop, waiting: components.filter(mustWait).flat() };
  }

  /** It has the first role that is left, is within two links of a bound variable, and could not be left to a formula. */
  private next(open: readonly number[], bound: readonly number[]): number {
    const { ties } = this;
    const { roles } = ties.pattern;
    const role = ROLES.find((role) => open.some((each) => roles[each] === role));
    let choices = this.strategy.preference.filter((each) => open.includes(each) && roles[each] === role);
    const prefer = (isBetter: (variable: number) => boolean) => {
      if (choices.some(isBetter)) choices = choices.filter(isBetter);
    };
    if (bound.length > 0) {
      prefer((each) => tiesTo(this.ties, each, bound) > 0 || this.middleOf(each, open, bound) !== undefined);
      prefer((each) => this.isTied(each, open));
    }
    // Symmetric choices make the same plan, so one of them stands for all.
    return Math.min(...ties.pattern.orbit(choices[0]!, this.order).filter((each) => choices.includes(each)));
  }

  /** One step of a stabiliser chain: the variable takes the highest or the lowest vertex of its orbit. */
  private breakSymmetry(variable: number, open: readonly number[]): void {
    const { ties, scope } = this;
    const { isHeavyFirst, highestOf } = this.strategy;
    const orbit = ties.pattern.orbit(variable, this.order);
    const among = this.order.length === 0 ? highestOf : undefined;
    this.order.push(variable);
    const isBreakable =
      ties.pattern.roles[variable] === "counted" &&
      orbit.every((each) => open.includes(each)) &&
      pairsAmong(orbit).every(([one, other]) => alwaysDiffer(ties, one, other));
    if (!among && !isBreakable) return;
    this.factor *= BigInt(orbit.length);
    for (const other of (among ?? orbit).filter((each) => each !== variable)) {
      if (among || isHeavyFirst) scope.rank(other, variable);
      else scope.rank(variable, other);
    }
  }

  /** The variable's open neighbour that has the most links to bound ones, if any has some. */
  private middleOf(variable: number, open: readonly number[], bound: readonly number[]): number | undefined {
    const middles = open.filter(
      (other) => areLinked(this.ties, other, variable) && tiesTo(this.ties, other, bound) > 0,
    );
    return middles.sort((one, other) => tiesTo(this.ties, other, bound) - tiesTo(this.ties, one, bound))[0];
  }

  private isTied(variable: number, others: readonly number[]): boolean {
    return others.some((other) => this.scope.between(variable, other).length > 0);
  }

  /** Groups of variables that ask nothing of each other, not even to differ. */
  private componentsOf(variables: readonly number[]): number[][] {
    const { scope } = this;
    const unseen = new Set(variables);
    const components: number[][] = [];
    for (const first of unseen) {
      const component = [first];
      unseen.delete(first);
      for (const member of component) {
        for (const other of unseen) {
          if (scope.between(member, other).length === 0 && !scope.conflict(member, other)) continue;
          unseen.delete(other);
          component.push(other);
        }
      }
      components.push(component);
    }
    return components;
  }
}
