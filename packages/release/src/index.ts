export type { Query, Value } from "#hypergraph";
export { InputError, JaguarError, LimitError, parseQuery } from "#hypergraph";
export type { Count, Report, Result, RunOptions } from "#planner";
export { Database, RunStopped } from "#planner";
export { widths } from "#solver";
export { connect, DatabaseError } from "./io.js";
