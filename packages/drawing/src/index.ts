export * from "./bars.js";
export * from "./calls.js";
export * from "./costs.js";
export * from "./recursion.js";
export * from "./report-page.js";
export * from "./style.js";
export * from "./text.js";
export * from "./tree.js";
