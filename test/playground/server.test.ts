import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { command, jaguar, root } from "../support/cli.js";
import { when } from "../support/shared.js";
import { serve } from "./browser.js";

const FOLDER = join(root, "dist/playground");
const server = { url: "", stop: async () => 0 };
test.before(async () => void Object.assign(server, await serve()));
test.after(() => server.stop());

/** Sends the path as it is written, where fetch would tidy it first. */
async function statusOf(path, method = "GET") {
  const [response] = await once(request(server.url, { path, method }).end(), "response");
  response.resume();
  return response.statusCode;
}

test("every built file is served as it is, with the type that a browser needs", async () => {
  for (const name of readdirSync(FOLDER)) {
    const body = Buffer.from(await (await fetch(server.url + name)).arrayBuffer());
    assert.ok(body.equals(readFileSync(join(FOLDER, name))), name);
  }
  const typeOf = async (path) => (await fetch(server.url + path, { method: "HEAD" })).headers.get("content-type");
  assert.match(await typeOf("?from=a-link"), "text/html");
  assert.match(await typeOf("worker.js"), "text/javascript");
  assert.is(await typeOf("highs.wasm"), "application/wasm");
});

test("nothing outside its own files is served", async () => {
  const outside = ["/../jaguar.js", "/%2e%2e/jaguar.js", "/..%2f..%2fpackage.json", "/..\\jaguar.js", "/jaguar.js"];
  for (const path of [...outside, encodeURI(`/${join(root, "package.json")}`), "/%", "/__proto__"]) {
    assert.is(await statusOf(path), 404, path);
  }
  assert.is(await statusOf("/", "POST"), 405);
  assert.is(await statusOf("/"), 200);
});

when(
  process.platform === "linux",
  "not Linux",
  test,
)("it listens on loopback alone", () => {
  const port = Number(new URL(server.url).port).toString(16).toUpperCase().padStart(4, "0");
  const sockets = ["tcp", "tcp6"].flatMap((kind) =>
    readdirSync("/proc/net").includes(kind) ? readFileSync(`/proc/net/${kind}`, "utf8").split("\n") : [],
  );
  const listening = sockets
    .map((line) => line.trim().split(/\s+/))
    .filter(([, local, , state]) => state === "0A" && local.endsWith(`:${port}`));
  // The kernel writes 127.0.0.1 backward, in hexadecimal.
  assert.equal(
    listening.map(([, local]) => local),
    [`0100007F:${port}`],
  );
});

test("a port that is taken or impossible is bad input", () => {
  const taken = jaguar(["playground", "--port", new URL(server.url).port]);
  assert.is(taken.status, 2);
  assert.match(taken.stderr, "is in use; choose another with --port");
  assert.is(jaguar(["playground", "--port", "70000"]).status, 2);
});

test("the server and the drawings are not among what every command loads", () => {
  const loaded = new Set([command]);
  for (const file of loaded) {
    const code = readFileSync(file, "utf8");
    assert.not.match(code, /node:http|preact|packages\/drawing/, file);
    for (const [, path] of code.matchAll(/(?:^import|from) "(\.[^"]+)"/gm)) loaded.add(join(dirname(file), path));
  }
  assert.ok(loaded.size > 1);
});

test("Ctrl-C ends it quietly, with a connection open", async () => {
  const other = await serve();
  await (await fetch(other.url)).text();
  assert.is(await other.stop(), 0);
});

test.run();
