import type { TraceNode, TraceStep, Violation } from "#planner";
import { counted, rounded } from "./figures.js";

const MOST_LINES = 2000;

/** The recursion as an indented story: each violation of submodularity, what was done about it, and how it ended. */
export function traceLines(root: TraceNode): string[] {
  const lines: string[] = [];
  const pending = [{ node: root, depth: 0, key: "" }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (lines.length >= MOST_LINES) return [...lines, "… and more; --report FILE.json holds every call"];
    const { node, key } = next;
    const branches = node.branch === "light" || node.branch === "heavy";
    if (branches) lines.push(`${"  ".repeat(next.depth)}${node.branch} ${key}:`);
    const depth = next.depth + Number(branches);
    lines.push(...stepLines(node.step).map((line) => "  ".repeat(depth) + line));
    const splitKey = "violation" in node.step ? keyOf(node.step.violation) : "";
    for (const child of node.children.toReversed()) pending.push({ node: child, depth, key: splitKey });
  }
  return lines;
}

const set = (variables: readonly string[]) => variables.join(",") || "∅";
const shared = ({ X, Y }: Violation) => X.filter((variable) => Y.includes(variable));
const keyOf = (violation: Violation) => set(shared(violation));

function stepLines(step: TraceStep): string[] {
  if (step.kind === "finish")
    return [`finish by Yannakakis over ${step.bags.map((bag) => `{${bag.join(",")}}`).join(" ")}`];
  if (!("violation" in step)) return [step.kind === "empty" ? "a relation is empty: no answers here" : "cut short"];

  const { X, Y, c, theta } = step.violation;
  const overlap = shared(step.violation).length > 0 ? ` − g(${keyOf(step.violation)})` : "";
  const violation = `violation g(${set([...new Set([...X, ...Y])])}) > g(${set(X)}) + g(${set(Y)})${overlap} = c = ${rounded(c)}, θ = ${rounded(theta)}`;
  if (step.kind === "join")
    return [violation, `join R(${set(X)}) with R(${set(Y)}) whole: ${counted(step.tuples, "tuple")}`];
  const sizes = `${counted(step.lightTuples, "light tuple")}, ${counted(step.heavyTuples, "heavy tuple")} under ${counted(step.heavyKeys, "key")}`;
  return [violation, `split R(${set(Y)}) by ${keyOf(step.violation)} at degree ${rounded(step.threshold)}: ${sizes}`];
}
