import { membersOf } from "#hypergraph";
import type { MemoryRelation } from "../relations/rows.js";
import { cutMatrices } from "./cuts.js";
import { allLevels, type Level, type List, type Nest } from "./levels.js";
import type { Input, Step } from "./tests.js";

/** The relation or message that an input stands for, or undefined for a message that is to be streamed. */
export type Stored = (input: Input) => MemoryRelation | undefined;

type Bag = Omit<Step, "kept" | "estimate">;

/** The loops of a step and of those that stream into it. The indexes that they read are built here. */
export async function nestOf(step: Bag, output: readonly number[], stored: Stored): Promise<Nest> {
  const levels = levelsOver(step.variables, 0);
  const reads: Read[] = [];
  place(step, levels, stored, reads);
  // A guard adds nothing where its relation is already read through the same loops, as an input or a longer guard.
  reads.sort((a, b) => b.path.length - a.path.length);
  const isImpliedBy = (read: Read, other: Read) =>
    read.isGuard && read.relation === other.relation && read.path.every((level, at) => other.path[at] === level);
  for (const [at, read] of reads.entries()) {
    if (!reads.slice(0, at).some((other) => isImpliedBy(read, other))) await addIndex(read);
  }
  const nest = { levels, exists: step.exists, output };
  cutMatrices(allLevels(nest));
  return nest;
}

/** A relation, with the loops over its variables. */
interface Read {
  readonly relation: MemoryRelation;
  readonly path: readonly Level[];
  readonly isGuard: boolean;
}

function levelsOver(variables: readonly number[], outside: number): Level[] {
  return variables.map((variable, at) => ({
    variable,
    depth: outside + at,
    lists: [],
    conditions: [],
    tests: [],
    streams: [],
  }));
}

/** Hands the parts of a step to the loops over its bag. Some of those may be its parent's. */
function place(step: Bag, path: readonly Level[], stored: Stored, reads: Read[]): void {
  const over = (variables: readonly number[]) => path.filter(({ variable }) => variables.includes(variable));
  const innermost = (variables: readonly number[]) => over(variables).at(-1) ?? path[0]!;
  for (const condition of step.conditions) innermost([condition.left, condition.right]).conditions.push(condition);
  for (const test of step.checks) innermost(membersOf(test.variables)).tests.push(test);
  for (const [at, input] of [...step.inputs, ...step.guards].entries()) {
    const relation = stored(input);
    // An atom of constants alone has its one tuple, or the leaf would not run.
    if (relation?.order.length === 0) continue;
    if (relation) reads.push({ relation, path: over(relation.order), isGuard: at >= step.inputs.length });
    else if (typeof input !== "number") placeStream(input, over(input.kept), stored, reads);
  }
}

function placeStream(step: Step, kept: readonly Level[], stored: Stored, reads: Read[]): void {
  // A step that binds its whole message first, in its parent's order, gives a count for each binding.
  const isCount =
    kept.length === 1 || kept.every(({ variable, depth }, at) => depth === at && step.variables[at] === variable);
  const shared = isCount ? kept : kept.slice(0, -1);
  const host = shared.at(-1)!;
  const own = step.variables.filter((variable) => !shared.some((level) => level.variable === variable));
  const levels = levelsOver(own, host.depth + 1);
  place(step, [...shared, ...levels], stored, reads);
  // A step that drops no variable only adds its lists to the loops that it shares.
  if (levels.length === 0) return;
  const vector = isCount ? undefined : { movedAt: host.depth, isPlain: step.exists };
  const { variable, lists } = kept.at(-1)!;
  if (vector) lists.push(vector);
  host.streams.push({ levels, exists: step.exists, output: vector ? [variable] : [], vector });
}

async function addIndex({ relation, path }: Read): Promise<void> {
  const trie = await relation.rows.prepareTrie(relation.positionsOf(path.map(({ variable }) => variable)));
  let child: List | undefined;
  for (let at = path.length - 1; at >= 0; at--) {
    child = { index: trie[at]!, child, movedAt: path[at - 1]?.depth ?? -1 };
    path[at]!.lists.push(child);
  }
}
