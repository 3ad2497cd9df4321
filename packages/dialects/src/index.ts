// All that writes SQL goes through here. `language` writes expressions and compares types, in the words of a `Dialect`.
// Each engine's folder has a `TargetEngine` for statements that users run themselves, and a dialect if a store runs there.
// Read language/dialect.ts first.

export { SCRATCH_NAME } from "./clickhouse/catalog.js";
export { dialectOf, type Installation } from "./clickhouse/dialect.js";
export { MOST_DIGITS } from "./clickhouse/numbers.js";
export { declared, literal as clickhouseLiteral, quoted as clickhouseQuoted } from "./clickhouse/spelling.js";
export { textKeyOf } from "./clickhouse/times.js";
export { duckdb } from "./duckdb/dialect.js";
export * from "./language/columns.js";
export * from "./language/constants.js";
export * from "./language/dialect.js";
export * from "./language/expression.js";
export * from "./language/filter.js";
export { kindOfCast } from "./language/kinds.js";
export { quoted } from "./language/standard.js";
export { amongRows, type TargetEngine } from "./language/target.js";
export { postgres } from "./postgres/dialect.js";
export * from "./targets.js";
