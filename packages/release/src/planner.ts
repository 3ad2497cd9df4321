export type {
  Algorithm,
  Answers,
  Count,
  Engine,
  Report,
  Result,
  Row,
  RunOptions,
  TableData,
  TableOptions,
  TraceNode,
} from "#planner";
export { Database, RunStopped } from "#planner";
