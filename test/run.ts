// Runs every *.test.ts whose path holds one of the arguments, or all but those that drive a browser.
// Each core takes one file at a time.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";

const MOST_PROCESSES = 4;
// With fewer files, a second process costs about as much as it saves.
const FILES_PER_PROCESS = 8;
const IN_BROWSER = "page.test.ts";

const wanted = process.argv.slice(2);
const isWanted = (file) =>
  wanted.length > 0 ? wanted.some((part) => file.includes(part)) : !file.endsWith(IN_BROWSER);
const files = readdirSync(new URL(".", import.meta.url), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".test.ts") && isWanted(file))
  .sort();
if (files.length === 0) throw new Error(`no test file matches ${wanted.join(", ")}`);
// The tests of the stores share their servers, and stop some of them, so one process takes them all in turn.
const [ofStores, others] = [true, false].map((is) => files.filter((file) => file.startsWith("stores") === is));
const totals = { passed: 0, failed: 0, skipped: 0 };

async function drain(own) {
  const script = fileURLToPath(new URL("support/run-files.ts", import.meta.url));
  const child = spawn(process.execPath, [...process.execArgv, script], {
    stdio: ["ignore", "inherit", "inherit", "ipc"],
  });
  const died = once(child, "exit").then(([status]) => [{ died: status }]);
  for (let file = own.shift() ?? others.shift(); file; file = own.shift() ?? others.shift()) {
    const start = performance.now();
    child.send(file);
    const [outcome] = await Promise.race([once(child, "message"), died]);
    if ("died" in outcome) {
      console.log(`${file}: its process ended with status ${outcome.died}`);
      totals.failed++;
      return drain(own);
    }
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    console.log(`${file}: ${outcome.passed} of ${outcome.passed + outcome.failed} in ${seconds} s${outcome.faults}`);
    for (const key of Object.keys(totals)) totals[key] += outcome[key];
  }
  child.disconnect();
}

const processes = Math.min(availableParallelism(), MOST_PROCESSES, Math.ceil(files.length / FILES_PER_PROCESS));
await Promise.all(Array.from({ length: processes }, (_, at) => drain(at === 0 ? ofStores : [])));
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
process.exitCode = totals.failed > 0 ? 1 : 0;
