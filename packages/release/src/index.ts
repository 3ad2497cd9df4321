// The public entry points: only what the files of this folder export is promised to users. They pass names on from the
// other packages, and ../build.mjs bundles them. Read this file first.

export { RunStopped } from "#engine";
export type { Query, Value } from "#hypergraph";
export { InputError, JaguarError, LimitError, parseQuery } from "#hypergraph";
export type { Result } from "#memory";
export { Database } from "#memory";
export type { Count, Report, RunOptions } from "#planner";
export { widths } from "#solver";
export { connect, DatabaseError } from "./io.js";
