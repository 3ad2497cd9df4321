import { checkedQuery, Deadline, InputError, type StopOptions } from "#hypergraph";
import type { Algorithm, Engine } from "#planner";
import type { Block } from "#sql";
import { type DataFlags, withBlocks } from "../inputs/inputs.js";
import { counted } from "../output/figures.js";
import { print } from "../output/print.js";
import { interruptSignal } from "../process/interrupt.js";
import { defaultMemory } from "../process/memory.js";
import { clearProgress, showProgress } from "../process/terminal.js";
import { headingOf } from "../widths/blocks.js";
import {
  type Actual,
  ALGORITHMS,
  actualCost,
  compareBounds,
  forecastWithin,
  type QueryComparison,
} from "./comparison.js";
import { comparisonText } from "./comparison-text.js";

interface CompareFlags extends DataFlags {
  readonly run?: boolean;
  readonly json?: boolean;
  readonly timeout: number;
  readonly threads?: number;
}

export async function compare(queries: readonly string[], flags: CompareFlags): Promise<void> {
  if (flags.run && (flags.table ?? flags.data ?? flags.db) === undefined) {
    throw new InputError("--run needs data; give --data DIR, --table NAME=FILE or --db URL");
  }
  const signal = interruptSignal();
  const interruption = new Deadline({ signal });
  await withBlocks(
    queries,
    flags,
    async (inputs, engine) => {
      const readable = inputs.map((input) => {
        if ("error" in input) throw input.error;
        return input;
      });
      for (const [index, { label, blocks, ignored }] of readable.entries()) {
        const limits = { signal, timeout: flags.timeout / blocks.length };
        const compared = [];
        for (const block of blocks) compared.push(await compareBlock(label, block, engine, flags, limits));
        clearProgress();
        const text = flags.json ? jsonOf(label, compared, ignored) : textOf(label, compared, ignored);
        if (!(await print(`${index > 0 && !flags.json ? "\n" : ""}${text}\n`))) return;
        interruption.check();
      }
    },
    { signal },
  ).finally(clearProgress);
}

type Compared = QueryComparison & { readonly name: string };

/** A block that reads the result of another has no data to be measured or run on. */
async function compareBlock(
  label: string,
  { name, query, readsResults }: Block,
  given: Engine | undefined,
  { run, threads, timeout }: CompareFlags,
  limits: Required<StopOptions>,
): Promise<Compared> {
  checkedQuery(query);
  const engine = readsResults ? undefined : given;
  const { signal } = limits;
  showProgress(() => `solving ${label}`);
  const bounds = await compareBounds(engine ? await engine.measure(query, { signal, norms: true }) : query, limits);
  const predicted = engine && (await forecastWithin(engine, query, { ...limits, threads }));
  if (!engine || !run) return { name, ...bounds, predicted };
  const runs: Partial<Record<Algorithm, Actual>> = {};
  for (const algorithm of ALGORITHMS) {
    showProgress(() => `running ${algorithm} on ${label}`);
    runs[algorithm] = await actualCost(engine, query, { signal, timeout, threads, algorithm, memory: defaultMemory() });
  }
  return { name, ...bounds, predicted, runs };
}

/** The fields at the top are those of the block with the largest subw. */
function jsonOf(query: string, blocks: readonly Compared[], ignored: readonly string[]): string {
  const subwOf = ({ withDegrees }: Compared) => withDegrees.subw.upper ?? Number.MAX_VALUE;
  const { name: _, ...widest } = blocks.toSorted((one, other) => subwOf(other) - subwOf(one))[0] ?? {};
  return JSON.stringify({ query, ...widest, blocks: blocks.length === 1 ? undefined : blocks, ignored });
}

function textOf(label: string, blocks: readonly Compared[], ignored: readonly string[]): string {
  const [only, second] = blocks;
  if (only && !second) return comparisonText(label, only, ignored);
  const heading = headingOf(label, [counted(blocks.length, "join block")], ignored);
  return [heading, ...blocks.map((block) => comparisonText(block.name, block))].join("\n\n");
}
