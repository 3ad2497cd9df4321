import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../../../../dist/jaguar.js", import.meta.url));
const MOST_HEAP_MB = 150;

// Runs inside the command, and tells its peaks on a descriptor of their own.
const WATCHER = `
  import { writeSync } from "node:fs";
  let heap = 0;
  const sample = () => (heap = Math.max(heap, process.memoryUsage().heapTotal));
  setInterval(sample, 20).unref();
  process.on("exit", () => writeSync(3, JSON.stringify([sample(), 1024 * process.resourceUsage().maxRSS])));`;

/** Runs the built command, with DuckDB held to 1 GB. V8 itself enforces a cap on the heap. */
export function runBounded(url: string, query: string) {
  const node = [
    `--max-old-space-size=${MOST_HEAP_MB}`,
    "--import",
    `data:text/javascript,${encodeURIComponent(WATCHER)}`,
  ];
  const start = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    [...node, COMMAND, "run", query, "--db", url, "--quiet", "--memory", String(10 ** 9)],
    { encoding: "utf8", stdio: ["ignore", "pipe", "pipe", "pipe"] },
  );
  const [, answers, complaint, peaks] = output;
  if (status !== 0) throw new Error(`the bounded run failed: ${complaint}`);
  const [heap, resident]: [number, number] = JSON.parse(peaks ?? "");
  return { answers: (answers ?? "").trim().split("\n").length - 1, ms: performance.now() - start, heap, resident };
}
