import { fork } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundled } from "../support/bundle.js";
import type { ContenderName, Measurement, Workload } from "./workload.js";

export type Results = { readonly workload: Workload } & { [Name in ContenderName]?: Measurement };

/** Measures contenders one after another, and throws unless all that finish agree with the expected answer. */
export function measurer(scratch: string, capSeconds: number) {
  const child = bundled(new URL("child.ts", import.meta.url), ["kuzu", "@duckdb/node-api"]);

  const measure = (contender: ContenderName, workload: Workload) =>
    new Promise<Measurement>((resolve, reject) => {
      const running = fork(child, [JSON.stringify({ contender, workload, scratch })], { execArgv: [], silent: true });
      const capped = { firstMs: capSeconds * 1000, ms: capSeconds * 1000 };
      let [outcome, timer, errors]: [Measurement | undefined, NodeJS.Timeout | undefined, string] = [
        undefined,
        undefined,
        "",
      ];
      running.stderr?.on("data", (text) => {
        errors += text;
      });
      running.on("message", (message: "start" | "answered" | Measurement) => {
        if (message === "answered") clearTimeout(timer);
        else if (message !== "start") outcome = message;
        else {
          timer = setTimeout(() => {
            outcome ??= capped;
            running.kill("SIGKILL");
          }, capped.ms);
        }
      });
      running.on("close", () => {
        clearTimeout(timer);
        rmSync(join(scratch, "spill"), { recursive: true, force: true });
        if (timer) resolve(outcome ?? { ...capped, failure: /Error.*/.exec(errors)?.[0] ?? "crashed" });
        else reject(new Error(`${contender} could not load ${workload.data}: ${errors}`));
      });
    });

  return async (workload: Workload, contenders: readonly ContenderName[]): Promise<Results> => {
    const results: Results = { workload };
    let reference: Partial<Measurement> | undefined;
    for (const contender of contenders) {
      const measurement = await measure(contender, workload);
      const { count, checksum, ms, failure = "" } = measurement;
      console.error(`${workload.data}, ${workload.name}, ${contender}: ${ms.toFixed(1)} ms ${failure}`);
      results[contender] = measurement;
      if (count === undefined) continue;
      reference ??= { count: workload.expected ?? count, checksum };
      if (count !== reference.count || checksum !== reference.checksum) {
        throw new Error(`${contender} gave ${count} answers (checksum ${checksum}), not ${JSON.stringify(reference)}`);
      }
    }
    return results;
  };
}
