// Workers for code that runs from source.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { WORKER_FILE, workerSettings } from "../../packages/planner/src/memory/threads/workers.js";
import { buildWorker } from "../../packages/release/worker.mjs";

const scripts = new Map();

async function scriptOf(entry) {
  const folder = mkdtempSync(join(tmpdir(), "jaguar-worker-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  await buildWorker(join(folder, WORKER_FILE), entry);
  return pathToFileURL(join(folder, WORKER_FILE));
}

/** During `work`, workers take chunks of every job, however small. `entry` is a script that serves other tasks. */
export async function withWorkers(work, entry = undefined) {
  if (!scripts.has(entry)) scripts.set(entry, await scriptOf(entry));
  const before = { script: undefined, isEager: false, ...workerSettings };
  Object.assign(workerSettings, { script: scripts.get(entry), isEager: true });
  try {
    return await work();
  } finally {
    Object.assign(workerSettings, before);
  }
}
