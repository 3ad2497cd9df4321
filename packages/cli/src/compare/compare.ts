import { Deadline, InputError } from "#hypergraph";
import type { Algorithm } from "#planner";
import { type DataFlags, withInputs } from "../inputs/inputs.js";
import { print } from "../output/print.js";
import { interruptSignal } from "../process/interrupt.js";
import { defaultMemory } from "../process/memory.js";
import { clearProgress, showProgress } from "../process/terminal.js";
import { type Actual, ALGORITHMS, actualCost, compareBounds } from "./comparison.js";
import { comparisonText } from "./comparison-text.js";

interface CompareFlags extends DataFlags {
  readonly run?: boolean;
  readonly json?: boolean;
  readonly timeout: number;
}

export async function compare(queries: readonly string[], flags: CompareFlags): Promise<void> {
  if (flags.run && (flags.table ?? flags.data ?? flags.db) === undefined) {
    throw new InputError("--run needs data; give --data DIR, --table NAME=FILE or --db URL");
  }
  const signal = interruptSignal();
  const limits = { signal, timeout: flags.timeout };
  const interruption = new Deadline({ signal });
  await withInputs(
    queries,
    flags,
    async (inputs, engine) => {
      for (const [index, { label, query }] of inputs.entries()) {
        showProgress(() => `solving ${label}`);
        const comparison = await compareBounds(engine ? await engine.measure(query, { signal }) : query, limits);
        const runs = new Map<Algorithm, Actual>();
        if (engine && flags.run) {
          for (const algorithm of ALGORITHMS) {
            showProgress(() => `running ${algorithm} on ${label}`);
            runs.set(algorithm, await actualCost(engine, query, { ...limits, algorithm, memory: defaultMemory() }));
          }
        }
        clearProgress();
        const text = flags.json
          ? JSON.stringify({ query: label, ...comparison, runs: flags.run && Object.fromEntries(runs) })
          : (index > 0 ? "\n" : "") + comparisonText(label, comparison, runs);
        if (!(await print(`${text}\n`))) return;
        interruption.check();
      }
    },
    { signal },
  ).finally(clearProgress);
}
