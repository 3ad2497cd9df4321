// Workers for code that runs from source.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { WORKER_FILE, workerSettings } from "../../packages/memory/src/driver/workers.js";
import { buildWorker } from "../../packages/release/worker.mjs";

const scripts = new Map();

async function scriptOf(entry) {
  const folder = mkdtempSync(join(tmpdir(), "jaguar-worker-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  await buildWorker(join(folder, WORKER_FILE), entry);
  return pathToFileURL(join(folder, WORKER_FILE));
}

/** During `work`, so many rows fill a morsel, and small inputs take the ways of large ones. */
export const withMorselsOf = (rowsPerMorsel, work) => withSettings({ rowsPerMorsel }, work);

/** During `work`, workers take morsels of every job, however small. `entry` is a script that serves other tasks. */
export async function withWorkers(work, entry = undefined) {
  if (!scripts.has(entry)) scripts.set(entry, await scriptOf(entry));
  return withSettings({ script: scripts.get(entry), isEager: true }, work);
}

async function withSettings(settings, work) {
  const before = { script: undefined, isEager: false, rowsPerMorsel: undefined, ...workerSettings };
  Object.assign(workerSettings, settings);
  try {
    return await work();
  } finally {
    Object.assign(workerSettings, before);
  }
}
