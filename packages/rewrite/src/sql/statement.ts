import { spelled, type TargetEngine } from "#dialects";
import { joinsOf, type WholePlan } from "../format/plan.js";
import { StatementNames } from "./names.js";
import { selectOfBlock } from "./select.js";
import { CommonTables } from "./steps.js";
import { defineTable, type PushedBySelect } from "./tables.js";

export interface WrittenStatement {
  readonly sql: string;
  /** The parameters that it leaves open, in the order in which a driver takes their values. */
  readonly parameters: readonly string[];
  readonly steps: number;
}

export function statementFor(
  plan: WholePlan,
  pushed: PushedBySelect,
  target: TargetEngine,
  isExact: (name: string) => boolean,
): WrittenStatement {
  const steps = new CommonTables(joinsOf(plan).flatMap(({ atoms }) => atoms.map(({ table }) => table)));
  const writing = { target, steps, names: new StatementNames(target, isExact) };
  for (const table of plan.tables) defineTable(writing, table, pushed);
  const select = selectOfBlock(writing, plan.result, pushed.get(plan.result.select));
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
