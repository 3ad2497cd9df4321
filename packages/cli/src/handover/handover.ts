import { Deadline, LimitError } from "#hypergraph";
import { formatPlan, type PlanningOptions, plan, type RewriteOptions, rewrite } from "#rewrite";
import { type DataFlags, withInputs } from "../inputs/inputs.js";
import { print } from "../output/print.js";
import { interruptSignal } from "../process/interrupt.js";
import { defaultMemory } from "../process/memory.js";
import { tell } from "../process/terminal.js";

type HandoverFlags = DataFlags & Pick<PlanningOptions, "match" | "timeout">;

export async function printPlan(
  argument: string,
  flags: HandoverFlags & { format: "text" | "json" | "dot" },
): Promise<void> {
  await print(formatPlan(await withQueryText(argument, flags, plan), flags.format));
}

export async function printRewriting(
  argument: string,
  flags: HandoverFlags & Pick<RewriteOptions, "dialect" | "always">,
): Promise<void> {
  const { dialect, always } = flags;
  const { sql, remarks } = await withQueryText(argument, flags, (text, options) =>
    rewrite(text, { ...options, dialect, always }),
  );
  await print(`${sql}\n`);
  for (const remark of remarks) tell(remark);
}

async function withQueryText<Result>(
  argument: string,
  flags: HandoverFlags,
  work: (text: string, options: PlanningOptions) => Promise<Result>,
): Promise<Result> {
  const { match, undirected, timeout } = flags;
  const limits = { signal: interruptSignal(), timeout, memory: defaultMemory() };
  const deadline = new Deadline(limits);
  return withInputs(
    [argument],
    flags,
    ([input], data) =>
      work(input?.text ?? "", { ...limits, ...input?.setting, data, match, undirected, timeout: deadline.secondsLeft }),
    limits,
  ).catch((error: unknown) => {
    if (!(error instanceof LimitError && error.limit === "timeout")) throw error;
    throw new LimitError(
      "timeout",
      `stopped at the time limit of ${timeout} s; raise it with --timeout, or plan on a sample`,
    );
  });
}
