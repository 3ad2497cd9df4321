/** What is known of one width, as an exponent of N. */
export interface Width {
  readonly lower: number;
  /** Null when unbounded. */
  readonly upper: number | null;
  /** A reduced fraction, and null unless that very value is proved. */
  readonly exact: string | null;
  /** Why this width is not defined for the query. The other fields then say nothing: they run from 0 to null. */
  readonly inapplicable?: string;
}

const ROUNDING = 1e-7;

/** Whether no more than rounding separates the two ends. */
export function isSettled({ lower, upper }: Width): boolean {
  return upper === null || upper - lower < ROUNDING;
}
