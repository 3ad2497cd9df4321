export { RunStopped } from "#engine";
export type { DatabaseOptions, Result } from "#memory";
export { Database } from "#memory";
export type {
  Algorithm,
  Answers,
  Count,
  Engine,
  Forecast,
  MeasureOptions,
  PredictOptions,
  Progress,
  Report,
  ReportOptions,
  Row,
  RunOptions,
  TraceNode,
} from "#planner";
export type { TableData, TableOptions } from "#values";
