import { pairsAmong } from "#planner";
import { ROLES, type Strategy } from "./planner.js";
import { alwaysDiffer, areLinked, type Ties, tiesTo } from "./ties.js";

/** Proposes ways to search. A proposal of several strategies has each answer in just one of them. */
export class Strategies {
  private readonly isSymmetric: boolean;
  private seed = 1;

  constructor(private readonly ties: Ties) {
    this.isSymmetric = ties.variables.some((each) => ties.pattern.orbit(each, []).length > 1);
  }

  /** Greedy ones, from each variable that may come first. */
  *first(): Generator<Strategy[]> {
    const { ties } = this;
    const { variables, pattern } = ties;
    const leading = ROLES.find((role) => pattern.roles.includes(role));
    const firsts = variables
      .filter((each) => pattern.roles[each] === leading && each === Math.min(...pattern.orbit(each, [])))
      .sort((one, other) => this.promiseOf(other) - this.promiseOf(one));
    for (const first of firsts) {
      const preference = this.greedyFrom(first);
      yield [{ preference, isHeavyFirst: false }];
      if (this.isSymmetric) yield [{ preference, isHeavyFirst: true }];
    }

    // Two variables with several neighbours in common may leave all of those to a formula.
    for (const first of firsts) {
      const neighbours = variables.filter((each) => areLinked(ties, first, each));
      const opposite = variables.find(
        (each) => each !== first && !neighbours.includes(each) && tiesTo(this.ties, each, neighbours) > 1,
      );
      if (opposite === undefined) continue;
      yield [{ preference: [...new Set([first, opposite, ...this.greedyFrom(first)])], isHeavyFirst: true }];
    }

    // Chiba and Nishizeki: a cycle that starts at its highest vertex never walks from a hub to all its neighbours.
    const highestOf = this.cyclicAmong(variables).filter((each) => pattern.roles[each] === leading);
    if (highestOf.length > 1 && pairsAmong(highestOf).every(([one, other]) => alwaysDiffer(ties, one, other))) {
      const starts = firsts.filter((first) => highestOf.includes(first));
      yield starts.map((first) => ({ preference: this.greedyFrom(first, true), isHeavyFirst: true, highestOf }));
    }
  }

  /** An order of loops, with one or two variables moved. */
  near(order: readonly number[]): Strategy[] {
    const preference = [...order, ...this.ties.variables.filter((each) => !order.includes(each))];
    for (let moves = 1 + this.below(2); moves > 0; moves--) {
      preference.splice(this.below(order.length), 0, ...preference.splice(this.below(preference.length), 1));
    }
    return [{ preference, isHeavyFirst: this.isSymmetric && this.below(2) === 1 }];
  }

  /** Next comes the variable with the most links to those before it. With `walks`, a tie goes to the last one's. */
  private greedyFrom(first: number, walks = false): number[] {
    const { variables } = this.ties;
    const order = [first];
    const byPromise = variables.toSorted((one, other) => this.promiseOf(other) - this.promiseOf(one));
    while (order.length < variables.length) {
      const open = byPromise.filter((each) => !order.includes(each));
      const scores = open.map(
        (each) => 2 * tiesTo(this.ties, each, order) + (walks ? tiesTo(this.ties, each, order.slice(-1)) : 0),
      );
      order.push(open[scores.indexOf(Math.max(...scores))]!);
    }
    return order;
  }

  /** Many links and few candidates make a variable good for an outer loop. */
  private promiseOf(variable: number): number {
    return tiesTo(this.ties, variable, this.ties.variables) ** 2 / (this.ties.candidateCounts[variable]! + 1);
  }

  /** Those that remain when variables with at most one link are removed again and again. */
  private cyclicAmong(variables: readonly number[]): readonly number[] {
    const kept = variables.filter((each) => tiesTo(this.ties, each, variables) > 1);
    return kept.length === variables.length ? kept : this.cyclicAmong(kept);
  }

  /** Seeded, so that a query always gets the same plan. */
  private below(count: number): number {
    this.seed = (this.seed * 48271) % 0x7fffffff;
    return this.seed % count;
  }
}
