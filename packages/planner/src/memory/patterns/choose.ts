import type { Meter } from "../../contract/meter.js";
import { pairsAmong } from "../../patterns/pairs.js";
import { type Forecast, forecast } from "./forecast.js";
import { FormulaPlanner } from "./formula-plan.js";
import { Machine } from "./machine.js";
import type { Plan } from "./plan.js";
import { Planner, type Strategy } from "./planner.js";
import { alwaysDiffer, areLinked, type Ties } from "./ties.js";

// Choosing stops once it has cost this share of the best plan so far.
const PLANNING_SHARE = 1 / 8;
// Making a plan takes about as long as this many steps for each variable.
const STEPS_PER_VARIABLE = 20_000;
const [LEAST_SAMPLE, MOST_SAMPLE] = [10_000, 100_000];
const MOST_TRIES = 400;
const MOST_REPEATS = 20;

/** Plans that share no answer, and have all between them. */
export interface Choice extends Forecast {
  readonly plans: readonly Plan[];
}

/** Tries strategies on samples of the data: greedy ones from each first variable, and then changes to the best. */
export class Chooser {
  private readonly formulas = new FormulaPlanner();
  private readonly tried = new Set<string>();
  private best?: Choice & { readonly strategy: Strategy };
  private effort = 0;
  private repeats = 0;
  private seed = 1;

  /** The search may stop after `limit` rows, or where none is shown, at that count. */
  constructor(
    private readonly ties: Ties,
    private readonly meter: Meter,
    private readonly limit: number,
  ) {}

  async choose(): Promise<Choice> {
    let tries = 0;
    for (const strategies of this.proposals()) {
      this.consider(strategies);
      await this.meter.deadline.pause();
      if (this.effort > PLANNING_SHARE * this.best!.cost || ++tries > MOST_TRIES || this.repeats > MOST_REPEATS) break;
    }
    return this.best!;
  }

  private *proposals(): Generator<Strategy[]> {
    const { variables, pattern, candidateCounts } = this.ties;
    const leading = (["shown", "counted", "hidden"] as const).find((role) => pattern.roles.includes(role));
    const degreeOf = (one: number) => variables.filter((other) => areLinked(this.ties, one, other)).length;
    const promiseOf = (variable: number) => degreeOf(variable) ** 2 / (candidateCounts[variable]! + 1);
    const firsts = variables
      .filter((each) => pattern.roles[each] === leading && each === Math.min(...pattern.orbit(each, [])))
      .sort((one, other) => promiseOf(other) - promiseOf(one));
    const isSymmetric = variables.some((each) => pattern.orbit(each, []).length > 1);
    for (const first of firsts) {
      const preference = this.greedyFrom(first);
      yield [{ preference, isHeavyFirst: false }];
      if (isSymmetric) yield [{ preference, isHeavyFirst: true }];
    }

    // Chiba and Nishizeki: a cycle that starts at its highest vertex never walks from a hub to all its neighbours.
    const highestOf = this.cyclicVariables().filter((each) => pattern.roles[each] === leading);
    if (highestOf.length > 1 && pairsAmong(highestOf).every(([one, other]) => alwaysDiffer(this.ties, one, other))) {
      const starts = firsts.filter((first) => highestOf.includes(first));
      yield starts.map((first) => ({ preference: this.greedyFrom(first), isHeavyFirst: true, highestOf }));
    }

    for (;;) {
      const { strategy, plans } = this.best!;
      const { order } = plans[0]!;
      const preference = [...order, ...strategy.preference.filter((each) => !order.includes(each))];
      for (let moves = 1 + this.below(2); moves > 0; moves--) {
        preference.splice(this.below(order.length), 0, ...preference.splice(this.below(preference.length), 1));
      }
      yield [{ preference, isHeavyFirst: isSymmetric && this.below(2) === 1 }];
    }
  }

  private consider(strategies: readonly Strategy[]): void {
    const { ties, best } = this;
    const plans = strategies.map((strategy) => new Planner(ties, this.formulas, strategy).plan());
    this.effort += plans.length * ties.variables.length * STEPS_PER_VARIABLE;
    const [strategy] = strategies as [Strategy];
    const key = `${plans.map(({ order }) => order)} ${strategy.isHeavyFirst} ${strategy.highestOf}`;
    this.repeats = this.tried.has(key) ? this.repeats + 1 : 0;
    if (this.repeats > 0) return;
    this.tried.add(key);
    const steps = Math.min(MOST_SAMPLE, Math.max(LEAST_SAMPLE, (best?.cost ?? 0) / 1000));
    let found = this.sample(plans, steps);
    // Among many samples, some are low by luck.
    if (best && found.cost < best.cost) found = this.sample(plans, 4 * steps);
    if (!best || found.cost < best.cost) this.best = { ...found, plans, strategy };
  }

  private sample(plans: readonly Plan[], steps: number): Forecast {
    const total = { cost: 0, count: 0, rows: 0 };
    for (const plan of plans) {
      const machine = new Machine(this.ties.data, plan);
      const { cost, count, rows } = forecast(machine, steps / plans.length);
      total.cost += cost;
      total.count += count * Number(plan.factor);
      total.rows += plan.shows ? rows : 0;
      const spent = machine.takeSteps();
      this.effort += 2 * spent;
      this.meter.spend(spent);
    }
    const share = Math.min(1, this.limit / (plans[0]!.shows ? total.rows : total.count) || 0);
    return { cost: total.cost * share, count: total.count, rows: total.rows * share };
  }

  /** Next comes the variable with the most links to those before it, and then with few candidates for its links. */
  private greedyFrom(first: number): number[] {
    const { variables, candidateCounts } = this.ties;
    const order = [first];
    const linksOf = (one: number, others: readonly number[]) =>
      others.filter((other) => areLinked(this.ties, one, other)).length;
    const scores = variables.map((each) => linksOf(each, variables) ** 2 / (candidateCounts[each]! + 1));
    while (order.length < variables.length) {
      const open = variables
        .filter((each) => !order.includes(each))
        .map((each) => ({ each, links: linksOf(each, order) }));
      order.push(
        open.sort((one, other) => other.links - one.links || scores[other.each]! - scores[one.each]!)[0]!.each,
      );
    }
    return order;
  }

  /** Those that remain when variables with at most one link are removed again and again. */
  private cyclicVariables(variables = this.ties.variables): readonly number[] {
    const kept = variables.filter((one) => variables.filter((other) => areLinked(this.ties, one, other)).length > 1);
    return kept.length === variables.length ? kept : this.cyclicVariables(kept);
  }

  /** Seeded, so that a query always gets the same plan. */
  private below(count: number): number {
    this.seed = (this.seed * 48271) % 0x7fffffff;
    return this.seed % count;
  }
}
