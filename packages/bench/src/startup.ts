// Whole commands on tiny inputs, beside an empty Node process. docs/benchmarks.md gives the method.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { markdownTable } from "./support/markdown.js";
import { median } from "./support/median.js";

const ROUNDS = 21;
const cwd = fileURLToPath(new URL("../../..", import.meta.url));
const [jaguar, query] = ["dist/jaguar.js", "examples/cycle/query.cq"];
const commands = [
  { name: "`node -e 0`", args: ["-e", "0"], prints: /^$/ },
  { name: "`jaguar width` on the 4-cycle", args: [jaguar, "width", query], prints: /subw +3\/2/ },
  {
    name: "`jaguar run` on 20 rows, with its report",
    args: [jaguar, "run", query, "--data", "examples/cycle"],
    prints: /17 answers/,
  },
].map((command) => ({ ...command, times: [] as number[] }));

for (let round = 0; round < ROUNDS; round++) {
  for (const { args, prints, times } of commands) {
    // An empty environment, since some settings slow Node itself and would flatter the ratio.
    const start = performance.now();
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8", env: {} });
    times.push(performance.now() - start);
    assert.match(stdout + stderr, prints);
  }
}
const medians = commands.map(({ name, times }) => ({ name, ms: median(times) }));
const rows = medians.map(({ name, ms }) => [name, ms.toFixed(0), (ms / (medians[0]?.ms ?? 0)).toFixed(1)]);
console.log(markdownTable(["Command", "ms", "Ratio"], rows));
