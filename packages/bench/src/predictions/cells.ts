import { readFileSync } from "node:fs";
import type { Workload } from "../engines/workload.js";
import { graphWorkloads, hasShared } from "../engines/workloads.js";
import { shared } from "../support/shared.js";

/** Bounds on one cell's answers, from linear programs that were solved elsewhere. */
interface Reference {
  readonly graph: string;
  readonly query: string;
  readonly norms: number;
  readonly twoSided: number;
}

export interface Cell extends Workload {
  readonly reference?: Reference;
}

const ruleOf = (edges: string) => {
  const pairs = edges.split(" ").map((edge) => [...edge]);
  return `Q(${[...new Set(pairs.flat())]}) :- ${pairs.map((pair) => `E(${pair})`).join(", ")}.`;
};

// Larger shapes, so that some runs take seconds.
const LONG_RULES = {
  "cycle-9": ruleOf("ab bc cd de ef fg gh hi ia"),
  "clique-6": ruleOf("ab ac ad ae af bc bd be bf cd ce cf de df ef"),
  "wheel-5": ruleOf("ab ac ad ae af bc cd de ef fb"),
  prism: ruleOf("ab bc ac de ef df ad be cf"),
};
const LONG_CELLS = [
  ["Wiki-Vote", "cycle-9"],
  ["Wiki-Vote", "clique-6"],
  ["Wiki-Vote", "wheel-5"],
  ["as-caida20071105", "cycle-9"],
  ["as-caida20071105", "clique-6"],
  ["soc-sign-bitcoinotc", "wheel-5"],
  ["soc-sign-bitcoinotc", "prism"],
  ["ca-GrQc", "prism"],
] as const;

/** Every query on every graph, and then some longer runs. */
export function cellsIn(scratch: string): { usual: Cell[]; long: Cell[] } {
  const references: Reference[] = hasShared ? JSON.parse(readFileSync(shared("data/graphs/bounds.json"), "utf8")) : [];
  const usual = graphWorkloads(scratch).map((cell) => {
    const reference = references.find(({ graph, query }) => graph.startsWith(`${cell.data}.`) && query === cell.name);
    return { ...cell, reference };
  });
  const long = LONG_CELLS.flatMap(([data, name]) => {
    const files = usual.find((cell) => cell.data === data)?.files;
    return files ? [{ data, name, files, rule: LONG_RULES[name] }] : [];
  });
  return { usual, long };
}
