/** What is known of one width, as an exponent of N. */
export interface Width {
  readonly lower: number;
  /** Null when unbounded. */
  readonly upper: number | null;
  /** A reduced fraction, and null unless that very value is proved. */
  readonly exact: string | null;
}

const ROUNDING = 1e-7;

/** Whether no more than rounding separates the two ends. */
export function isSettled({ lower, upper }: Width): boolean {
  return upper === null || upper - lower < ROUNDING;
}
