import type { Work } from "#hypergraph";
import type { LinearProgram, Row, Solution } from "./program.js";
import { solve } from "./solve.js";

const LEAST_PIVOT = 1e-7;
const FEASIBLE = 1e-10;
const NOISE = 1e-12;
const PERTURBATION = 1e-7;
const PIVOTS_BETWEEN_YIELDS = 32;

/**
 * Maximises x[0] while rows are added one by one, by the dual simplex method. The searches re-solve after each row, and
 * calling the libraries instead makes subw of the 12-cycle three times slower. Should this stall, they take over.
 *
 * Each line of the table says: its basic variable = line[0] − Σ line[p] · (the variable at place p). Column c is the
 * variable c, and the slack of row r is the variable ~r.
 */
export class Tableau {
  private rows: Row[] = [];
  private lines: Float64Array[] = [];
  private basic: number[] = [];
  /** The variable at each place. Place 0 holds the constants. */
  private placed: number[] = [0, ~0];
  /** For each column, its place, or ~line if it is basic. */
  private whereIs: number[] = [~0];
  /** The objective, less a trifle for each variable. That breaks ties, and so prevents cycling. */
  private costs: Float64Array;
  private hasFailed = false;

  /** Row 0 is x[0] ≤ ceiling. */
  constructor(ceiling: number, columns = 1) {
    this.costs = new Float64Array(columns + 1);
    this.costs.set([ceiling, 1]);
    this.rows.push({ columns: [0], coefficients: [1], bound: ceiling });
    this.lines.push(this.costs.slice());
    this.basic.push(0);
    while (this.whereIs.length < columns) this.addColumn();
  }

  get program(): LinearProgram {
    return { objective: this.whereIs.map((_, column) => Number(column === 0)), rows: this.rows };
  }

  get cells(): number {
    return this.lines.length * this.placed.length;
  }

  copy(): Tableau {
    const copy = new Tableau(0);
    const stride = this.costs.length;
    const memory = new Float64Array(stride * this.lines.length);
    copy.lines = this.lines.map((line, index) => {
      memory.set(line, index * stride);
      return memory.subarray(index * stride, (index + 1) * stride);
    });
    [copy.rows, copy.basic, copy.placed] = [this.rows.slice(), this.basic.slice(), this.placed.slice()];
    [copy.whereIs, copy.costs, copy.hasFailed] = [this.whereIs.slice(), this.costs.slice(), this.hasFailed];
    return copy;
  }

  /** A new variable, in no row so far. */
  addColumn(): number {
    const [column, place] = [this.whereIs.length, this.placed.length];
    if (place === this.costs.length) {
      const widened = (line: Float64Array) => {
        const wider = new Float64Array(2 * place);
        wider.set(line);
        return wider;
      };
      [this.costs, this.lines] = [widened(this.costs), this.lines.map(widened)];
    }
    this.costs[place] = PERTURBATION * (1 + ((column * Math.SQRT2 * column) % 1));
    this.placed.push(column);
    this.whereIs.push(place);
    return column;
  }

  /** Gives the row's position among the multipliers. */
  addRow(row: Row): number {
    const line = new Float64Array(this.costs.length);
    line[0] = row.bound;
    for (let entry = 0; entry < row.columns.length; entry++) {
      const where = this.whereIs[row.columns[entry]!]!;
      if (where > 0) line[where]! += row.coefficients[entry]!;
      else subtract(line, this.lines[~where]!, row.coefficients[entry]!, this.placed.length);
    }
    this.lines.push(line);
    this.basic.push(~this.rows.length);
    return this.rows.push(row) - 1;
  }

  /** Stops enforcing the rows that have room to spare and that `may` go. Their multipliers stay 0. */
  dropSlackRows(may: (row: number) => boolean): void {
    const kept = this.basic.flatMap((variable, line) => {
      if (variable >= 0 || this.lines[line]![0]! < 1e-6 || !may(~variable)) return [line];
      this.rows[~variable] = { columns: [], coefficients: [], bound: 0 };
      return [];
    });
    [this.lines, this.basic] = [kept.map((line) => this.lines[line]!), kept.map((line) => this.basic[line]!)];
    for (const [line, variable] of this.basic.entries()) if (variable >= 0) this.whereIs[variable] = ~line;
  }

  /** Undefined only if the libraries fail too. */
  *solve(): Work<Solution | undefined> {
    const mostPivots = 200 + 20 * this.lines.length;
    for (let pivots = 1; !this.hasFailed; pivots++) {
      const line = this.leavingLine();
      if (line < 0) return this.solution();
      const place = this.enteringPlace(this.lines[line]!);
      if (place === 0 || pivots > mostPivots) this.hasFailed = true;
      else this.pivot(line, place);
      if (pivots % PIVOTS_BETWEEN_YIELDS === 0) yield;
    }
    return yield* solve(this.program, (solution) => solution);
  }

  /** The most infeasible line, relative to its length. */
  private leavingLine(): number {
    let [chosen, most] = [-1, 0];
    for (let index = 0; index < this.lines.length; index++) {
      const line = this.lines[index]!;
      if (line[0]! >= -FEASIBLE) continue;
      let length = 1;
      for (let place = 1; place < this.placed.length; place++) length += line[place]! * line[place]!;
      const score = (line[0]! * line[0]!) / length;
      if (score > most) [chosen, most] = [index, score];
    }
    return chosen;
  }

  private enteringPlace(line: Float64Array): number {
    let [chosen, least] = [0, Number.POSITIVE_INFINITY];
    for (let place = 1; place < this.placed.length; place++) {
      if (line[place]! > -LEAST_PIVOT) continue;
      // The added trifle makes the larger pivot win a tie.
      const ratio = (Math.max(0, this.costs[place]!) + NOISE) / -line[place]!;
      if (ratio < least) [chosen, least] = [place, ratio];
    }
    return chosen;
  }

  private pivot(index: number, place: number): void {
    const [pivotLine, width] = [this.lines[index]!, this.placed.length];
    const scale = 1 / pivotLine[place]!;
    pivotLine[place] = 1;
    for (let other = 0; other < width; other++) {
      pivotLine[other] = Math.abs(pivotLine[other]!) < NOISE ? 0 : pivotLine[other]! * scale;
    }
    for (let other = -1; other < this.lines.length; other++) {
      const line = other < 0 ? this.costs : this.lines[other]!;
      const factor = line[place]!;
      if (other === index) continue;
      line[place] = 0;
      if (other < 0 || Math.abs(factor) > NOISE) subtract(line, pivotLine, factor, width);
    }
    const [entering, leaving] = [this.placed[place]!, this.basic[index]!];
    [this.placed[place], this.basic[index]] = [leaving, entering];
    if (entering >= 0) this.whereIs[entering] = ~index;
    if (leaving >= 0) this.whereIs[leaving] = place;
  }

  private solution(): Solution {
    const primal = new Float64Array(this.whereIs.length);
    for (const [line, variable] of this.basic.entries()) {
      if (variable >= 0) primal[variable] = Math.max(0, this.lines[line]![0]!);
    }
    // The line of x[0] is the objective without its trifles.
    const dual = new Float64Array(this.rows.length);
    const objective = this.lines[~this.whereIs[0]!] ?? this.costs;
    for (let place = 1; place < this.placed.length; place++) {
      if (this.placed[place]! < 0) dual[~this.placed[place]!] = objective[place]!;
    }
    return { value: primal[0]!, primal, dual: () => dual };
  }
}

function subtract(line: Float64Array, other: Float64Array, factor: number, width: number): void {
  for (let place = 0; place < width; place++) line[place]! -= factor * other[place]!;
}
