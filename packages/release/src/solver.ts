export type {
  Certificate,
  DecomposeOptions,
  GeneratedRelation,
  GenerateOptions,
  Progress,
  Verdict,
  Width,
  WidthName,
  WidthOptions,
  WorstCase,
} from "#solver";
export { certify, decompose, explain, generate, locateHighs, verify, widths } from "#solver";
