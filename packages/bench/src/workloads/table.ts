import { execFileSync } from "node:child_process";
import { bundled } from "../support/bundle.js";
import { markdownTable } from "../support/markdown.js";
import { geometricMean } from "../support/means.js";

/** Measures some workloads, and gives the mean and the worst query of each. */
export function workloadsTable(workloads: readonly string[]): string {
  const child = bundled(new URL("child.ts", import.meta.url), ["@duckdb/node-api"]);
  const rows = workloads.map((workload) => {
    const printed = execFileSync(process.execPath, [child, workload], { encoding: "utf8" });
    const gains = Object.entries<number>(JSON.parse(printed)).sort(([, one], [, other]) => one - other);
    const [worst = "", least = Number.NaN] = gains[0] ?? [];
    const mean = geometricMean(gains.map(([, gain]) => gain));
    return [workload, String(gains.length), mean.toFixed(2), `${least.toFixed(2)} (${worst})`];
  });
  return markdownTable(["Workload", "Queries", "Mean gain", "Least gain"], rows);
}
