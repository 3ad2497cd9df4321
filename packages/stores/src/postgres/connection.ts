import type { Connection, Request } from "../session/driver.js";
import { TemporaryTables, type Upkeep } from "../session/temporary-tables.js";
import type { ServerLine } from "./line.js";
import { holderOf } from "./locks.js";
import type { Transaction } from "./transactions.js";

const ROWS_PER_FETCH = 1024;
// The server finds all of a fetch's rows before it sends one. With several in a message, it works while we parse.
const FETCHES_AT_ONCE = 8;

const UPKEEP: Upkeep = {
  schema: "pg_temp",
  analyze: (table) => `ANALYZE ${table}`,
  // A dropped table keeps its locks until the transaction ends, and a server has only some thousands of them.
  empty: (table) => `TRUNCATE ${table}`,
};

type PgQuery = Pick<Request, "sql"> & Partial<Request>;

/** It takes one of the server's connections only when it begins, so that a run's limits hold while it waits for one. */
export function connectionOf(transaction: Transaction, explain: (error: unknown) => unknown): Connection {
  const waiting = new AbortController();
  let line: ServerLine | undefined;
  let cursors = 0;
  const send = ({ sql, parameters }: PgQuery) => {
    if (!line) throw new Error("the transaction did not begin");
    return line.send(sql, parameters);
  };
  return {
    opening: transaction.opening,
    async begin() {
      line = await transaction.begin(waiting.signal).catch((error: unknown) => Promise.reject(explain(error)));
    },
    hold: holderOf(transaction),
    read: async (statement) => (await send(statement))[0]?.rows ?? [],
    write: async (statement) => (await send(statement))[0]?.rowCount ?? 0,
    tableMaker: (sender) => new TemporaryTables(sender, UPKEEP),
    async cursor({ sql, parameters }) {
      const name = `answers_${++cursors}`;
      await send({ sql: `DECLARE ${name} NO SCROLL CURSOR FOR ${sql}`, parameters });
      return async () => {
        const replies = await send({ sql: `FETCH ${ROWS_PER_FETCH} FROM ${name};`.repeat(FETCHES_AT_ONCE) });
        // Rows that are left in a reply outlive the young heap, which doubles the time spent on each.
        const rows = replies.flatMap((reply) => reply.rows.splice(0));
        if (rows.length === 0) await send({ sql: `CLOSE ${name}` });
        return rows;
      };
    },
    cancel: () => (line ? line.cancel() : waiting.abort()),
    close: transaction.end,
  };
}
