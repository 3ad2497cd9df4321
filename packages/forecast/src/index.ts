export * from "./bounds.js";
export * from "./expectation.js";
export * from "./forecaster.js";
export * from "./norms.js";
