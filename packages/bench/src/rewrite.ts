// Rewritten statements beside the plain queries, in the same engine. docs/benchmarks.md gives the method.
import { rewriteStars } from "./rewrite/stars.js";
import { rewriteWorkloads } from "./rewrite/workloads.js";

const [part, ...chosen] = process.argv.slice(2);
if (part !== "workloads") console.log(await rewriteStars(chosen));
if (part !== "stars") console.log(await rewriteWorkloads(chosen));
