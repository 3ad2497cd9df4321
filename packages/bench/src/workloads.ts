// SQL that others wrote, beside DuckDB, with the tables loaded on both sides. docs/benchmarks.md gives the method.
import { execFileSync } from "node:child_process";
import { bundled } from "./support/bundle.js";
import { figure, markdownTable } from "./support/markdown.js";
import { geometricMean } from "./support/means.js";

/** Each row's folder, and the names of its queries. */
const WORKLOADS: Readonly<Record<string, readonly string[]>> = {
  jcch: ["jcch"],
  stats: ["stats"],
  ratings: ["ratings"],
  "ce-cyclic": ["ce", "^cyclic"],
  "ce-acyclic": ["ce", "^acyclic"],
};

const child = bundled(new URL("workloads/child.ts", import.meta.url), ["@duckdb/node-api"]);
const chosen = process.argv.slice(2);
const rows = Object.entries(WORKLOADS)
  .filter(([name]) => chosen.length === 0 || chosen.some((start) => name.startsWith(start)))
  .map(([name, selection]) => {
    const printed = execFileSync(process.execPath, [child, ...selection], { encoding: "utf8" });
    const gains = Object.entries<number>(JSON.parse(printed)).sort(([, one], [, other]) => one - other);
    const [worst = "", least = Number.NaN] = gains[0] ?? [];
    return [
      name,
      String(gains.length),
      figure(geometricMean(gains.map(([, gain]) => gain))),
      `${figure(least)} (${worst})`,
    ];
  });
console.log(markdownTable(["Workload", "Queries", "Mean gain", "Least gain"], rows));
