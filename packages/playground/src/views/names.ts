import type { WidthName } from "#solver";

/** What the page calls each width, in the order in which it shows them. */
export const TITLES: Readonly<Record<WidthName, string>> = {
  subw: "subw",
  "sharp-subw": "#subw",
  fhw: "fhw",
  ghw: "ghw",
  tw: "tw",
  polymatroid: "polymatroid",
  agm: "AGM",
};
