// The pictures that the playground and the HTML report share. A layout file computes positions, and a component draws
// them as SVG or HTML. Read report-page.tsx first.

export * from "./bars.js";
export * from "./blocks.js";
export * from "./calls.js";
export * from "./costs.js";
export * from "./curves.js";
export * from "./decomposition.js";
export * from "./hypergraph.js";
export * from "./hypergraph-layout.js";
export * from "./ladder.js";
export * from "./layout.js";
export * from "./plan.js";
export * from "./recursion.js";
export * from "./report-page.js";
export * from "./sets.js";
export * from "./style.js";
export * from "./text.js";
