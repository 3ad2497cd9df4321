import type { Algorithm, TraceNode, TraceStep, Violation } from "#planner";
import { counted, rounded } from "../output/figures.js";

type SplitStep = Extract<TraceStep, { kind: "split" }>;

/** The recursion as an indented story: each violation of submodularity, what was done about it, and how it ended. */
export function traceLines({ step, children }: TraceNode, algorithm: Algorithm): string[] {
  if (step.kind === "finish") return [`finish by Yannakakis over ${step.bags.map((bag) => `{${set(bag)}}`).join(" ")}`];
  if (step.kind === "sum") {
    const terms = children.flatMap((child, at) => [
      `${step.ofBlocks ? "block" : "term"} ${at + 1}`,
      ...traceLines(child, algorithm).map((line) => `  ${line}`),
    ]);
    if (step.ofBlocks) return [`run ${counted(step.terms, "block")}, one after the other`, ...terms];
    return [`add up the counts of ${counted(step.terms, "simpler query", "simpler queries")}, with signs`, ...terms];
  }
  if (!("violation" in step)) return [step.kind === "empty" ? "a relation is empty: no answers here" : "cut short"];

  const rest =
    step.kind === "split"
      ? splitLines(step, children, algorithm)
      : joinLines(step.violation, `: ${counted(step.tuples, "tuple")}`, children, algorithm);
  return [violationLine(step.violation), ...rest, ...(children.length === 0 ? ["… (later calls are not shown)"] : [])];
}

const set = (variables: readonly string[]) => variables.join(",");
const keyOf = ({ X, Y }: Violation) => set(X.filter((variable) => Y.includes(variable)));

function violationLine(violation: Violation): string {
  const { X, Y, c, theta } = violation;
  const overlap = keyOf(violation) && ` − g(${keyOf(violation)})`;
  const inequality = `g(${set([...new Set([...X, ...Y])])}) > g(${set(X)}) + g(${set(Y)})${overlap}`;
  return `violation ${inequality}, with c = ${rounded(c)} and θ = ${rounded(theta)}`;
}

function joinLines(
  { X, Y }: Violation,
  detail: string,
  children: readonly TraceNode[],
  algorithm: Algorithm,
): string[] {
  return [`join R(${set(X)}) with R(${set(Y)})${detail}`, ...children.flatMap((child) => traceLines(child, algorithm))];
}

function splitLines(split: SplitStep, children: readonly TraceNode[], algorithm: Algorithm): string[] {
  const { violation, threshold, lightTuples, heavyTuples, heavyKeys } = split;
  const light = children.filter(({ branch }) => branch !== "heavy");
  // The paper's algorithm splits even where that leaves everything in one part.
  if (heavyKeys === 0 && light.length <= 1) return joinLines(violation, ": nothing is heavy", light, algorithm);

  const [X, Y, key] = [set(violation.X), set(violation.Y), keyOf(violation) || "∅"];
  // The paper joins the light part at once. The default leaves that to the next call.
  const joining = algorithm === "paper" ? `, and join with R(${X})` : "";
  const sizes = `${counted(lightTuples, "light tuple")}, ${counted(heavyTuples, "heavy tuple")}`;
  const heading = (child: TraceNode) => {
    if (child.branch === "heavy") return `heavy ${key}: keep only the ${counted(heavyKeys, "heavy key")}`;
    const part = light.length > 1 ? `light part ${light.indexOf(child) + 1}` : "the light tuples";
    return `light ${key}: keep only ${part} of R(${Y})${joining}`;
  };
  const branches = (heavyKeys === 0 ? light : children).flatMap((child) => [
    heading(child),
    ...traceLines(child, algorithm).map((line) => `  ${line}`),
  ]);
  return [`split R(${Y}) by ${key} at degree ${rounded(threshold)}: ${sizes}`, ...branches];
}
