export type {
  Certificate,
  GeneratedRelation,
  GenerateOptions,
  Progress,
  Verdict,
  Width,
  WidthName,
  WidthOptions,
  WorstCase,
} from "#solver";
export { certify, explain, generate, locateHighs, verify, widths } from "#solver";
