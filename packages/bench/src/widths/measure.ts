import { fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { isSettled, type Width } from "#hypergraph";
import { bundled } from "../support/bundle.js";
import { shared } from "../support/shared.js";
import type { WidthJobs } from "./job.js";

const child = bundled(new URL("child.ts", import.meta.url), ["highs", "javascript-lp-solver"]);

export const DATA = shared("data");

export const readData = (path: string) => readFileSync(shared(`data/${path}`), "utf8");

export function measure<Kind extends keyof WidthJobs>(kind: Kind, job: Parameters<WidthJobs[Kind]>[0]) {
  return new Promise<Awaited<ReturnType<WidthJobs[Kind]>>>((resolve, reject) => {
    const running = fork(child, { execArgv: [] });
    running.on("message", (answer) => resolve(answer as Awaited<ReturnType<WidthJobs[Kind]>>));
    running.on("close", (status) => reject(new Error(`a ${kind} job ended with status ${status}`)));
    running.send({ kind, job });
  });
}

/** An interval is rounded outward. */
export function shown({ lower, upper, exact }: Width): string {
  if (exact === null && upper !== null && isSettled({ lower, upper, exact })) return `about ${upper.toFixed(4)}`;
  return exact ?? `${Math.floor(lower * 1000) / 1000} to ${Math.ceil((upper ?? Infinity) * 1000) / 1000}`;
}
