/** The cells of a simplex table, line by line. Each rule gives a line or a place, or 0 if there is none. */
export interface PivotTable {
  readonly cells: Float64Array;
  readonly stride: number;
  readonly lineCount: number;
  readonly placeCount: number;
}

export const NOISE = 1e-12;
const LEAST_PIVOT = 1e-7;
const FEASIBLE = 1e-10;
const OPTIMAL = 1e-9;

/** The most infeasible line, relative to its length. */
export function worstLine({ cells, stride, lineCount: height, placeCount: width }: PivotTable): number {
  let chosen = 0;
  for (let line = 1, most = 0; line < height; line++) {
    const value = cells[line * stride]!;
    if (value >= -FEASIBLE) continue;
    const enough = (value * value) / most;
    let length = 1;
    for (let at = line * stride + 1, end = at + width - 1; at < end && length < enough; at++)
      length += cells[at]! * cells[at]!;
    if (length >= enough) continue;
    chosen = line;
    most = (value * value) / length;
  }
  return chosen;
}

/** The place that mends the line at the least loss. */
export function cheapestPlace({ cells, stride, placeCount }: PivotTable, line: number): number {
  let chosen = 0;
  for (let place = 1, start = line * stride, least = Infinity; place < placeCount; place++) {
    if (cells[start + place]! > -LEAST_PIVOT) continue;
    // The added trifle makes the larger pivot win a tie.
    const ratio = (Math.max(0, cells[place]!) + NOISE) / -cells[start + place]!;
    if (ratio >= least) continue;
    chosen = place;
    least = ratio;
  }
  return chosen;
}

/** The place that gains most, relative to its length. */
export function bestPlace({ cells, stride, lineCount, placeCount }: PivotTable): number {
  let chosen = 0;
  for (let place = 1, most = 0, end = lineCount * stride; place < placeCount; place++) {
    if (cells[place]! >= -OPTIMAL) continue;
    let length = 1;
    for (let at = stride + place; at < end; at += stride) length += cells[at]! * cells[at]!;
    const score = (cells[place]! * cells[place]!) / length;
    if (score <= most) continue;
    chosen = place;
    most = score;
  }
  return chosen;
}

/** The line that first stops the place from growing. `shifts` are added to the constants, and follow the pivot. */
export function blockingLine({ cells, stride }: PivotTable, place: number, shifts: number[]): number {
  let chosen = 0;
  for (let line = 1, least = Infinity; line < shifts.length; line++) {
    if (cells[line * stride + place]! < LEAST_PIVOT) continue;
    const ratio = (Math.max(0, cells[line * stride]! + shifts[line]!) + NOISE) / cells[line * stride + place]!;
    if (ratio >= least) continue;
    chosen = line;
    least = ratio;
  }
  const moved = shifts[chosen]! / cells[chosen * stride + place]!;
  for (let line = 1; line < shifts.length; line++) shifts[line]! -= moved * cells[line * stride + place]!;
  shifts[chosen] = moved;
  return chosen;
}
