import { bestPlace, blockingLine, cheapestPlace, NOISE, worstLine } from "./pivot-rules.js";

const PERTURBATION = 1e-7;

/** Scratch space: the places at which the pivot's line is not 0. */
let occupied = new Int32Array(256);

/**
 * A dense simplex table that maximises column 0, while rows and columns come and go. A new row is mended by the dual
 * method, and a new column by the primal one; pivot until solved between the two kinds.
 *
 * Each line says: its basic variable = cell 0 − Σ cell p · (the variable at place p). Column c is the variable c, and
 * the slack of row r is the variable ~r. Line 0 is the objective, less a trifle for each column, which prevents cycling.
 */
export class Simplex {
  cells: Float64Array;
  stride: number;
  /** The variable of each line, and the variable at each place. The first of each means nothing. */
  private basic = [0, 0];
  private placed = [0, ~0];
  /** In the primal method, trifles that are added to the constants for the same reason. */
  private shifts: number[] | undefined;

  /** Row 0 says that column 0 is at most the ceiling. */
  constructor(ceiling: number, places = 8) {
    this.stride = places + 2;
    this.cells = new Float64Array(8 * this.stride);
    for (const line of [0, 1]) this.cells.set([ceiling, 1], line * this.stride);
  }

  get lineCount(): number {
    return this.basic.length;
  }

  get placeCount(): number {
    return this.placed.length;
  }

  copy(): Simplex {
    const copy = new Simplex(0, 0);
    [copy.cells, copy.stride] = [this.cells, this.stride];
    [copy.basic, copy.placed] = [this.basic.slice(), this.placed.slice()];
    copy.resize(this.lineCount + 8, this.placeCount + 24);
    return copy;
  }

  addRow(row: number, bound: number, coefficientOf: (column: number) => number): void {
    const { basic, placed } = this;
    if ((basic.length + 1) * this.stride > this.cells.length) this.resize(Math.ceil(1.5 * basic.length), this.stride);
    const { cells, stride } = this;
    const start = basic.length * stride;
    cells[start] = bound;
    for (let place = 1; place < placed.length; place++)
      cells[start + place] = placed[place]! < 0 ? 0 : coefficientOf(placed[place]!);
    for (let line = 1; line < basic.length; line++) {
      const factor = basic[line]! < 0 ? 0 : coefficientOf(basic[line]!);
      if (factor === 0) continue;
      for (let place = 0; place < placed.length; place++)
        cells[start + place]! -= factor * cells[line * stride + place]!;
    }
    basic.push(~row);
  }

  /** Without coefficients, the column is in no row so far. */
  addColumn(column: number, coefficientOf?: (row: number) => number): void {
    const { basic, placed } = this;
    if (placed.length === this.stride) this.resize(basic.length + 8, Math.ceil(1.5 * this.stride));
    const { cells, stride } = this;
    const fresh = placed.length;
    cells[fresh] = PERTURBATION * (1 + ((column * Math.SQRT2 * (column % 9973)) % 1));
    for (let line = 1; line < basic.length; line++) {
      cells[line * stride + fresh] = coefficientOf && basic[line]! < 0 ? coefficientOf(~basic[line]!) : 0;
    }
    for (let place = 1; coefficientOf && place < fresh; place++) {
      const factor = placed[place]! < 0 ? coefficientOf(~placed[place]!) : 0;
      if (factor === 0) continue;
      for (let at = 0; at < basic.length * stride; at += stride) cells[at + fresh]! += factor * cells[at + place]!;
    }
    placed.push(column);
  }

  /** Forgets each row that is not tight, and for whose slack `drop` says so. */
  dropRows(drop: (row: number, slack: number) => boolean): void {
    const { cells, stride, basic } = this;
    for (let line = basic.length - 1; line > 0; line--) {
      if (basic[line]! >= 0 || !drop(~basic[line]!, cells[line * stride]!)) continue;
      const last = basic.length - 1;
      cells.copyWithin(line * stride, last * stride, last * stride + this.placed.length);
      basic[line] = basic[last]!;
      basic.pop();
    }
  }

