// A session works in a transaction that is never committed. It has its own, or a savepoint in one that a command shares.
import type pg from "pg";
import { LimitError } from "#hypergraph";
import type { Sender } from "../session/driver.js";
import { ServerLine } from "./line.js";
import type { Turns } from "./turns.js";

// A role may be read-only by default, and temporary tables count as writing.
const BEGIN = "BEGIN ISOLATION LEVEL REPEATABLE READ READ WRITE";
const IDLE_LIMIT = "SET LOCAL idle_in_transaction_session_timeout";

export interface Transaction {
  /** The SQL that `begin` sends. */
  readonly opening: string;
  begin(signal: AbortSignal): Promise<ServerLine>;
  /** Starts again with a new snapshot, which it takes after `first`. Undefined if others depend on the snapshot. */
  readonly restart?: (sender: Sender, first: () => Promise<void>) => Promise<void>;
  /** Makes the locks so far last as long as the snapshot. */
  keepLocks?(sender: Sender): Promise<void>;
  /** It never fails. */
  end(): Promise<void>;
}

/** Gives each session a transaction of its own. */
export class Transactions {
  /** Calls that have a turn, and yet wait: for a pool that the application also uses, or for a pooler. */
  private beginning = 0;

  constructor(
    private readonly pool: pg.Pool,
    private readonly turns: Turns,
    /** Statements that start with SET LOCAL. */
    readonly settings: string,
  ) {}

  get isCrowded(): boolean {
    return this.turns.isFull || this.beginning > 0;
  }

  /** `snapshot` names one that another transaction has exported. */
  next(snapshot?: string): Transaction {
    const opening = [BEGIN, ...(snapshot ? [`SET TRANSACTION SNAPSHOT '${snapshot}'`] : []), this.settings].join("; ");
    let line: ServerLine | undefined;
    const restart: Transaction["restart"] = async (sender, first) => {
      await sender.write({ sql: `ROLLBACK; ${opening}` });
      await first();
    };
    return {
      opening,
      begin: async (signal) => {
        line = await this.lineAfter(opening, signal);
        return line;
      },
      restart: snapshot ? undefined : restart,
      end: async () => line?.release(),
    };
  }

  async lineAfter(opening: string, signal: AbortSignal): Promise<ServerLine> {
    const turn = await this.turns.take(signal);
    let line: ServerLine | undefined;
    this.beginning++;
    try {
      line = await ServerLine.from(this.pool, signal, turn);
      await line.send(opening, [], signal);
      return line;
    } catch (error) {
      await line?.release();
      throw error;
    } finally {
      this.beginning--;
    }
  }
}

/** One transaction for all sessions. They use it in turn, so that one connection is enough, as behind a busy pooler. */
export class SharedTransaction {
  private snapshot = "";
  private isLent = false;

  private constructor(
    private readonly own: Transactions,
    private readonly line: ServerLine,
  ) {}

  static async begin(own: Transactions, signal = new AbortController().signal): Promise<SharedTransaction> {
    const shared = new SharedTransaction(own, await own.lineAfter(`${BEGIN}; ${IDLE_LIMIT} = 0`, signal));
    try {
      const [reply] = await shared.line.send("SELECT pg_export_snapshot()", [], signal);
      shared.snapshot = String(reply?.rows[0]?.[0]);
      return shared;
    } catch (error) {
      await shared.end();
      throw error;
    }
  }

  next(): Transaction {
    return this.isLent ? this.own.next(this.snapshot) : this.savepoint();
  }

  end(): Promise<void> {
    return this.line.release();
  }

  private savepoint(): Transaction {
    const { line } = this;
    // Only between sessions may the transaction be idle for longer than the server allows.
    const opening = `SAVEPOINT session; ${IDLE_LIMIT} TO DEFAULT; ${this.own.settings}`;
    let hasBegun = false;
    this.isLent = true;
    return {
      opening,
      async begin(signal) {
        if (line.isHungUp) throw new LimitError("timeout", "PostgreSQL did not stop in time, and was hung up on");
        hasBegun = true;
        await line.send(opening, [], signal);
        return line;
      },
      restart: async (sender, first) => {
        await sender.write({ sql: `ROLLBACK; ${BEGIN}; ${this.own.settings}; ${IDLE_LIMIT} = 0` });
        await first();
        this.snapshot = String((await sender.read({ sql: "SELECT pg_export_snapshot()" }))[0]?.[0]);
        await sender.write({ sql: opening });
      },
      keepLocks: async (sender) => void (await sender.write({ sql: `${IDLE_LIMIT} = 0; RELEASE session; ${opening}` })),
      end: async () => {
        if (hasBegun) await line.undo("ROLLBACK TO session; RELEASE session");
        this.isLent = false;
      },
    };
  }
}
