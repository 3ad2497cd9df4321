import type { Work } from "#hypergraph";
import { TOLERANCE } from "../lp/program.js";
import { Simplex } from "../lp/simplex.js";
import type { Mask, MaskedPart } from "../problem/masks.js";
import { linksOfMoment, type Moment, type PlacedMoment, violatedMoments } from "../problem/moments.js";
import { StepSets } from "./step-sets.js";
import { type Weighted, weightMet } from "./weighted-sets.js";

/** The quantity h(set) + plus, with `plus` in units. */
export interface MaskedTerm {
  readonly set: Mask;
  readonly plus: number;
}

/** The normal polymatroid that makes the least of some terms largest. */
export interface NormalOptimum<Term> {
  readonly value: number;
  readonly steps: readonly Weighted[];
  /** The terms that hold the value down: it is no larger for them alone. */
  readonly core: readonly Term[];
  /** The moments that hold the value down. */
  readonly moments: readonly PlacedMoment<Mask>[];
  at(set: Mask): number;
}

/** Σ weight · h(set) ≤ bound. A term's row has the least term on its left side too. */
interface StepRow {
  readonly sets: readonly Weighted[];
  readonly bound: number;
  readonly term?: MaskedTerm;
  readonly moment?: PlacedMoment<Mask>;
}

const COLUMNS_PER_ROUND = 12;
const SPARE_COLUMNS = 24;
const MOST_COLUMNS = 200;
const AMPLE_SLACK = 0.05;
const MOST_PIVOTS = 5000;

/**
 * The linear program over sums of steps. Column 0 is the least term, and column S is the weight of the step on the set
 * S. The table holds only the steps, terms and moments that matter lately; the others come in when they are missed.
 */
export class NormalProgram {
  private readonly stepSets: StepSets;
  private readonly rows: StepRow[] = [{ sets: [], bound: 0 }];
  private readonly positions = new Map<MaskedTerm | Moment, number>();
  private lastTerms: readonly MaskedTerm[] = [];
  /** Solved tables for the first terms of the last call, since the next call tends to begin with the same terms. */
  private solved: { readonly table: Simplex; readonly depth: number }[] = [];

  constructor(
    private readonly part: MaskedPart,
    private readonly ceiling: number,
  ) {
    this.stepSets = new StepSets(part);
  }

  *maximise<Term extends MaskedTerm>(terms: readonly Term[]): Work<NormalOptimum<Term> | undefined> {
    let shared = 0;
    while (shared < terms.length && terms[shared] === this.lastTerms[shared]) shared++;
    this.lastTerms = terms.slice();
    while ((this.solved.at(-1)?.depth ?? 0) > shared) this.solved.pop();
    // Rounding errors pile up along a path, so a table that stalls is begun anew.
    for (const start of [this.solved.at(-1)?.table, undefined]) {
      const table = start?.copy() ?? this.emptyTable();
      const optimum = yield* this.solve(table, terms);
      if (!optimum) continue;
      table.keepColumns(SPARE_COLUMNS);
      table.dropRows(
        (row, slack) => slack > AMPLE_SLACK && (this.rows[row]!.term ?? this.rows[row]!.moment) !== undefined,
      );
      this.solved.push({ table, depth: terms.length });
      return optimum;
    }
    return undefined;
  }

  private *solve<Term extends MaskedTerm>(
    table: Simplex,
    terms: readonly Term[],
  ): Work<NormalOptimum<Term> | undefined> {
    for (let [pivots, isPrimal, rounds] = [0, false, 1]; pivots < MOST_PIVOTS; rounds++) {
      if (rounds % 8 === 0) yield;
      let outcome = table.step(isPrimal);
      while (outcome === "pivoted" && pivots++ < MOST_PIVOTS) outcome = table.step(isPrimal);
      if (outcome !== "solved") return undefined;
      let value = 0;
      const steps: Weighted[] = [];
      table.eachValue((set, weight) => {
        if (set === 0) value = weight;
        else if (weight > 1e-11) steps.push({ set, weight });
      });
      isPrimal = false;
      if (this.addViolatedRows(table, terms, steps, value)) continue;

      const tight: { row: StepRow; multiplier: number }[] = [];
      table.eachMultiplier(
        (row, multiplier) => Math.abs(multiplier) > 1e-11 && tight.push({ row: this.rows[row]!, multiplier }),
      );
      isPrimal = this.addProfitableSteps(table, tight, steps);
      if (isPrimal) continue;
      const held = tight.filter(({ multiplier }) => multiplier > TOLERANCE);
      const core = held.filter(({ row }) => row.term).map(({ row }) => row.term as Term);
      const moments = held.filter(({ row }) => row.moment).map(({ row }) => row.moment!);
      return { value, steps, core, moments, at: (set) => weightMet(steps, set) };
    }
    return undefined;
  }

  private emptyTable(): Simplex {
    const table = new Simplex(this.ceiling);
    for (const set of this.stepSets.seeds()) table.addColumn(set);
    for (const { given, all, bound } of this.part.statistics) {
      if (bound > 0) this.addRow(table, this.rows.push({ sets: conditional({ given, all, times: 1 }), bound }) - 1);
    }
    return table;
  }

  private addViolatedRows(
    table: Simplex,
    terms: readonly MaskedTerm[],
    steps: readonly Weighted[],
    value: number,
  ): boolean {
    const { unit } = this.part.part;
    const before = table.lineCount;
    const add = (key: MaskedTerm | Moment, row: () => StepRow) => {
      const position = this.positions.get(key) ?? this.rows.push(row()) - 1;
      this.positions.set(key, position);
      if (!table.hasRow(position)) this.addRow(table, position);
    };
    for (const term of terms) {
      if (weightMet(steps, term.set) + term.plus / unit >= value - 1e-10) continue;
      add(term, () => ({ sets: [{ set: term.set, weight: -1 }], bound: term.plus / unit, term }));
    }
    for (const moment of violatedMoments(this.part.moments, unit, (set) => weightMet(steps, set))) {
      const bound = (moment.moment.weights[0] * moment.moment.high) / unit;
      add(moment.moment, () => ({ sets: linksOfMoment(moment).flatMap(conditional), bound, moment }));
    }
    return table.lineCount > before;
  }

  private addProfitableSteps(
    table: Simplex,
    tight: readonly { row: StepRow; multiplier: number }[],
    steps: readonly Weighted[],
  ): boolean {
    const prices: Weighted[] = [];
    for (const { row, multiplier } of tight) {
      for (const { set, weight } of row.sets) prices.push({ set, weight: weight * multiplier });
    }
    const fresh = this.stepSets.profitable(prices, steps, COLUMNS_PER_ROUND).filter((set) => !table.hasColumn(set));
    if (table.placeCount > MOST_COLUMNS) table.keepColumns(2 * SPARE_COLUMNS);
    for (const set of fresh) table.addColumn(set, (row) => weightMet(this.rows[row]!.sets, set));
    return fresh.length > 0;
  }

  private addRow(table: Simplex, position: number): void {
    const { sets, bound, term } = this.rows[position]!;
    table.addRow(position, bound, (column) => (column === 0 && term ? 1 : weightMet(sets, column)));
  }
}

function conditional({ given, all, times }: { given: Mask; all: Mask; times: number }): Weighted[] {
  const whole = { set: all, weight: times };
  return given === 0 ? [whole] : [whole, { set: given, weight: -times }];
}
