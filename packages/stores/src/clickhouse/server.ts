// One server's HTTP interface. Node's fetch would give up on a statement after five minutes, so this uses node:http.
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import type { Cells } from "../session/driver.js";
import { causeOf } from "../session/errors.js";

// Servers close an idle connection after three seconds or more. A statement sent just then would be lost.
const MS_OF_IDLENESS = 1500;
const ESCAPED: Readonly<Record<string, string>> = {
  b: "\b",
  f: "\f",
  r: "\r",
  n: "\n",
  t: "\t",
  0: "\0",
  a: "\x07",
  v: "\v",
};
// Old servers fail to list their tables if another run drops one meanwhile.
const MOST_LISTINGS = 20;

// A statement that fails after its first rows writes its complaint after them. So each true row is marked.
const MARK = "row";

export interface Endpoint {
  readonly host: string;
  readonly port: number;
  readonly isSecure: boolean;
  readonly user: string;
  readonly password: string;
  readonly database: string;
}

export interface Sending {
  readonly signal?: AbortSignal;
  /** How long to wait for the reply to begin. */
  readonly msToReply?: number;
  /** The statement's id on the server. */
  readonly id?: string;
}

/** A statement failed, or its server was lost. */
export class ServerError extends Error {
  constructor(
    readonly server: string,
    cause: string,
    readonly isLost: boolean,
  ) {
    super(cause);
  }
}

export class Server {
  readonly label: string;
  /** Sent with each statement. */
  settings: Readonly<Record<string, string>> = {};
  private readonly agent: http.Agent;
  private lastUse = 0;

  constructor(private readonly endpoint: Endpoint) {
    this.label = `${endpoint.host}:${endpoint.port}`;
    this.agent = new (endpoint.isSecure ? https : http).Agent({ keepAlive: true, timeout: MS_OF_IDLENESS });
  }

  /** The server holds its reply back until it is whole, so that a failure shows in the status. */
  async read(sql: string, sending: Sending = {}): Promise<Cells> {
    for (let tries = 1; ; tries++) {
      try {
        const body = await this.guarded(async () => text(await this.post(sql, sending, true)));
        return body.split("\n").slice(0, -1).map(cellsOf);
      } catch (error) {
        const metDrop =
          /^SELECT .* FROM system\.(?:tables|columns) /.test(sql) && /doesn't exist|is dropped/.test(causeOf(error));
        if (!metDrop || tries === MOST_LISTINGS) throw error;
      }
    }
  }

  /** The rows of a SELECT, as they come. */
  async *rows(sql: string, sending: Sending, waitsForEnd: boolean): AsyncGenerator<Cells> {
    const marked = sql.replace(/^SELECT /, `SELECT '${MARK}' AS mark, `);
    const chunks = (await this.guarded(() => this.post(marked, sending, waitsForEnd)))
      .setEncoding("utf8")
      [Symbol.asyncIterator]();
    let rest = "";
    for (
      let next = await this.guarded(() => chunks.next());
      !next.done;
      next = await this.guarded(() => chunks.next())
    ) {
      const lines = (rest + next.value).split("\n");
      rest = lines.pop() ?? "";
      const strange = lines.findIndex((line) => !line.startsWith(`${MARK}\t`));
      if (strange >= 0) throw this.failure([...lines.slice(strange), rest].join("\n"));
      if (lines.length > 0) yield lines.map((line) => cellsOf(line.slice(MARK.length + 1)));
    }
    if (rest !== "" || sending.signal?.aborted) throw this.failure(rest || "it does not answer");
  }

  close(): void {
    this.agent.destroy();
  }

  private async post(sql: string, { signal, id, msToReply }: Sending, waitsForEnd: boolean): Promise<IncomingMessage> {
    const { host, port, isSecure, user, password, database } = this.endpoint;
    // The agent's own timers are late if the program was busy.
    const isStale = performance.now() - this.lastUse > MS_OF_IDLENESS;
    for (const socket of isStale ? Object.values(this.agent.freeSockets).flat() : []) socket?.destroy();
    this.lastUse = performance.now();
    const parameters = new URLSearchParams({ ...this.settings, wait_end_of_query: waitsForEnd ? "1" : "0" });
    if (database) parameters.set("database", database);
    if (id) parameters.set("query_id", id);
    signal?.throwIfAborted();
    const options = { host, port, agent: this.agent, method: "POST", auth: `${user}:${password}` };
    const request = (isSecure ? https : http).request({ ...options, path: `/?${parameters}` });
    // With the signal as an option, aborting a reply that is whole but unread would raise an error that nobody can hear.
    const hangUp = () => request.destroy();
    signal?.addEventListener("abort", hangUp);
    request.on("close", () => signal?.removeEventListener("abort", hangUp));
    const timer = msToReply && setTimeout(() => request.destroy(new Error("it does not answer")), msToReply);
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on("response", resolve).on("error", reject).end(sql);
    }).finally(() => clearTimeout(timer));
    if (response.statusCode === 200) return response;
    throw this.failure((await text(response)) || `HTTP status ${response.statusCode}`);
  }

  private async guarded<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      throw error instanceof ServerError ? error : new ServerError(this.label, causeOf(error), true);
    }
  }

  private failure(reply: string): ServerError {
    const complaint = /Code: \d+.*/s.exec(reply)?.[0] ?? reply;
    const isLost = /NetException|Connection (?:refused|reset)|All connection tries failed|read after eof/i.test(
      complaint,
    );
    const cause = complaint.replace(/^Code: \d+[.,] (?:e\.displayText\(\) = )?DB::\w+: |, e\.what\(\) = .*/gs, "");
    return new ServerError(this.label, cause.trim().replace(/\s+/g, " ").slice(0, 400), isLost);
  }
}

function cellsOf(line: string): (string | null)[] {
  const cells = line.split("\t");
  if (!line.includes("\\")) return cells;
  return cells.map((cell) =>
    cell === "\\N" ? null : cell.replace(/\\(.)/gs, (_, sign: string) => ESCAPED[sign] ?? sign),
  );
}
