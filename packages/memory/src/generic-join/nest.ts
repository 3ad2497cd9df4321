import type { Input, Step } from "#planner";
import { onAllThreads } from "../driver/steps.js";
import type { Rows } from "../relations/rows.js";
import { cutMatrices } from "./cuts.js";
import { allLevels, type Level, type List, type Nest } from "./levels.js";

/** A relation as a generic join reads it. */
export interface JoinedInput {
  readonly rows: Rows;
  /** The variable of each column. */
  readonly order: readonly number[];
  /** In how many ways each tuple arises, if not once. */
  readonly weights?: Float64Array;
}

/** What a nest is made from: a step, but for what no loop can check. */
export type LoopedStep = Pick<Step, "variables" | "inputs" | "guards" | "conditions" | "exists">;

/** Where a nest finds its inputs. */
export interface Inputs {
  /** Undefined for a message that is to be streamed. */
  stored(input: Input): JoinedInput | undefined;
  /** Every id of the variable is below this. */
  boundOf(variable: number): number;
}

/** A relation, with the loops over its variables. */
interface ReadInput {
  readonly relation: JoinedInput;
  readonly path: readonly Level[];
  readonly isGuard: boolean;
}

/** The loops of a step and of those that stream into it. The indexes that they read are built here. */
export async function nestOf(step: LoopedStep, output: readonly number[], inputs: Inputs): Promise<Nest> {
  const levels = levelsOver(step.variables, 0, inputs);
  const reads: ReadInput[] = [];
  place(step, levels, inputs, reads);
  // A guard adds nothing where its relation is already read through the same loops, as an input or a longer guard.
  reads.sort((a, b) => b.path.length - a.path.length);
  const isImpliedBy = (read: ReadInput, other: ReadInput) =>
    read.isGuard &&
    read.relation.rows === other.relation.rows &&
    read.relation.order === other.relation.order &&
    read.path.every((level, at) => other.path[at] === level);
  for (const [at, read] of reads.entries()) {
    if (!reads.slice(0, at).some((other) => isImpliedBy(read, other))) await addIndex(read);
  }
  const nest = { levels, exists: step.exists, output };
  cutMatrices(allLevels(nest));
  return nest;
}

function levelsOver(variables: readonly number[], outside: number, { boundOf }: Inputs): Level[] {
  return variables.map((variable, at) => ({
    variable,
    bound: boundOf(variable),
    depth: outside + at,
    lists: [],
    conditions: [],
    streams: [],
  }));
}

/** Hands the parts of a step to the loops over its bag. Some of those may be its parent's. */
function place(step: LoopedStep, path: readonly Level[], inputs: Inputs, reads: ReadInput[]): void {
  const over = (variables: readonly number[]) => path.filter(({ variable }) => variables.includes(variable));
  for (const condition of step.conditions) over([condition.left, condition.right]).at(-1)!.conditions.push(condition);
  for (const [at, input] of [...step.inputs, ...step.guards].entries()) {
    const relation = inputs.stored(input);
    if (relation) reads.push({ relation, path: over(relation.order), isGuard: at >= step.inputs.length });
    else if (typeof input !== "number") placeStream(input, over(input.kept), inputs, reads);
  }
}

function placeStream(step: Step, kept: readonly Level[], inputs: Inputs, reads: ReadInput[]): void {
  // A step that binds its whole message first, in its parent's order, gives a count for each binding.
  const isCount =
    kept.length === 1 || kept.every(({ variable, depth }, at) => depth === at && step.variables[at] === variable);
  const shared = isCount ? kept : kept.slice(0, -1);
  const host = shared.at(-1)!;
  const own = step.variables.filter((variable) => !shared.some((level) => level.variable === variable));
  const levels = levelsOver(own, host.depth + 1, inputs);
  place(step, [...shared, ...levels], inputs, reads);
  // A step that drops no variable only adds its lists to the loops that it shares.
  if (levels.length === 0) return;
  const { variable, bound, lists } = kept.at(-1)!;
  const vector = isCount ? undefined : { movedAt: host.depth, bound, isPlain: step.exists };
  if (vector) lists.push(vector);
  host.streams.push({ levels, exists: step.exists, output: vector ? [variable] : [], vector });
}

async function addIndex({ relation: { rows, order, weights }, path, isGuard }: ReadInput): Promise<void> {
  const positions = path.map(({ variable }) => order.indexOf(variable));
  const trie = await onAllThreads(rows.memory.meter, rows.trie(positions, isGuard ? undefined : weights));
  let child: List | undefined;
  for (let at = path.length - 1; at >= 0; at--) {
    child = { index: trie[at]!, bound: path[at]!.bound, child, movedAt: path[at - 1]?.depth ?? -1 };
    path[at]!.lists.push(child);
  }
}
