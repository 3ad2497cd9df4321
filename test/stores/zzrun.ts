// biome-ignore-all lint: scratch
// runs files with a name filter, printing as it goes

import { createRequire } from "node:module";
import { test } from "uvu";

const [pattern, ...files] = process.argv.slice(2);
globalThis.ONLY = new RegExp(pattern);
globalThis.QUEUE = [];
for (const f of files) await import(`./zz-${f}.ts`);
for (const [name, body] of QUEUE) {
  if (!ONLY.test(name)) continue;
  const t = performance.now();
  try {
    await body();
    console.log("ok", name, Math.round(performance.now() - t));
  } catch (e) {
    console.log("FAIL", name, "\n", e.message, "\n", String(e.details || e.stack).slice(0, 700));
  }
}
process.exit(0);
