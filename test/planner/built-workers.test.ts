// The workers of the built package, as a program meets them.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, root } from "../support/cli.js";

// Enough distinct pairs for workers to be called to sort them.
const ROWS = 800_000;
const PROGRAM = `
  import { Database } from ${JSON.stringify(join(root, "dist/planner.js"))};
  import { parseQuery } from ${JSON.stringify(join(root, "dist/hypergraph.js"))};
  const events = [];
  process.on("worker", (worker) => {
    worker.once("message", () => events.push("started"));
    worker.on("error", () => events.push("missing"));
    // An idle worker ends by itself in time, so one that held the process would be seen to end.
    worker.on("exit", (status) => status === 0 && events.push("held the process"));
  });
  const from = new Int32Array(${ROWS}).map((_, row) => row >> 1);
  const database = new Database().add("E", { from, to: from.map((_, row) => 999 - (row % 1000)) });
  const { count } = await database.count(parseQuery("Q(a, b) :- E(a, b)."), { threads: 2 });
  while (events.length === 0) await new Promise((resume) => setTimeout(resume, 5));
  process.on("exit", () => console.log(count, events));
`;

const outputOf = (file) => execFileSync(process.execPath, [file], { encoding: "utf8", timeout: 30_000 });
const onCores = availableParallelism() > 1 && process.getBuiltinModule ? test : test.skip;

onCores("the package finds its workers, and they do not keep the process alive", () => {
  const output = outputOf(join(folderWith({ "main.mjs": PROGRAM }), "main.mjs"));
  assert.match(output, `${ROWS}n [ 'started' ]`);
});

onCores("a bundle without the workers' script counts on one thread", () => {
  const folder = folderWith({ "main.mjs": PROGRAM });
  const outfile = join(folder, "bundle.mjs");
  buildSync({
    entryPoints: [join(folder, "main.mjs")],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    logLevel: "error",
  });
  assert.match(outputOf(outfile), `${ROWS}n [ 'missing' ]`);
});

test("the workers' script holds their tasks, and nothing of the solver", () => {
  const script = readFileSync(join(root, "dist/chunks/jaguar-worker.cjs"), "utf8");
  const holds = (name) => script.includes(`// packages/${name}/`);
  assert.equal(["memory", "tables", "solver", "forecast"].filter(holds), ["memory", "tables"]);
});

test.run();
