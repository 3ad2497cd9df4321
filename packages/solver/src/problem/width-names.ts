import type { StopOptions, Width } from "#hypergraph";

/** `agm` and `polymatroid` bound the number of answers; the others are widths. */
export type WidthName = "subw" | "sharp-subw" | "fhw" | "ghw" | "tw" | "agm" | "polymatroid";

/** Those computed unless others are asked for. */
export type UsualWidthName = Exclude<WidthName, "sharp-subw">;

/** All of them, those that tend to be quickest first. */
export const WIDTH_NAMES: readonly WidthName[] = ["agm", "polymatroid", "tw", "ghw", "fhw", "subw", "sharp-subw"];

/** News of one width. */
export interface Progress<Name extends WidthName = WidthName> {
  readonly name: Name;
  readonly width: Width;
  /** Whether the work on this width is over. */
  readonly done: boolean;
}

/** Which widths to compute, and for how long. */
export interface WidthOptions<Name extends WidthName = WidthName> extends StopOptions {
  /** By default, all but `sharp-subw`. */
  readonly only?: readonly Name[];
  /** Called whenever a bound improves, and when a width is done. */
  readonly onProgress?: (progress: Progress<Name>) => void;
}
