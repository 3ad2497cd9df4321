import type pg from "pg";
import { abortable } from "../session/abortable.js";
import type { Turn } from "./turns.js";

const MS_BETWEEN_CANCELS = 250;
// A server that takes longer to cancel or to roll back is hung up on, which also rolls back.
const MS_OF_PATIENCE = 2000;
// An application's pool may have parsers of its own.
const AS_TEXT = { getTypeParser: () => (text: string) => text };

/** What pg has for the protocol's cancel request. Its declarations leave these out. */
interface Wire extends pg.Connection {
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processId: number, secretKey: number): void;
}
interface Keyed extends pg.PoolClient {
  readonly processID: number;
  readonly secretKey: number;
  readonly sslNegotiation?: string;
}

// A connection that breaks while idle fails its next statement. Unheard, the event would end the process.
const ignore = () => {};

/** One of a pool's connections, for as long as we have it. */
export class ServerLine {
  /** We gave it up, since the server did not stop when it was asked to. */
  isHungUp = false;
  private firstCancel: number | undefined;
  private nextCancel = 0;
  private cancelling: Promise<unknown> | undefined;

  private constructor(
    private readonly client: pg.PoolClient,
    private readonly pool: pg.Pool,
    private readonly turn?: Turn,
  ) {
    client.on("error", ignore);
  }

  static async from(pool: pg.Pool, signal?: AbortSignal, turn?: Turn): Promise<ServerLine> {
    const connecting = pool.connect();
    try {
      const waiting = abortable(connecting, signal);
      return new ServerLine(await (turn?.during(waiting) ?? waiting), pool, turn);
    } catch (error) {
      connecting.then((client) => client.release(), ignore);
      turn?.end();
      throw error;
    }
  }

  /** The reply to each statement in the text. With a signal, it hangs up once that is aborted. */
  async send(text: string, values: readonly string[] = [], signal?: AbortSignal): Promise<pg.QueryArrayResult[]> {
    const sending = this.client.query({ text, values: [...values], rowMode: "array", types: AS_TEXT });
    try {
      return [await abortable(this.turn?.during(sending) ?? sending, signal)].flat();
    } finally {
      if (signal?.aborted) this.hangUp();
    }
  }

  /** As `Connection.cancel`. */
  cancel(): void {
    const now = performance.now();
    this.firstCancel ??= now;
    if (now > this.firstCancel + MS_OF_PATIENCE) this.hangUp();
    else if (now >= this.nextCancel) {
      this.nextCancel = Number.POSITIVE_INFINITY;
      this.cancelling = this.requestCancel().then(() => {
        this.nextCancel = performance.now() + MS_BETWEEN_CANCELS;
      }, ignore);
    }
  }

  /** Sends a ROLLBACK of some kind, and tells whether the connection can be used again. */
  async undo(sql: string): Promise<boolean> {
    // A cancel that is still on its way must not hit a later statement.
    if (!this.isHungUp) await this.cancelling;
    const wasCancelled = this.firstCancel !== undefined;
    [this.firstCancel, this.nextCancel] = [undefined, 0];
    try {
      await this.send(sql, [], AbortSignal.timeout(MS_OF_PATIENCE));
      return true;
    } catch {
      if (wasCancelled) this.hangUp();
      return false;
    }
  }

  /** Ends the transaction, and with it every table that it made, and gives the connection back. */
  async release(isInTransaction = true): Promise<void> {
    const isSound = !this.isHungUp && (!isInTransaction || (await this.undo("ROLLBACK")));
    if (isSound) this.client.off("error", ignore);
    else this.hangUp();
    this.client.release(!isSound);
    this.turn?.end();
  }

  private hangUp(): void {
    this.isHungUp = true;
    this.client.connection.stream.destroy();
  }

  /** Unlike pg_cancel_backend, this needs no free connection, and a pooler passes it on. */
  private async requestCancel(): Promise<void> {
    const { host, port, ssl, processID, secretKey, sslNegotiation, constructor: Client } = this.client as Keyed;
    const wire = new (Client as typeof pg.Client)(this.pool.options).connection as Wire;
    const request = () => wire.cancel(processID, secretKey);
    wire.on("sslconnect", request).on("connect", () => {
      if (!ssl) request();
      else if (sslNegotiation !== "direct") wire.requestSsl();
    });
    // The server closes the socket once it has acted.
    const ended = new Promise((resolve) => wire.on("end", resolve).on("error", resolve));
    if (host.startsWith("/")) wire.connect(`${host}/.s.PGSQL.${port}`);
    else wire.connect(port, host);
    await abortable(ended, AbortSignal.timeout(MS_OF_PATIENCE)).finally(() => wire.stream.destroy());
  }
}
