import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InputError } from "#hypergraph";
import { interruptSignal } from "../process/interrupt.js";

const HOST = "127.0.0.1";
const USUAL_PORT = 8432;
const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".css", "text/css; charset=utf-8"],
  [".svg", "image/svg+xml"],
  [".wasm", "application/wasm"],
]);

/** Serves the page until Ctrl-C. */
export async function playground(port: number | undefined): Promise<void> {
  // This file is built into dist/chunks.
  const files = await filesIn(new URL("../playground/", import.meta.url));
  const server = createServer((request, response) => answer(request, response, files));
  const interrupted = once(interruptSignal(), "abort");
  if (port === undefined) await listen(server, USUAL_PORT).catch(() => listen(server, 0));
  else await listen(server, port);
  const address = `http://${HOST}:${(server.address() as AddressInfo).port}/`;
  process.stdout.write(`The playground is at ${address}\nPress Ctrl-C to stop it.\n`);
  await interrupted;
  server.close();
  server.closeAllConnections();
}

/** Everything is read at the start, so that no request ever names a path on disk. */
async function filesIn(folder: URL): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for (const name of await readdir(folder)) files.set(`/${name}`, await readFile(new URL(name, folder)));
  return files;
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, HOST), "listening").catch(({ code }: NodeJS.ErrnoException) => {
    const cause = code === "EADDRINUSE" ? "is in use" : `cannot be opened (${code})`;
    throw new InputError(`port ${port} ${cause}; choose another with --port, or 0 for any`);
  });
}

function answer({ method, url = "" }: IncomingMessage, response: ServerResponse, files: ReadonlyMap<string, Buffer>) {
  const path = url.replace(/\?.*/s, "").replace(/^\/$/, "/index.html");
  const body = files.get(path);
  if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
  else if (!body) response.writeHead(404, { "Content-Type": "text/plain" }).end("There is no such file.\n");
  else {
    const type = TYPES.get(extname(path)) ?? "text/plain; charset=utf-8";
    const headers = { "Content-Type": type, "Content-Length": body.length, "X-Content-Type-Options": "nosniff" };
    response.writeHead(200, { ...headers, "Cache-Control": "no-cache" }).end(body);
  }
}
