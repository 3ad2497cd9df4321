// One server's HTTP interface. Node's fetch would give up on a statement after five minutes, so this uses node:http.
import { isUtf8 } from "node:buffer";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { InputError } from "#hypergraph";
import type { ReplyRows } from "../session/driver.js";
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

// Progress may be reported in headers, one for each tenth of a second.
const MOST_HEADER_BYTES = 2 ** 26;

// Once a server or a proxy has sent the status 200, a complaint can only follow in the body. So each true row is marked,
// and anything else is a failure.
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
  /** Hears what the server that replied calls itself. It may throw. */
  readonly onReplyFrom?: (name: string) => void;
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

  /** All of a statement's rows. These are figures and names, so bytes that are not UTF-8 are let through. */
  async read(sql: string, sending: Sending = {}): Promise<ReplyRows> {
    for (let tries = 1; ; tries++) {
      try {
        const batches: ReplyRows[] = [];
        for await (const rows of this.rows(sql, sending, true, false)) batches.push(rows);
        return batches.flat();
      } catch (error) {
        const metDrop =
          /^SELECT .* FROM system\.(?:tables|columns) /.test(sql) && /doesn't exist|is dropped/.test(causeOf(error));
        if (!metDrop || tries === MOST_LISTINGS) throw error;
      }
    }
  }

  /** A statement's rows, as they come. With `waitsForEnd`, the server holds them back until it has them all. */
  async *rows(sql: string, sending: Sending, waitsForEnd: boolean, isExact = true): AsyncGenerator<ReplyRows> {
    const marked = sql.replace(/^SELECT (?:DISTINCT )?/, `$&'${MARK}' AS mark, `);
    const response = await this.guarded(() => this.post(marked, sending, waitsForEnd));
    const chunks: AsyncIterator<Buffer> = response[Symbol.asyncIterator]();
    const nextChunk = () => this.guarded(() => chunks.next());
    let rest: Buffer[] = [];
    for (let next = await nextChunk(); !next.done; next = await nextChunk()) {
      const end = next.value.lastIndexOf("\n") + 1;
      if (end === 0) {
        rest.push(next.value);
        continue;
      }
      const bytes = Buffer.concat([...rest, next.value.subarray(0, end)]);
      rest = [next.value.subarray(end)];
      const lines = bytes.toString().split("\n").slice(0, -1);
      const strange = lines.findIndex((line) => !line.startsWith(`${MARK}\t`));
      if (strange >= 0) {
        const more = await text({ [Symbol.asyncIterator]: () => chunks }).catch(() => "");
        throw this.failure([...lines.slice(strange), rest.join("") + more].join("\n"));
      }
      if (isExact && !isUtf8(bytes)) {
        throw new InputError(
          "an answer holds bytes that are not UTF-8, which would print like others; select hex(…) of that column in a view",
        );
      }
      yield lines.map((line) => cellsOf(line.slice(MARK.length + 1)));
    }
    const last = rest.join("");
    if (last !== "" || sending.signal?.aborted) throw this.failure(last || "it does not answer");
  }

  close(): void {
    this.agent.destroy();
  }

  private async post(sql: string, sending: Sending, waitsForEnd: boolean): Promise<IncomingMessage> {
    const { signal, id, msToReply, onReplyFrom } = sending;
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
    const request = (isSecure ? https : http).request({
      ...options,
      maxHeaderSize: MOST_HEADER_BYTES,
      path: `/?${parameters}`,
    });
    // With the signal as an option, aborting a reply that is whole but unread would raise an error that nobody can hear.
    const hangUp = () => request.destroy();
    signal?.addEventListener("abort", hangUp);
    request.on("close", () => signal?.removeEventListener("abort", hangUp));
    const timer = msToReply && setTimeout(() => request.destroy(new Error("it does not answer")), msToReply);
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on("response", resolve).on("error", reject).end(sql);
    }).finally(() => clearTimeout(timer));
    const { "x-clickhouse-exception-code": code, "x-clickhouse-server-display-name": name } = response.headers;
    try {
      if (name !== undefined) onReplyFrom?.(String(name));
    } catch (error) {
      response.destroy();
      throw error;
    }
    if (response.statusCode === 200 && code === undefined) return response;
    throw this.failure((await text(response)) || (code ? `error ${code}` : `HTTP status ${response.statusCode}`));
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
    return new ServerError(
      this.label,
      cause.trim().replace(/\s+/g, " ").slice(0, 400) || "its reply is no row",
      isLost,
    );
  }
}

function cellsOf(line: string): (string | null)[] {
  const cells = line.split("\t");
  if (!line.includes("\\")) return cells;
  return cells.map((cell) =>
    cell === "\\N" ? null : cell.replace(/\\(.)/gs, (_, sign: string) => ESCAPED[sign] ?? sign),
  );
}
