import type { TraceNode, TraceStep } from "../contract/report.js";

const MOST_CALLS_KEPT = 2000;

/** A call of the algorithm, while it may still be running. */
export interface Call extends TraceNode {
  step: TraceStep;
  readonly children: Call[];
}

/** Counts the calls of an algorithm, and keeps the first ones as a tree. */
export class Trace {
  readonly root: Call = { branch: "root", step: { kind: "stopped" }, children: [] };
  nodes = 1;
  leaves = 0;

  child(parent: Call, branch: TraceNode["branch"]): Call {
    const call: Call = { branch, step: { kind: "stopped" }, children: [] };
    if (++this.nodes <= MOST_CALLS_KEPT) parent.children.push(call);
    return call;
  }

  /** Forgets the tree, for a run that starts again. */
  restart(): void {
    this.root.children.length = 0;
    [this.nodes, this.leaves] = [1, 0];
  }

  /** Puts the runs of some blocks below the root. */
  sum(parts: readonly Trace[]): void {
    this.root.step = { kind: "sum", terms: parts.length, ofBlocks: true };
    for (const { root, nodes, leaves } of parts) {
      this.nodes += nodes;
      this.leaves += leaves;
      this.root.children.push({
        ...root,
        branch: "whole",
        children: this.nodes <= MOST_CALLS_KEPT ? root.children : [],
      });
    }
  }

  finished(call: Call, bags: readonly (readonly string[])[]): void {
    call.step = { kind: "finish", bags };
    this.leaves++;
  }
}
