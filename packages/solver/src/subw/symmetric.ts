import type { Permutation, Work } from "#hypergraph";
import { type ProgramRow, rowOf, TOLERANCE } from "../lp/program.js";
import { Tableau } from "../lp/tableau.js";
import { bitsOf, type Mask, permuted } from "../problem/masks.js";
import { linksOfMoment } from "../problem/moments.js";
import { witnessOfTable } from "../problem/witness.js";
import type { ProvedInterval } from "../proof/proved-interval.js";
import { isPolymatroid } from "../proof/violations.js";
import { type Arena, raiseBy } from "./arena.js";

const MOST_VARIABLES = 18;
const MOST_ORBITS = 250;
const ROWS_PER_ROUND = 40;

/**
 * Raises the lower bound to the largest width of a polymatroid that the symmetries fix. Such a one has a value for each
 * orbit of sets. Where those are few, the whole Shannon program is small, and finds what no sum of steps reaches.
 */
export function* raiseBySymmetric(arena: Arena, interval: ProvedInterval): Work {
  const { symmetries } = arena.terms;
  const { count, everything } = arena.part;
  if (count > MOST_VARIABLES || 2 ** count > MOST_ORBITS * symmetries.length) return;
  const orbits = orbitsOf(everything, symmetries);
  if (orbits.leaders.length <= MOST_ORBITS) yield* new SymmetricSearch(arena, interval, orbits).run();
}

interface Orbits {
  /** For each set, the position of its orbit. That of the empty set is 0. */
  readonly positions: Int32Array;
  /** One set of each. */
  readonly leaders: readonly Mask[];
}

function orbitsOf(everything: Mask, symmetries: readonly Permutation[]): Orbits {
  const [positions, leaders] = [new Int32Array(everything + 1), [0]];
  for (let set = 1; set <= everything && leaders.length <= MOST_ORBITS; set++) {
    if (positions[set] !== 0) continue;
    for (const symmetry of symmetries) positions[permuted(set, symmetry)] = leaders.length;
    leaders.push(set);
  }
  return { positions, leaders };
}

/** Column 0 of its programs is the least of the bags that are assumed large, and column i is h on orbit i. */
class SymmetricSearch {
  private readonly inequalities: ProgramRow[];
  private target = 0;

  constructor(
    private readonly arena: Arena,
    private readonly interval: ProvedInterval,
    private readonly orbits: Orbits,
  ) {
    const { everything } = arena.part;
    const rows = orbits.leaders.flatMap((meet) =>
      bitsOf(everything ^ meet).flatMap((one, at, bits) => [
        ...((meet | one) === everything
          ? [
              this.rowOf(
                [
                  [meet, 1],
                  [everything, -1],
                ],
                0,
              ),
            ]
          : []),
        ...bits.slice(0, at).map((other) =>
          this.rowOf(
            [
              [meet, 1],
              [meet | one | other, 1],
              [meet | one, -1],
              [meet | other, -1],
            ],
            0,
          ),
        ),
      ]),
    );
    this.inequalities = [...new Map(rows.map((row) => [`${row.columns} ${row.coefficients}`, row])).values()];
  }

  *run(): Work {
    const { statistics, moments, part } = this.arena.part;
    const tableau = new Tableau(this.arena.ceiling, this.orbits.leaders.length);
    for (const { given, all, bound } of statistics)
      tableau.addRow(
        this.rowOf(
          [
            [all, 1],
            [given, -1],
          ],
          bound,
        ),
      );
    for (const pair of moments) {
      for (const moment of pair.moments) {
        const entries = linksOfMoment({ pair, moment }).flatMap(
          ({ given, all, times }) =>
            [
              [all, times],
              [given, -times],
            ] as const,
        );
        tableau.addRow(this.rowOf(entries, (moment.weights[0] * moment.high) / part.unit));
      }
    }
    yield* this.search(tableau, new Set());
  }

  /** No better polymatroid below this node is large on the `closed` orbits, since those cases were tried before. */
  private *search(tableau: Tableau, closedAbove: ReadonlySet<number>): Work {
    const { problem, part, bags, brancher } = this.arena;
    const { positions } = this.orbits;
    const solution = yield* this.solve(tableau);
    if (!solution) return;
    const h = (set: Mask) => (set === 0 ? 0 : solution.primal[positions[set]!]!);
    const values = brancher.valuesUnder(h);
    const width = brancher.widthUnder(values);
    if (width > this.interval.lower + TOLERANCE) {
      const table = Float64Array.from(positions, (_, set) => h(set));
      raiseBy(this.arena, witnessOfTable(problem, part.part, table, isPolymatroid), this.interval);
    }
    this.target = Math.max(this.target, width);

    for (const closed = new Set(closedAbove); this.isPromising(solution.value); ) {
      const isClosed = bags.map((bag) => closed.has(positions[bag]!));
      const chosen = brancher.split(values, values, isClosed, this.target)?.bags.filter((bag) => !isClosed[bag]);
      const [bag] = chosen?.sort((a, b) => values[b]! - values[a]!) ?? [];
      if (bag === undefined) return;
      const [child, orbit] = [tableau.copy(), positions[bags[bag]!]!];
      child.addRow({ columns: [0, orbit], coefficients: [1, -1], bound: 0 });
      yield* this.search(child, closed);
      closed.add(orbit);
    }
  }

  /** Adds the inequalities that are violated most, until none is. Undefined if the optimum is too low to matter. */
  private *solve(tableau: Tableau) {
    for (; ; yield) {
      const solution = yield* tableau.solve();
      if (!solution || !this.isPromising(solution.value)) return undefined;
      const excessOf = ({ columns, coefficients }: ProgramRow) =>
        columns.reduce((sum, column, entry) => sum + coefficients[entry]! * solution.primal[column]!, 0);
      const violated = this.inequalities
        .map((row) => ({ row, excess: excessOf(row) }))
        .filter(({ excess }) => excess > TOLERANCE / 10);
      if (violated.length === 0) return solution;
      for (const { row } of violated.sort((a, b) => b.excess - a.excess).slice(0, ROWS_PER_ROUND)) tableau.addRow(row);
    }
  }

  private isPromising(value: number): boolean {
    this.target = Math.max(this.target, this.interval.lower);
    return value > this.target + TOLERANCE;
  }

  private rowOf(sums: readonly (readonly [set: Mask, times: number])[], bound: number): ProgramRow {
    const entries = sums.flatMap(([set, times]) => (set === 0 ? [] : [[this.orbits.positions[set]!, times] as const]));
    return rowOf(
      entries.sort(([a], [b]) => a - b),
      bound,
    );
  }
}
