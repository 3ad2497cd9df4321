import { fork } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundled } from "../support/bundle.js";
import type { ChildOrder, ContenderName, Measurement, Workload } from "./workload.js";

// A peer's first run may be this much slower than its later ones, so it is outrun only after so long.
const [OUTRUN_FACTOR, OUTRUN_MS] = [2, 100];

export type Results = { readonly workload: Workload } & { [Name in ContenderName]?: Measurement };

/** How long to wait, and for what. */
export interface Patience {
  readonly capMs: number;
  readonly repeatMs: number;
  /** Stop a peer once the other is known to be faster. */
  readonly race: boolean;
  /** Count a peer as capped on a cycle if it was capped on a shorter one, or on the plain count, in the same graph. */
  readonly skipHarder: boolean;
}

/** Measures contenders one after another, and throws unless all that finish agree with the expected answer. */
export class Measurer {
  private readonly child = bundled(new URL("child.ts", import.meta.url), ["@ladybugdb/core", "@duckdb/node-api"]);
  /** The shortest cycle on which a peer was capped, by peer and graph. */
  private readonly cappedCycles = new Map<string, number>();

  constructor(
    private readonly scratch: string,
    private readonly patience: Patience,
  ) {}

  async measure(workload: Workload, contenders: readonly ContenderName[]): Promise<Results> {
    const results: Results = { workload };
    let reference: Partial<Measurement> | undefined;
    for (const contender of contenders) {
      const measurement = await this.measureOne(contender, results);
      const { count, checksum, ms, cut = "", failure = "" } = measurement;
      console.error(`${workload.data}, ${workload.name}, ${contender}: ${ms.toFixed(1)} ms ${cut} ${failure}`);
      results[contender] = measurement;
      if (count === undefined) continue;
      reference ??= { count: workload.expected ?? count, checksum };
      if (count !== reference.count || checksum !== reference.checksum) {
        throw new Error(`${contender} gave ${count} answers (checksum ${checksum}), not ${JSON.stringify(reference)}`);
      }
    }
    return results;
  }

  private async measureOne(
    contender: ContenderName,
    { workload, jaguar, duckdb, ladybug }: Results,
  ): Promise<Measurement> {
    const { repeatMs, race, skipHarder } = this.patience;
    const capMs = Math.max(this.patience.capMs, (workload.shownGain ?? 2) * (jaguar?.ms ?? 0));
    const order = { contender, workload, scratch: this.scratch, repeatMs };
    // These are given longer, since a row without their time or their answer says nothing.
    if (contender === "jaguar" || contender === "loops") return this.inChild(order, Math.max(capMs, 60_000), "capped");
    if (contender === "single") return this.inChild(order, capMs, "capped");

    const [key, cycle] = [`${contender} ${workload.data}`, Number(/cycle-(\d+)/.exec(workload.name)?.[1])];
    if (skipHarder && !workload.shownGain && cycle >= (this.cappedCycles.get(key) ?? Number.NaN)) {
      return { firstMs: capMs, ms: capMs, cut: "skipped" };
    }
    const outrunMs = OUTRUN_FACTOR * ((duckdb ?? ladybug)?.firstMs ?? capMs) + OUTRUN_MS;
    if (race && outrunMs < capMs) return this.inChild(order, outrunMs, "outrun");
    const measurement = await this.inChild(order, capMs, "capped");
    if (measurement.cut === "capped" && workload.name === `cycle-${cycle}` && !this.cappedCycles.has(key)) {
      this.cappedCycles.set(key, cycle);
    }
    return measurement;
  }

  private inChild(order: ChildOrder, mostMs: number, cut: Measurement["cut"]): Promise<Measurement> {
    return new Promise((resolve, reject) => {
      const running = fork(this.child, [JSON.stringify(order)], { execArgv: [], silent: true });
      const stopped = { firstMs: mostMs, ms: mostMs, cut };
      let outcome: Measurement | undefined;
      let timer: NodeJS.Timeout | undefined;
      let errors = "";
      running.stderr?.on("data", (text) => {
        errors += text;
      });
      running.on("message", (message: "start" | "answered" | Measurement) => {
        if (message === "answered") clearTimeout(timer);
        else if (message !== "start") outcome = message;
        else {
          timer = setTimeout(() => {
            outcome ??= stopped;
            running.kill("SIGKILL");
          }, mostMs);
        }
      });
      running.on("close", () => {
        clearTimeout(timer);
        rmSync(join(this.scratch, "spill"), { recursive: true, force: true });
        if (outcome) resolve(outcome);
        else if (!timer || errors.includes("AssertionError")) {
          reject(new Error(`${order.contender} failed on ${order.workload.data}: ${errors}`));
        } else resolve({ ...stopped, cut: "failed", failure: /Error.*/.exec(errors)?.[0] ?? "crashed" });
      });
    });
  }
}
