import type { TraceNode } from "#planner";

/** A call of the algorithm as it is shown. It stands for `times` siblings that took the same steps. */
export interface DrawnCall extends TraceNode {
  /** Its position in the order of the calls, from 1. */
  readonly number: number;
  readonly times: number;
  readonly children: readonly DrawnCall[];
}

/** The calls in the order in which they were made, the root first. */
export function callsOf(trace: TraceNode): [DrawnCall, ...DrawnCall[]] {
  const shapeOf = shapeNumberer();
  const calls: DrawnCall[] = [];
  const visit = (node: TraceNode, times: number): DrawnCall => {
    const children: DrawnCall[] = [];
    const call = { ...node, number: calls.length + 1, times, children };
    calls.push(call);
    // The paper's algorithm cuts a light part into many, which mostly fare alike.
    const alike = new Map<number, { first: TraceNode; times: number }>();
    for (const child of node.children) {
      const { first = child, times = 0 } = alike.get(shapeOf(child)) ?? {};
      alike.set(shapeOf(child), { first, times: times + 1 });
    }
    for (const { first, times } of alike.values()) children.push(visit(first, times));
    return call;
  };
  return [visit(trace, 1), ...calls.slice(1)];
}

/** Gives two subtrees the same number when they differ in sizes alone. */
function shapeNumberer(): (node: TraceNode) => number {
  const numbers = new Map<string, number>();
  const known = new Map<TraceNode, number>();
  return function shapeOf(node: TraceNode): number {
    const { branch, step, children } = node;
    const sets = "violation" in step ? [step.violation.X, step.violation.Y] : "bags" in step ? step.bags : [];
    const shape = () => {
      const key = JSON.stringify([branch, step.kind, sets, children.map(shapeOf)]);
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return numbers.get(key) ?? 0;
    };
    const number = known.get(node) ?? shape();
    known.set(node, number);
    return number;
  };
}
