// The width calculator: beside the big-M MILP, on hard queries, and on HyperBench and PACE. docs/benchmarks.md has the method.
import { existsSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { corpus, cyclicQueries } from "./widths/corpus.js";
import { openQueries, otherWidths } from "./widths/hard.js";
import { DATA } from "./widths/measure.js";
import { besideMilp, frontier } from "./widths/queries.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: "" },
    cap: { type: "string", default: "60" },
    timeout: { type: "string" },
    out: { type: "string" },
  },
});
const only = new RegExp(flags.only);
const timeout = Number(flags.timeout ?? 10);
const PARTS = [
  { name: "milp", title: "subw beside the big-M MILP on HiGHS", run: () => besideMilp(only, Number(flags.cap)) },
  { name: "frontier", title: "subw on the frontier", run: () => frontier(only, Number(flags.timeout ?? 600)) },
  { name: "open", title: "subw of generated queries", run: () => openQueries(only, timeout) },
  { name: "other", title: "emb and omega-subw", run: () => otherWidths(only, timeout) },
  { name: "cyclic", title: "subw of the cyclic queries in HyperBench", run: () => cyclicQueries(only, timeout) },
  { name: "corpus", title: "ghw, fhw and tw on HyperBench and PACE", run: () => corpus(only, timeout) },
];
const unknown = positionals.find((word) => !PARTS.some(({ name }) => name === word));
if (unknown) throw new Error(`there is no part "${unknown}"; choose among ${PARTS.map(({ name }) => name).join(", ")}`);

if (existsSync(DATA)) {
  const machine = `Node ${process.versions.node} with ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}`;
  const sections = [
    `# Width benchmarks\n\nWritten by \`npm run bench:widths -- ${process.argv.slice(2).join(" ")}\`, on ${machine}.\n[Benchmarks](benchmarks.md#widths) gives the method. Each time is of a fresh process, without the loading of modules.\n`,
  ];
  console.log(sections[0]);
  for (const { name, title, run } of PARTS) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    sections.push(`## ${title}\n\n${await run()}\n`);
    console.log(sections.at(-1));
  }
  if (flags.out) writeFileSync(flags.out, sections.join("\n"));
} else console.error("No ../shared: the width benchmarks are skipped.");
