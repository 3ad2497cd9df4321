import { readFile } from "node:fs/promises";

/** Where there is a `fetch`, zstddec decodes its own base64 with it. In Node, loading that takes 50 ms, and Buffer none. */
export const zstdWithoutFetch = {
  name: "zstd without fetch",
  setup(bundler) {
    bundler.onLoad({ filter: /zstddec\.mjs$/ }, async ({ path }) => ({
      contents: `const fetch = undefined;\n${await readFile(path, "utf8")}`,
    }));
  },
};
