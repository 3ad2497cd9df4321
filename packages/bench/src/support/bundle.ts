import { copyFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/**
 * Bundles a child process's script, so that no TypeScript loader adds to its time or memory. The bundle lies beside
 * the source, where it finds the `external` packages, until this process ends. So does a copy of the built
 * script of the worker threads.
 */
export function bundled(script: URL, external: string[]): string {
  const entry = fileURLToPath(script);
  const outfile = entry.replace(/\.ts$/, ".bundle.mjs");
  buildSync({ entryPoints: [entry], outfile, bundle: true, format: "esm", platform: "node", external });
  const worker = new URL("jaguar-worker.cjs", script);
  copyFileSync(new URL("../../../../dist/chunks/jaguar-worker.cjs", import.meta.url), worker);
  process.on("exit", () => {
    for (const file of [outfile, worker]) rmSync(file, { force: true });
  });
  return outfile;
}
