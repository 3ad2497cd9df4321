import type { Meter } from "#planner";
import { PLANNING_SHARE, SHARE_FOR_ANY, SHARE_FOR_BEST } from "../driver/thresholds.js";
import { forecast, type SearchForecast } from "./forecast.js";
import { FormulaPlanner } from "./formula-plan.js";
import { Machine } from "./machine.js";
import type { SearchPlan } from "./plan.js";
import { SearchPlanner, type Strategy } from "./planner.js";
import { Strategies } from "./strategies.js";
import type { Ties } from "./ties.js";

// Making a plan takes about as long as this many steps for each variable.
const STEPS_PER_VARIABLE = 20_000;
const [LEAST_SAMPLE, MOST_SAMPLE] = [10_000, 200_000];
const MOST_SAMPLES = 12;
const MOST_TRIES = 400;
const MOST_REPEATS = 20;
const FORCED_STEPS = 4e6;

/** Plans that share no answer, and have all between them. */
export interface ChosenPlans extends SearchForecast {
  readonly plans: readonly SearchPlan[];
}

/** A choice, whose forecast is the mean of some samples. */
interface CandidatePlan extends ChosenPlans {
  samples: number;
  sampledSteps: number;
}

/** Tries strategies on samples of the data: the greedy ones, and then changes to the best. */
export class Chooser {
  private readonly formulas = new FormulaPlanner();
  private readonly candidates = new Map<string, CandidatePlan>();
  private effort = 0;

  /** The search may stop after `limit` rows, or where none is shown, at that count. None over `budget` will run. */
  constructor(
    private readonly ties: Ties,
    private readonly meter: Meter,
    private readonly limit: number,
    private readonly budget: number,
  ) {}

  async choose(): Promise<ChosenPlans> {
    const strategies = new Strategies(this.ties);
    const greedy = strategies.first();
    let best: CandidatePlan | undefined;
    for (let [tries, repeats] = [0, 0]; tries < MOST_TRIES && repeats < MOST_REPEATS; tries++) {
      const proposal: Strategy[] = greedy.next().value ?? strategies.near(best!.plans[0]!.order);
      repeats = this.consider(proposal, best) ? 0 : repeats + 1;
      best = await this.settled();
      if (this.effort > PLANNING_SHARE * this.stakeIn(best)) break;
    }
    const { plans, count, rows } = best!;
    return { plans, count, cost: this.costOf(best!), rows: Math.min(rows, this.limit) };
  }

  /** False if the plans have been tried. */
  private consider(proposal: readonly Strategy[], best: CandidatePlan | undefined): boolean {
    const { ties, candidates } = this;
    const plans = proposal.map((strategy) => new SearchPlanner(ties, this.formulas, strategy).plan());
    this.effort += plans.length * ties.variables.length * STEPS_PER_VARIABLE;
    const key = `${plans.map(({ order }) => order)} ${proposal[0]!.isHeavyFirst} ${proposal[0]!.highestOf}`;
    if (candidates.has(key)) return false;
    const candidate = { plans, cost: 0, count: 0, rows: 0, samples: 0, sampledSteps: 0 };
    candidates.set(key, candidate);
    this.sample(candidate, best ? this.stakeIn(best) * SHARE_FOR_ANY : 0);
    return true;
  }

  /** Among many samples some are low by luck, so the cheapest gets more until it has had its share. */
  private async settled(): Promise<CandidatePlan> {
    for (;;) {
      await this.meter.deadline.pause();
      const best = [...this.candidates.values()].reduce((one, other) =>
        this.costOf(other) < this.costOf(one) ? other : one,
      );
      const owed = this.stakeIn(best) * SHARE_FOR_BEST - best.sampledSteps;
      if (owed < LEAST_SAMPLE || best.samples >= MOST_SAMPLES) return best;
      this.sample(best, owed);
    }
  }

  private sample(candidate: CandidatePlan, wanted: number): void {
    const steps = Math.min(MOST_SAMPLE, Math.max(LEAST_SAMPLE, wanted));
    const found = { cost: 0, count: 0, rows: 0 };
    for (const plan of candidate.plans) {
      const machine = new Machine(this.ties.data, plan);
      const { cost, count, rows } = forecast(machine, steps / candidate.plans.length, candidate.samples);
      found.cost += cost;
      found.count += count * Number(plan.factor);
      found.rows += plan.shows ? rows : 0;
      const spent = machine.takeSteps();
      this.effort += 2 * spent;
      this.meter.spend(spent);
    }
    candidate.samples++;
    candidate.sampledSteps += steps;
    for (const key of ["cost", "count", "rows"] as const) {
      candidate[key] += ((found[key] - candidate[key]) * steps) / candidate.sampledSteps;
    }
  }

  private stakeIn(candidate: CandidatePlan): number {
    return Math.min(this.budget, this.costOf(candidate));
  }

  private costOf({ plans, cost, count, rows }: CandidatePlan): number {
    // A hash of the plan, so that any may win.
    if (this.meter.force.pattern === "search")
      return FORCED_STEPS * (1 + (plans[0]!.order.reduce((hash, variable) => 7 * hash + variable, count) % 11) / 11);
    const all = plans[0]!.shows ? rows : count;
    return all > this.limit ? (cost * this.limit) / all : cost;
  }
}
