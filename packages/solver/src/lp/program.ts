/** Σ coefficient · x[column] ≤ bound. No column comes twice, and the bound is not negative. */
export interface ProgramRow {
  readonly columns: readonly number[];
  readonly coefficients: readonly number[];
  readonly bound: number;
}

/** Maximise objective · x over x ≥ 0. The origin is feasible, and callers see to it that the optimum is finite. */
export interface LinearProgram {
  readonly objective: readonly number[];
  readonly rows: readonly ProgramRow[];
}

export interface Solution {
  readonly value: number;
  readonly primal: ArrayLike<number>;
  /** The multiplier of each row. It may cost a second solve, which may fail. */
  dual(): ArrayLike<number> | undefined;
}

/** Gives undefined when it fails or cycles. */
export type Solver = (program: LinearProgram) => Solution | undefined;

/** Floats closer than this are taken as equal. It only steers: bounds come from exact checks. */
export const TOLERANCE = 1e-8;

/** A row from entries that may repeat a column. */
export function rowOf(entries: Iterable<readonly [column: number, coefficient: number]>, bound: number): ProgramRow {
  const sums = new Map<number, number>();
  for (const [column, coefficient] of entries) sums.set(column, (sums.get(column) ?? 0) + coefficient);
  const columns = [...sums.keys()].filter((column) => sums.get(column) !== 0);
  return { columns, coefficients: columns.map((column) => sums.get(column)!), bound };
}

/** Whether a solution meets the rows and has the value that it claims. */
export function isFeasible({ objective, rows }: LinearProgram, { value, primal }: Solution): boolean {
  const slack = 100 * TOLERANCE * (1 + Math.abs(value));
  const reached = objective.reduce((sum, gain, column) => sum + gain * primal[column]!, 0);
  const holds = ({ columns, coefficients, bound }: ProgramRow) =>
    columns.reduce((sum, column, entry) => sum + coefficients[entry]! * primal[column]!, 0) <= bound + slack;
  return Math.abs(reached - value) <= slack && rows.every(holds);
}
