import type { StopOptions } from "#hypergraph";

/** `agm` and `polymatroid` bound the number of answers; the others are widths. */
export type WidthName = "subw" | "sharp-subw" | "fhw" | "ghw" | "tw" | "agm" | "polymatroid";

/** What is known of one width, as an exponent of N. */
export interface Width {
  readonly lower: number;
  /** Null when unbounded. */
  readonly upper: number | null;
  /** A reduced fraction, and null unless that very value is proved. */
  readonly exact: string | null;
}

/** Which widths to compute, and for how long. */
export interface WidthOptions<Name extends WidthName = WidthName> extends StopOptions {
  readonly only?: readonly Name[];
}
