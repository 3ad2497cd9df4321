// Runs every *.test.ts whose path holds one of the arguments, or all of them.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const folder = new URL(".", import.meta.url);
const wanted = process.argv.slice(2);
const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".test.ts") && (wanted.length === 0 || wanted.some((part) => file.includes(part))))
  .sort();
if (files.length === 0) throw new Error(`no test file matches ${wanted.join(", ")}`);

Object.assign(globalThis, { UVU_DEFER: 1, UVU_QUEUE: [] });
const { exec } = await import("uvu");
for (const [index, file] of files.entries()) {
  const url = new URL(file, folder);
  globalThis.UVU_INDEX = index;
  globalThis.UVU_QUEUE.push([file]);
  await import(url.href);
  // uvu skips a suite that never calls run(), in silence.
  const suites = readFileSync(fileURLToPath(url), "utf8").match(/\bsuite\(/g)?.length || 1;
  if (globalThis.UVU_QUEUE[index].length - 1 < suites) throw new Error(`${file} has a suite that never calls .run()`);
}

const totals = { passed: 0, failed: 0, skipped: 0 };
const tallied = (runSuite) => async () => {
  const outcome = await runSuite();
  const [, passed, skipped, total] = outcome;
  totals.passed += passed;
  totals.failed += total - passed;
  totals.skipped += skipped;
  return outcome;
};
for (const queued of globalThis.UVU_QUEUE) queued.push(...queued.splice(1).map(tallied));
await exec(false);
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
