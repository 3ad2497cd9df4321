import type { Work } from "#hypergraph";
import { type Row, rowOf, TOLERANCE } from "../lp/program.js";
import { Tableau } from "../lp/tableau.js";
import type { Mask, MaskedPart } from "../problem/masks.js";
import { linksOfMoment, type Moment, type PlacedMoment, takeViolated } from "../problem/moments.js";
import { charges, type Price, StepSets } from "./step-sets.js";

/** The quantity h(set) + plus, with `plus` in units. */
export interface MaskedTerm {
  readonly set: Mask;
  readonly plus: number;
}

/** The normal polymatroid that makes the least of some terms largest. */
export interface NormalOptimum<Term> {
  readonly value: number;
  readonly steps: readonly { readonly set: Mask; readonly weight: number }[];
  /** The terms that hold the value down: it is no larger for them alone. */
  readonly core: readonly Term[];
  /** The moments that hold the value down. */
  readonly moments: readonly PlacedMoment<Mask>[];
  at(set: Mask): number;
}

const MOST_COLUMNS_AT_ONCE = 400;
const MOST_COLUMNS = 700;
const COLUMNS_PER_ROUND = 40;

/** The linear program over sums of steps: a column for each step, and a row for each statistic, moment and term. */
export class NormalProgram {
  private readonly stepSets: StepSets;
  private readonly statistics: MaskedPart["statistics"];
  private readonly moments: PlacedMoment<Mask>[] = [];
  private readonly taken = new Set<Moment>();
  private columns: readonly Mask[];
  private lastTerms: readonly MaskedTerm[] = [];
  /** The solved tableau after each term of the last call, since the next call tends to begin with the same terms. */
  private solved: { readonly tableau: Tableau; readonly depth: number }[] = [];

  constructor(
    private readonly part: MaskedPart,
    private readonly ceiling: number,
  ) {
    this.stepSets = new StepSets(part);
    this.statistics = part.statistics.filter(({ bound }) => bound > 0);
    const { listed } = this.stepSets;
    this.columns = listed && listed.length <= MOST_COLUMNS_AT_ONCE ? listed : this.stepSets.seeds();
  }

  /** Columns are added on demand, and only until the value passes `enough`. */
  *maximise<Term extends MaskedTerm>(terms: readonly Term[], enough = Infinity): Work<NormalOptimum<Term> | undefined> {
    for (;;) {
      const solution = yield* this.tableauFor(terms).solve();
      const dual = solution?.dual();
      if (!solution || !dual) return undefined;
      const steps: { set: Mask; weight: number }[] = [];
      for (let column = 0; column < this.columns.length; column++) {
        const weight = solution.primal[column + 1]!;
        if (weight > 1e-11) steps.push({ set: this.columns[column]!, weight });
      }
      const at = (set: Mask) => {
        let sum = 0;
        for (const step of steps) if (step.set & set) sum += step.weight;
        return sum;
      };
      if (this.addMoments(at)) {
        yield;
        continue;
      }
      const firstMoment = 1 + this.statistics.length;
      const first = firstMoment + this.moments.length;
      if (solution.value <= enough + TOLERANCE && this.columns !== this.stepSets.listed) {
        const prices = [
          ...this.statistics.map(({ given, all }, row) => ({ given, all, price: dual[1 + row]! })),
          ...this.moments.flatMap((moment, row) =>
            linksOfMoment(moment).map(({ given, all, times }) => ({
              given,
              all,
              price: times * dual[firstMoment + row]!,
            })),
          ),
          ...terms.map(({ set }, row) => ({ given: 0, all: set, price: -dual[first + row]! })),
        ];
        if (
          this.addColumns(
            prices,
            steps.map(({ set }) => set),
          )
        ) {
          yield;
          continue;
        }
      }
      const core = terms.filter((_, row) => dual[first + row]! > TOLERANCE);
      const moments = this.moments.filter((_, row) => dual[firstMoment + row]! > 0);
      return { value: solution.value, steps, core, moments, at };
    }
  }

  private addMoments(h: (set: Mask) => number): boolean {
    const violated = takeViolated(this.part.moments, this.part.part.unit, h, this.taken);
    if (violated.length === 0) return false;
    this.moments.push(...violated);
    this.solved = [];
    return true;
  }

  private addColumns(prices: readonly Price[], inUse: readonly Mask[]): boolean {
    const paid = prices.filter(({ price }) => Math.abs(price) > TOLERANCE);
    const fresh = this.stepSets.profitable(paid, inUse, COLUMNS_PER_ROUND).filter((set) => !this.columns.includes(set));
    if (fresh.length === 0) return false;
    const kept = this.columns.length < MOST_COLUMNS ? this.columns : this.columns.slice(-MOST_COLUMNS / 2);
    this.columns = [...new Set([...kept, ...inUse, ...fresh])];
    this.solved = [];
    return true;
  }

  private tableauFor(terms: readonly MaskedTerm[]): Tableau {
    let shared = 0;
    while (shared < terms.length && terms[shared] === this.lastTerms[shared]) shared++;
    this.lastTerms = terms.slice();
    this.solved = this.solved.filter(({ depth }) => depth <= shared);
    const start = this.solved.at(-1);
    if (start?.depth === terms.length) return start.tableau;

    const tableau = start?.tableau.copy() ?? new Tableau(this.ceiling, 1 + this.columns.length);
    if (!start) {
      for (const { given, all, bound } of this.statistics) tableau.addRow(this.rowOf({ given, all }, 1, bound));
      for (const moment of this.moments) tableau.addRow(this.rowOfMoment(moment));
    }
    for (const { set, plus } of terms.slice(start?.depth)) {
      tableau.addRow(this.rowOf({ given: 0, all: set }, -1, plus / this.part.part.unit));
    }
    this.solved.push({ tableau, depth: terms.length });
    return tableau;
  }

  private rowOfMoment(placed: PlacedMoment<Mask>): Row {
    const links = linksOfMoment(placed);
    const entries = this.columns.map(
      (set, at) => [at + 1, links.reduce((sum, link) => (charges(set, link) ? sum + link.times : sum), 0)] as const,
    );
    return rowOf(entries, (placed.moment.weights[0] * placed.moment.high) / this.part.part.unit);
  }

  /** A statistic's row has the sign 1. A term's has the sign −1, and holds x[0] down. */
  private rowOf(charged: Omit<Price, "price">, sign: number, bound: number): Row {
    const columns = sign < 0 ? [0] : [];
    for (let column = 0; column < this.columns.length; column++) {
      if (charges(this.columns[column]!, charged)) columns.push(column + 1);
    }
    return { columns, coefficients: columns.map((column) => (column === 0 ? 1 : sign)), bound };
  }
}
