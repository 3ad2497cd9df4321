// One job in a fresh process: nothing is warm, and the peak of memory is the job's own.
import type { Highs } from "highs";
import type * as Checker from "#checker";
import type * as Hypergraph from "#hypergraph";
import { variablesOf } from "#hypergraph";
import type * as Solver from "#solver";
import type { TimedWidth, WidthJobs } from "./job.js";
import { subwByMilp } from "./milp.js";

const built = (name: string) => import(new URL(`../../../../dist/${name}.js`, import.meta.url).href);
const { parseQuery }: Pick<typeof Hypergraph, "parseQuery"> = await built("hypergraph");
const { certify, verify, widths }: Pick<typeof Solver & typeof Checker, "certify" | "verify" | "widths"> =
  await built("solver");

// Loaded ahead, as the baseline's HiGHS is.
await import("javascript-lp-solver");

async function timed<Answer>(work: () => Promise<Answer>): Promise<TimedWidth<Answer>> {
  const start = performance.now();
  const answer = await work();
  return { ...answer, ms: performance.now() - start, peakMiB: process.resourceUsage().maxRSS / 1024 };
}

const jobs: WidthJobs = {
  widths: ({ text, only, timeout, omega }) =>
    timed(async () => ({ widths: await widths(parseQuery(text), { only, timeout, omega }) })),

  certified: ({ text, timeout }) =>
    timed(async () => {
      const json = JSON.stringify((await certify(parseQuery(text), { only: ["subw"], timeout })).certificate);
      const start = performance.now();
      const verdict = await verify(JSON.parse(json));
      if (!verdict.valid || !verdict.widths.subw) throw new Error(`a certificate is wrong: ${JSON.stringify(verdict)}`);
      return { subw: verdict.widths.subw, msChecking: performance.now() - start, bytes: json.length };
    }),

  async milp({ text, cap, givenFhw }) {
    const highs = await ((await import("highs")).default as unknown as () => Promise<Highs>)();
    const query = parseQuery(text);
    const ceiling = givenFhw ? (await widths(query, { only: ["fhw"] })).fhw.upper : variablesOf(query).length;
    return timed(async () => ({ subw: subwByMilp(highs, query, ceiling ?? Number.NaN, cap) }));
  },
};

process.once("message", async ({ kind, job }: { kind: keyof WidthJobs; job: never }) => {
  process.send?.(await jobs[kind](job), () => process.exit());
});
