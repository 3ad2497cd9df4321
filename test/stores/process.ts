import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { command } from "../support/cli.js";

/** Starts the command. `until` waits for a text on one of its outputs. */
export function start(args, env = {}) {
  const child = spawn(process.execPath, [command, ...args], { env: { ...process.env, ...env } });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (seen[name] += data));
  const ended = once(child, "close").then(([status]) => ({ status, ...seen }));
  const until = async (name, pattern) => {
    while (!pattern.test(seen[name]) && child.exitCode === null) await sleep(5);
  };
  return { child, ended, until };
}
