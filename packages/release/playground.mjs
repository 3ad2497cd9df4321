import { cpSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const require = createRequire(import.meta.url);

/** Builds the page as one flat folder of static files. Gives esbuild's metafile. */
export async function buildPlayground(folder, databaseDrivers) {
  const { metafile } = await build({
    entryPoints: ["page.tsx", "styles/page.css", "worker/worker.ts"].map((file) => `packages/playground/src/${file}`),
    entryNames: "[name]",
    outdir: folder,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2022",
    metafile: true,
    // Only code that a browser never reaches imports these.
    external: ["node:*", ...databaseDrivers],
  });
  cpSync("packages/playground/static", folder, { recursive: true });
  // The SQL parser looks for its file beside the worker.
  for (const name of ["highs", "libpg-query"]) {
    cpSync(join(dirname(require.resolve(name)), `${name}.wasm`), join(folder, `${name}.wasm`));
  }
  return metafile;
}
