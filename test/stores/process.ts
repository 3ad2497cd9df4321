import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { command, folderWith, root } from "../support/cli.js";

/** Starts the command. `until` waits for a text on one of its outputs. */
export function start(args, env = {}, program = command) {
  const child = spawn(process.execPath, [program, ...args], { env: { ...process.env, ...env } });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (seen[name] += data));
  const ended = once(child, "close").then(([status]) => ({ status, ...seen }));
  const until = async (name, pattern) => {
    while (!pattern.test(seen[name]) && child.exitCode === null) await sleep(5);
  };
  return { child, ended, until };
}

/** Does some work while the environment has these variables. */
export async function withVariables(variables, work) {
  const before = { ...process.env };
  Object.assign(process.env, variables);
  try {
    return await work();
  } finally {
    for (const name of Object.keys(variables)) {
      if (name in before) process.env[name] = before[name];
      else delete process.env[name];
    }
  }
}

/** A folder with a copy of the built package, beside its dependencies and only these drivers, given as name: folder. */
export function installedWith(drivers, files = {}) {
  const manifest = readFileSync(join(root, "package.json"), "utf8");
  const folder = folderWith({ "package.json": manifest, ...files });
  cpSync(join(root, "dist"), join(folder, "dist"), { recursive: true });
  const needed = Object.keys(JSON.parse(manifest).dependencies).map((name) => [name, join(root, "node_modules", name)]);
  for (const [name, path] of [...needed, ...Object.entries(drivers)]) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(path, join(folder, "node_modules", name));
  }
  return folder;
}
