// A worker does one job at a time and keeps nothing between jobs, so the page may end it at any moment.
import { InputError, JaguarError } from "#hypergraph";
import { locateHighs } from "#solver";
import { analyse } from "./analyse.js";
import { findWorstCase, traceCurves } from "./curves.js";
import { execute } from "./execute.js";
import { handOver } from "./hand-over.js";
import type { FromWorker, JobFailure, PageJob, ToWorker } from "./job.js";
import { makeTables } from "./tables.js";

const JOBS = { analyse, traceCurves, findWorstCase, makeTables, execute, handOver };
export type Jobs = typeof JOBS;

locateHighs(new URL("highs.wasm", import.meta.url).href);
const send = (message: FromWorker<unknown>) => postMessage(message);
let controller = new AbortController();

addEventListener("message", async ({ data }: MessageEvent<ToWorker>) => {
  if (data === "cancel") return controller.abort();
  controller = new AbortController();
  const job = JOBS[data.job as keyof Jobs] as PageJob<unknown, unknown>;
  const { signal } = controller;
  try {
    await job(data.input, { signal, tell: (news) => send({ news }) });
    send({ ended: true });
  } catch (error) {
    send({ ended: true, failure: signal.aborted ? undefined : failureOf(error) });
  }
});

function failureOf(error: unknown): JobFailure {
  if (error instanceof InputError) return { message: error.message, place: error.place };
  if (error instanceof JaguarError) return { message: error.message };
  console.error(error);
  return { message: `Jaguar failed: ${error}` };
}
