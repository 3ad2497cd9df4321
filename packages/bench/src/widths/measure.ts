import { fork } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import type { Width } from "#solver";
import type { Jobs } from "./job.js";

// Bundled, so that no TypeScript loader adds to the children's time or memory.
const child = fileURLToPath(new URL("child.bundle.mjs", import.meta.url));
const entry = fileURLToPath(new URL("child.ts", import.meta.url));
buildSync({
  entryPoints: [entry],
  outfile: child,
  bundle: true,
  format: "esm",
  platform: "node",
  external: ["highs", "javascript-lp-solver"],
});
process.on("exit", () => rmSync(child, { force: true }));

export const DATA = new URL("../../../../../shared/data/", import.meta.url);

export const readData = (path: string) => readFileSync(new URL(path, DATA), "utf8");

export function measure<Kind extends keyof Jobs>(kind: Kind, job: Parameters<Jobs[Kind]>[0]) {
  return new Promise<Awaited<ReturnType<Jobs[Kind]>>>((resolve, reject) => {
    const running = fork(child, { execArgv: [] });
    running.on("message", (answer) => resolve(answer as Awaited<ReturnType<Jobs[Kind]>>));
    running.on("close", (status) => reject(new Error(`a ${kind} job ended with status ${status}`)));
    running.send({ kind, job });
  });
}

export const figure = (value: number) => value.toLocaleString("en", { maximumFractionDigits: value < 10 ? 1 : 0 });

/** An interval is rounded outward. */
export function shown({ lower, upper, exact }: Width): string {
  return exact ?? `${Math.floor(lower * 1000) / 1000} to ${Math.ceil((upper ?? Infinity) * 1000) / 1000}`;
}

export function table(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const alignment = header.map((_, column) => (column === 0 ? "---" : "--:"));
  return [header, alignment, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
