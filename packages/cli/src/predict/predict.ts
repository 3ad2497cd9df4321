import { Deadline, InputError, LimitError, printable } from "#hypergraph";
import type { PredictOptions } from "#planner";
import { type DataFlags, withInputs } from "../inputs/inputs.js";
import { print } from "../output/print.js";
import { interruptSignal } from "../process/interrupt.js";
import { defaultMemory } from "../process/memory.js";
import { forecastLines, shortForecastLines } from "./forecast-text.js";

interface PredictFlags
  extends DataFlags,
    Pick<PredictOptions, "algorithm" | "limit" | "list" | "match" | "seed" | "timeout"> {
  readonly json?: boolean;
  readonly short?: boolean;
}

export async function predict(queryArgument: string, flags: PredictFlags): Promise<void> {
  const noData = new InputError("predict needs data; give --data DIR, --table NAME=FILE or --db URL");
  if ((flags.table ?? flags.data ?? flags.db) === undefined) throw noData;
  const { algorithm, limit, list = false, match, seed, timeout } = flags;
  const limits = { signal: interruptSignal(), timeout, memory: defaultMemory() };
  const deadline = new Deadline(limits);
  const forecast = await withInputs(
    [queryArgument],
    flags,
    async ([input], engine) => {
      if (!input || !engine) throw noData;
      return engine.predict(input.query, {
        ...limits,
        timeout: deadline.secondsLeft,
        algorithm,
        limit,
        list,
        match,
        seed,
      });
    },
    limits,
  ).catch((error: unknown) => {
    if (!(error instanceof LimitError && error.limit === "timeout")) throw error;
    throw new LimitError("timeout", `stopped at the time limit of ${timeout} s; raise it with --timeout`);
  });
  const linesOf = (flags.short ?? process.stdout.isTTY) ? shortForecastLines : forecastLines;
  await print(`${flags.json ? JSON.stringify(forecast) : linesOf(forecast, list).map(printable).join("\n")}\n`);
}
