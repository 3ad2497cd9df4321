import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { command } from "../support/cli.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
/** With these, Chromium asks no outside host for anything. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** The browser that CHROMIUM names, or else the first on PATH. */
export const browserPath =
  process.env.CHROMIUM ??
  NAMES.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name))).find(
    existsSync,
  );

export async function launch() {
  const { chromium } = await import("playwright-core");
  return chromium.launch({ executablePath: browserPath, args: FLAGS });
}

/** Starts `jaguar playground` on a free port. `stop` is Ctrl-C, and gives the exit status. */
export async function serve(script = command) {
  const child = spawn(process.execPath, [script, "playground", "--port", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const [greeting] = await Promise.race([once(child.stdout, "data"), exited]);
  const [url] = /http:\S+/.exec(String(greeting)) ?? [];
  if (!url) throw new Error(`jaguar playground did not start: ${greeting}`);
  const stop = async () => {
    child.kill("SIGINT");
    return (await exited)[0];
  };
  return { url, stop };
}
