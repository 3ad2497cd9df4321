// The process in which ../run.ts runs test files. It gets a file's name, and answers with its tallies.
import { readFileSync } from "node:fs";

Object.assign(globalThis, { UVU_DEFER: 1, UVU_QUEUE: [] });
// uvu prints a dot for each test, and those of two processes would mingle.
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = (text, ...rest) =>
  /^(?:\S*[•✘] |\S* {2}\(\d+ \/ \d+\)\n|\S*\[7m)/.test(text) || write(text, ...rest);

process.on("disconnect", () => process.exit());
process.on("message", async (file) => {
  const url = new URL(`../${file}`, import.meta.url);
  const suites = [];
  globalThis.UVU_INDEX = globalThis.UVU_QUEUE.push(suites) - 1;
  await import(url.href);
  // uvu skips a suite that never calls run(), in silence.
  const declared = readFileSync(url, "utf8").match(/\bsuite\(/g)?.length || 1;
  if (suites.length < declared) throw new Error(`${file} has a suite that never calls .run()`);

  const outcome = { passed: 0, failed: 0, skipped: 0, faults: "" };
  for (const runSuite of suites) {
    const [faults, passed, skipped, total] = await runSuite();
    outcome.passed += passed;
    outcome.failed += total - passed;
    outcome.skipped += skipped;
    if (faults !== true) outcome.faults += `\n${faults}`;
  }
  process.send(outcome);
});
