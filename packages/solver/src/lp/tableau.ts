import type { Work } from "#hypergraph";
import type { LinearProgram, ProgramRow, Solution } from "./program.js";
import { Simplex } from "./simplex.js";
import { solve } from "./solve.js";

const PIVOTS_BETWEEN_YIELDS = 32;

/**
 * Maximises x[0] while rows are added one by one. The searches re-solve after each row, and calling the libraries
 * instead makes subw of the 12-cycle three times slower. Should the simplex table stall, they take over.
 */
export class Tableau {
  private rows: ProgramRow[];
  private simplex: Simplex;
  private columnCount = 1;
  private hasFailed = false;

  /** Row 0 is x[0] ≤ ceiling. */
  constructor(ceiling: number, columns = 1) {
    this.rows = [{ columns: [0], coefficients: [1], bound: ceiling }];
    this.simplex = new Simplex(ceiling, columns);
    while (this.columnCount < columns) this.addColumn();
  }

  get program(): LinearProgram {
    return {
      objective: Array.from({ length: this.columnCount }, (_, column) => Number(column === 0)),
      rows: this.rows,
    };
  }

  get cells(): number {
    return this.simplex.lineCount * this.simplex.placeCount;
  }

  copy(): Tableau {
    const copy = new Tableau(0);
    [copy.rows, copy.simplex] = [this.rows.slice(), this.simplex.copy()];
    [copy.columnCount, copy.hasFailed] = [this.columnCount, this.hasFailed];
    return copy;
  }

  /** A new variable, in no row so far. */
  addColumn(): number {
    this.simplex.addColumn(this.columnCount);
    return this.columnCount++;
  }

  /** Gives the row's position among the multipliers. */
  addRow(row: ProgramRow): number {
    const dense = new Array<number>(this.columnCount).fill(0);
    for (let entry = 0; entry < row.columns.length; entry++) dense[row.columns[entry]!] = row.coefficients[entry]!;
    this.simplex.addRow(this.rows.length, row.bound, (column) => dense[column]!);
    return this.rows.push(row) - 1;
  }

  /** Stops enforcing the rows that have room to spare and that `may` go. Their multipliers stay 0. */
  dropSlackRows(may: (row: number) => boolean): void {
    this.simplex.dropRows((row, slack) => {
      if (slack < 1e-6 || !may(row)) return false;
      this.rows[row] = { columns: [], coefficients: [], bound: 0 };
      return true;
    });
  }

  /** Undefined only if the libraries fail too. */
  *solve(): Work<Solution | undefined> {
    const mostPivots = 200 + 20 * this.simplex.lineCount;
    for (let pivots = 1; !this.hasFailed; pivots++) {
      const outcome = this.simplex.step(false);
      if (outcome === "solved") return this.solution();
      this.hasFailed = outcome === "failed" || pivots > mostPivots;
      if (pivots % PIVOTS_BETWEEN_YIELDS === 0) yield;
    }
    return yield* solve(this.program, (solution) => solution);
  }

  private solution(): Solution {
    const [primal, dual] = [new Float64Array(this.columnCount), new Float64Array(this.rows.length)];
    this.simplex.eachValue((column, value) => {
      primal[column] = value;
    });
    this.simplex.eachMultiplier((row, multiplier) => {
      dual[row] = multiplier;
    });
    return { value: primal[0]!, primal, dual: () => dual };
  }
}
