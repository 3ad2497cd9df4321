import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { zstdWithoutFetch } from "./zstd.mjs";

// A module that no task uses is left out whole, so that a worker does not load the solver, say.
const withoutSideEffects = {
  name: "without side effects",
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ path, importer, resolveDir }) => {
      if (!importer.endsWith(".ts")) return undefined;
      return { path: join(resolveDir, path.replace(/js$/, "ts")), sideEffects: false };
    });
  },
};

/** Builds the script of the worker threads as one CommonJS file, which starts sooner than a module does. */
export async function buildWorker(outfile, entry = fileURLToPath(new URL("src/worker.ts", import.meta.url))) {
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    external: ["highs", "libpg-query", "@duckdb/node-api", "pg"],
    // A worker starts no workers, and looks for no files.
    define: { "import.meta.url": "undefined" },
    plugins: [withoutSideEffects, zstdWithoutFetch],
  });
}
