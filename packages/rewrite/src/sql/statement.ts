import { spelled, type Target } from "#dialects";
import type { PlanBlock, PlanJoin } from "../format/plan.js";
import type { Pushed } from "../shape/figures.js";
import { Names } from "./names.js";
import { selectOfBlock } from "./select.js";
import { Steps } from "./steps.js";

export interface WrittenStatement {
  readonly sql: string;
  /** The parameters that it leaves open, in the order in which a driver takes their values. */
  readonly parameters: readonly string[];
  readonly steps: number;
}

export function statementFor(
  block: PlanBlock,
  pushed: Pushed | undefined,
  target: Target,
  isExact: (name: string) => boolean,
): WrittenStatement {
  const steps = new Steps(block.terms.flatMap(({ join }) => tablesOf(join)));
  const select = selectOfBlock({ target, steps, names: new Names(target, isExact) }, block, pushed);
  const marked = steps.before(select, target).join("\n");
  const used: string[] = [];
  spelled(marked, String, (name) => `${used.push(name)}`);
  // $1, $2 and so on keep their numbers.
  const isNumbered = used.every((name) => /^\d+$/.test(name));
  const different = [...new Set(used)].sort((one, other) => (isNumbered ? Number(one) - Number(other) : 0));
  const parameterOf = (name: string) => target.parameter(name, isNumbered ? Number(name) : different.indexOf(name) + 1);
  const parameters = used.some((name) => parameterOf(name) === "?") ? used : different;
  return { sql: spelled(marked, target.literal, parameterOf), parameters, steps: steps.count };
}

function tablesOf({ atoms, negations }: PlanJoin): string[] {
  return [...atoms.map(({ table }) => table), ...negations.flatMap(({ join }) => tablesOf(join))];
}
