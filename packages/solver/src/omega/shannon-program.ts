import { type Fraction, fraction, type Work } from "#hypergraph";
import type { ProgramRow, Solution } from "../lp/program.js";
import { leftSideAt, type RationalRow, rationalRow, solveEquations } from "../lp/rational.js";
import { Tableau } from "../lp/tableau.js";
import { bitsOf, type Mask, type MaskedPart } from "../problem/masks.js";
import { linksOfMoment } from "../problem/moments.js";
import type { OmegaCost } from "./plans.js";

/** A row in floats, to steer by, and in fractions. If it holds column 0 down to a cost, it names that. */
export interface Constraint extends ProgramRow {
  readonly exact: RationalRow;
  readonly cost?: OmegaCost;
}

/** A solved program. Column 0 is the least of the assumed costs, and column S is h(S). */
export interface Node {
  readonly tableau: Tableau;
  /** Those of the tableau, after its first. */
  readonly rows: readonly Constraint[];
  readonly solution: Solution;
}

const TIGHT = 1e-9;
const ROWS_PER_ROUND = 25;

/** Makes the least of some costs largest, over all polymatroids that meet the statistics. Rows are added on demand. */
export class ShannonProgram {
  private readonly constraints: Constraint[];
  private readonly costRows = new Map<OmegaCost, Constraint>();

  constructor(
    private readonly part: MaskedPart,
    private readonly omega: Fraction,
    private readonly ceiling: number,
  ) {
    const row = (entries: readonly (readonly [Mask, number])[], units = 0) =>
      constraintOf(
        entries.flatMap(([set, times]) => (set === 0 ? [] : [[set, fraction(times)] as const])),
        fraction(units, part.part.unit),
      );
    const conditional = (all: Mask, given: Mask, times = 1) =>
      [
        [all, times],
        [given, -times],
      ] as const;
    const { everything } = part;
    this.constraints = [
      ...part.part.statistics.map(({ given, all, high }) => row(conditional(Number(all), Number(given)), high)),
      ...part.moments.flatMap((pair) =>
        pair.moments.map((moment) => {
          const entries = linksOfMoment({ pair, moment }).flatMap(({ all, given, times }) =>
            conditional(all, given, times),
          );
          return row(entries, moment.weights[0] * moment.high);
        }),
      ),
      ...bitsOf(everything).map((bit) => row(conditional(everything ^ bit, everything))),
    ];
    for (let set = 0; set < everything; set++) {
      const bits = bitsOf(everything ^ set);
      for (const one of bits) {
        for (const other of bits.filter((bit) => bit < one)) {
          this.constraints.push(
            row([...conditional(set | one | other, set | other), ...conditional(set | one, set, -1)]),
          );
        }
      }
    }
  }

  /** The parent's program with more costs. It stops adding rows once its value is at most `enough`. */
  *solve(parent: Node | undefined, costs: readonly OmegaCost[], enough: number): Work<Node | undefined> {
    const tableau = parent?.tableau.copy() ?? new Tableau(this.ceiling, this.part.everything + 1);
    const rows = [...(parent?.rows ?? [])];
    tableau.dropSlackRows((row) => row > 0 && !rows[row - 1]?.cost);
    for (let fresh = costs.map((cost) => this.rowOfCost(cost)); ; yield) {
      for (const row of fresh) tableau.addRow(row);
      rows.push(...fresh);
      const solution = yield* tableau.solve();
      if (!solution) return undefined;
      const violated =
        solution.value <= enough ? [] : this.constraints.filter((row) => slackOf(row, solution) < -TIGHT);
      if (violated.length === 0) return { tableau, rows, solution };
      fresh = violated.sort((a, b) => slackOf(a, solution) - slackOf(b, solution)).slice(0, ROWS_PER_ROUND);
    }
  }

  /** The node's polymatroid in fractions. Undefined if those are none, or break a statistic. */
  exactPolymatroid({ rows, solution }: Node): Map<Mask, Fraction> | undefined {
    const unknowns = new Set(Array.from(solution.primal).flatMap((value, column) => (value > TIGHT ? column : [])));
    const ceiling = constraintOf([[0, fraction(1)]], fraction(this.ceiling));
    const tight = [...new Set(rows), ceiling].filter((row) => Math.abs(slackOf(row, solution)) < TIGHT);
    const h = solveEquations(
      tight.map(({ exact }) => exact),
      unknowns,
    );
    h.delete(0);
    return this.constraints.every(({ exact }) => leftSideAt(exact, h).lte(exact.bound)) ? h : undefined;
  }

  /** Column 0 less the cost, which must not be above 0. */
  rowOfCost(cost: OmegaCost): Constraint {
    const known = this.costRows.get(cost);
    if (known) return known;
    const { x, y, z, given } = cost;
    const [one, share] = [fraction(1), this.omega.sub(2)];
    const entries = [
      [x | given, one.neg()],
      [y | given, one.neg()],
      [z | given, share.neg()],
      [given, one.add(share)],
    ] as const;
    const row = { ...constraintOf([[0, one], ...entries.filter(([set]) => set !== 0)], fraction(0)), cost };
    this.costRows.set(cost, row);
    return row;
  }
}

function constraintOf(entries: Iterable<readonly [number, Fraction]>, bound: Fraction): Constraint {
  const exact = rationalRow(entries, bound);
  return {
    columns: [...exact.entries.keys()],
    coefficients: [...exact.entries.values()].map(Number),
    bound: Number(bound),
    exact,
  };
}

function slackOf({ columns, coefficients, bound }: ProgramRow, { primal }: Solution): number {
  let slack = bound;
  for (let entry = 0; entry < columns.length; entry++)
    slack -= (coefficients[entry] ?? 0) * (primal[columns[entry] ?? 0] ?? 0);
  return slack;
}
