// Runs as `prepare`, under npm as well as pnpm, so it relies on the root's dependencies alone.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeNotices } from "./notices.mjs";
import { buildPlayground } from "./playground.mjs";
import { buildWorker } from "./worker.mjs";
import { zstdWithoutFetch } from "./zstd.mjs";

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = ["index", "hypergraph", "solver", "planner", "io", "rewrite"];

rmSync("dist", { recursive: true, force: true });
const library = await build({
  entryPoints: {
    ...Object.fromEntries(entries.map((name) => [name, `packages/release/src/${name}.ts`])),
    jaguar: "packages/cli/src/main.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  metafile: true,
  plugins: [zstdWithoutFetch],
  // Importing mathjs whole takes 800 ms, so the few parts that we use are bundled.
  // So are the readers' libraries, which otherwise take longer to load than a column does to read.
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter(
    (name) => !/^(mathjs|hyparquet|papaparse|zstddec)/.test(name),
  ),
});
await buildWorker("dist/chunks/jaguar-worker.cjs");
const page = await buildPlayground("dist/playground", Object.keys(peerDependencies));
writeNotices([library.metafile, page], "dist/THIRD-PARTY-NOTICES.txt");
// The page's folder may be copied to a host on its own.
writeNotices([page], "dist/playground/THIRD-PARTY-NOTICES.txt");

const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
execFileSync(process.execPath, [tsc, "--project", "packages/release"], { stdio: "inherit" });
