export type { Certificate, Verdict, VerifyOptions } from "#checker";
export { verify } from "#checker";
export type { Width } from "#hypergraph";
export type {
  AnyWidthName,
  Curve,
  CurveOptions,
  DecomposeOptions,
  GeneratedRelation,
  GenerateOptions,
  WidthName,
  WidthOptions,
  WidthProgress as Progress,
  WorstCase,
} from "#solver";
export { certify, certifyCurves, curves, decompose, explain, generate, locateHighs, widths } from "#solver";
