import { portable, type TargetEngine } from "../language/target.js";
import { duckdb } from "./dialect.js";

export const duckdbTarget: TargetEngine = {
  ...duckdb,
  ...portable,
  // It never orders joins across a subquery, and streams one that it need not store.
  fence: ({ isShared }) => (isShared ? { word: "MATERIALIZED" } : {}),
  quotient: (dividend, divisor) => `${dividend} // ${divisor}`,
  parameter: (name) => `$${name}`,
};