  /** Of the columns that are not in use, keeps this many: those that are nearest to being worth it. */
  keepColumns(most: number): void {
    const { cells, stride, placed } = this;
    const losses = placed.flatMap((variable, place) => (variable > 0 ? cells[place]! : []));
    if (losses.length <= most) return;
    const limit = Float64Array.from(losses).sort()[most]!;
    for (let place = placed.length - 1; place > 0; place--) {
      if (placed[place]! <= 0 || cells[place]! < limit) continue;
      const last = placed.length - 1;
      for (let at = 0; at < this.basic.length * stride; at += stride) cells[at + place] = cells[at + last]!;
      placed[place] = placed[last]!;
      placed.pop();
    }
  }

  hasColumn(column: number): boolean {
    return this.placed.includes(column) || this.basic.includes(column);
  }

  hasRow(row: number): boolean {
    return this.hasColumn(~row);
  }

  /** Tells the value of each column that is in use. */
  eachValue(tell: (column: number, value: number) => void): void {
    for (let line = 1; line < this.basic.length; line++) {
      if (this.basic[line]! >= 0) tell(this.basic[line]!, Math.max(0, this.cells[line * this.stride]!));
    }
  }

  /** Tells the multiplier of each row that is tight. The line of column 0 is the objective without its trifles. */
  eachMultiplier(tell: (row: number, multiplier: number) => void): void {
    const start = Math.max(0, this.basic.indexOf(0, 1)) * this.stride;
    for (let place = 1; place < this.placed.length; place++) {
      if (this.placed[place]! < 0) tell(~this.placed[place]!, this.cells[start + place]!);
    }
  }

  /** Makes one pivot. `primal` must be set while new columns are being tried. */
  step(primal: boolean): "solved" | "pivoted" | "failed" {
    const entering = primal ? bestPlace(this) : 0;
    if (entering === 0) this.shifts = undefined;
    else this.shifts ??= this.basic.map((_, line) => 1e-10 * (1 + ((line * line * Math.SQRT2) % 1)));
    const line = this.shifts ? blockingLine(this, entering, this.shifts) : worstLine(this);
    if (line === 0) return entering > 0 ? "failed" : "solved";
    const place = entering > 0 ? entering : cheapestPlace(this, line);
    if (place === 0) return "failed";
    this.pivot(line, place);
    return "pivoted";
  }

  private pivot(line: number, place: number): void {
    const { cells, stride, basic, placed } = this;
    const start = line * stride;
    const scale = 1 / cells[start + place]!;
    cells[start + place] = 1;
    if (occupied.length < stride) occupied = new Int32Array(2 * stride);
    const places = occupied;
    let count = 0;
    for (let other = 0; other < placed.length; other++) {
      const value = cells[start + other]!;
      const isNoise = Math.abs(value) < NOISE;
      cells[start + other] = isNoise ? 0 : value * scale;
      if (!isNoise) places[count++] = other;
    }
    for (let at = 0, end = basic.length * stride; at < end; at += stride) {
      const factor = cells[at + place]!;
      if (at === start) continue;
      cells[at + place] = 0;
      if (at > 0 && Math.abs(factor) <= NOISE) continue;
      for (let next = 0; next < count; next++) cells[at + places[next]!]! -= factor * cells[start + places[next]!]!;
    }
    const entering = placed[place]!;
    placed[place] = basic[line]!;
    basic[line] = entering;
  }

  private resize(lines: number, stride: number): void {
    const [old, width] = [this.cells, this.placed.length];
    const cells = new Float64Array(lines * stride);
    for (let line = 0; line < this.basic.length; line++) {
      for (let place = 0, from = line * this.stride; place < width; place++)
        cells[line * stride + place] = old[from + place]!;
    }
    [this.cells, this.stride] = [cells, stride];
  }
}
