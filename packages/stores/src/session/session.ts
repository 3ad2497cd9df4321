import { bound } from "#dialects";
import { type Deadline, JaguarError, LimitError } from "#hypergraph";
import type { Connection, Driver, ReplyRows, Request, Sender, Statement, TableMaker } from "./driver.js";
import { DatabaseError } from "./errors.js";
import type { ConnectOptions } from "./options.js";

const MS_BETWEEN_CHECKS = 20;

/** What a session owes to those who started it. */
export interface Supervision extends Pick<ConnectOptions, "onStatement"> {
  readonly deadlines: readonly Deadline[];
  onClose(): void;
}

/** Sends statements on one connection, and stops them at the run's limits. */
export class Session implements Sender {
  readonly tables: TableMaker;
  private running: Promise<unknown> = Promise.resolve();
  private hasBegun = false;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly connection: Connection,
    private readonly supervision: Supervision,
  ) {
    this.tables = connection.tableMaker(this);
  }

  read(statement: Statement): Promise<ReplyRows> {
    return this.send(statement, (request) => this.connection.read(request));
  }

  write(statement: Statement): Promise<number> {
    return this.send(statement, (request) => this.connection.write(request));
  }

  /** As `Connection.hold`. */
  async hold(tables: readonly string[]): Promise<boolean> {
    return (await this.connection.hold?.(this, tables)) ?? true;
  }

  /** Rows whose number is known are counted, since DuckDB's driver ends a failed stream as if it were complete. */
  async *stream(statement: Statement, expected?: bigint): AsyncGenerator<ReplyRows> {
    const fetch = await this.send(statement, (request) => this.connection.cursor(request, expected !== undefined));
    let received = 0n;
    let next = this.watch(fetch);
    for (let rows = await next; rows.length > 0; rows = await next) {
      // The engine finds the next rows while these are used. If nobody waits for them, nobody needs their error.
      next = this.watch(fetch);
      next.catch(() => {});
      received += BigInt(rows.length);
      yield rows;
      this.check();
    }
    if (received === (expected ?? received)) return;
    throw new DatabaseError(
      `the run is incomplete: ${this.driver.dialect.name} sent ${received} of ${expected} answers; it may lack memory or disk`,
    );
  }

  close(): Promise<void> {
    this.closing ??= this.running.then(() => this.connection.close()).finally(this.supervision.onClose);
    return this.closing;
  }

  private async send<Result>(statement: Statement, work: (request: Request) => Promise<Result>): Promise<Result> {
    // Beginning waits until now, so that a limit met in it stops the run like any other.
    if (!this.hasBegun) {
      this.hasBegun = true;
      const { opening, begin } = this.connection;
      if (opening !== "") await this.send({ sql: opening }, begin);
    }
    const { dialect, takesParameters } = this.driver;
    const request = { ...statement, ...bound(statement.sql, dialect.literal, takesParameters) };
    return this.watch(() => {
      this.supervision.onStatement?.(request.sql, request.parameters);
      return work(request);
    });
  }

  private async watch<Result>(work: () => Promise<Result>): Promise<Result> {
    this.check();
    const working = work();
    this.running = working.catch(() => {});
    const timer = setInterval(() => {
      try {
        this.check();
      } catch {
        this.connection.cancel();
      }
    }, MS_BETWEEN_CHECKS);
    try {
      return await working;
    } catch (error) {
      throw error instanceof JaguarError ? error : this.driver.explain(error);
    } finally {
      clearInterval(timer);
      // A limit that has passed is the true cause of whatever the cancelled statement says.
      this.check();
    }
  }

  private check(): void {
    if (this.closing) throw new LimitError("aborted", "stopped, because the database was closed");
    for (const deadline of this.supervision.deadlines) deadline.check();
  }
}
