export * from "./engine.js";
export * from "./report.js";
export * from "./table.js";
