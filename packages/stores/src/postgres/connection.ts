import type pg from "pg";
import type { Connection, Request } from "../session/driver.js";
import { TemporaryTables, type Upkeep } from "../session/temporary-tables.js";

const ROWS_PER_FETCH = 1024;
// The server finds all of a fetch's rows before it sends one. With several in a message, it works while we parse.
const FETCHES_AT_ONCE = 8;
const MS_BETWEEN_CANCELS = 250;
// A server that takes longer to cancel or to roll back is hung up on, which also rolls back.
const MS_OF_PATIENCE = 2000;

const UPKEEP: Upkeep = {
  schema: "pg_temp",
  analyze: (table) => `ANALYZE ${table}`,
  // A dropped table keeps its locks until the transaction ends, and a server has only some thousands of them.
  empty: (table) => `TRUNCATE ${table}`,
};

type Query = Pick<Request, "sql"> & Partial<Request>;

export function connectionOf(client: pg.PoolClient, pool: pg.Pool, opening: string): Connection {
  const send = ({ sql, parameters = [] }: Query) =>
    client.query({ text: sql, values: [...parameters], rowMode: "array" });
  const read = async (statement: Query) => (await send(statement)).rows;
  let hasBegun = false;
  let backend: unknown;
  let firstCancel: number | undefined;
  let nextCancel = 0;
  let cursors = 0;
  return {
    opening,
    async begin() {
      hasBegun = true;
      await client.query(opening);
      // Behind a pooler, only the transaction itself knows which process serves it.
      backend = (await read({ sql: "SELECT pg_backend_pid()" }))[0]?.[0];
    },
    read,
    write: async (statement) => (await send(statement)).rowCount ?? 0,
    tableMaker: (sender) => new TemporaryTables(sender, UPKEEP),
    async cursor({ sql, parameters }) {
      const name = `answers_${++cursors}`;
      await send({ sql: `DECLARE ${name} NO SCROLL CURSOR FOR ${sql}`, parameters });
      return async () => {
        const replies = await send({ sql: `FETCH ${ROWS_PER_FETCH} FROM ${name};`.repeat(FETCHES_AT_ONCE) });
        // Rows that are left in a reply outlive the young heap, which doubles the time spent on each.
        const rows = [replies].flat().flatMap((reply) => reply.rows.splice(0));
        if (rows.length === 0) await send({ sql: `CLOSE ${name}` });
        return rows;
      };
    },
    cancel() {
      const now = performance.now();
      firstCancel ??= now;
      if (now > firstCancel + MS_OF_PATIENCE) hangUp(client);
      else if (now >= nextCancel && backend !== undefined) {
        nextCancel = Number.POSITIVE_INFINITY;
        const again = () => {
          nextCancel = performance.now() + MS_BETWEEN_CANCELS;
        };
        pool.query("SELECT pg_cancel_backend($1)", [backend]).then(again, again);
      }
    },
    // A cancel that is still on its way must not hit the connection's next user.
    close: async () => (hasBegun ? rollBack(client, firstCancel === undefined) : client.release()),
  };
}

/** Ends the transaction, and with it every table that it made. */
export async function rollBack(client: pg.PoolClient, mayReuse: boolean): Promise<void> {
  const timer = setTimeout(hangUp, MS_OF_PATIENCE, client);
  const isSound = await client.query("ROLLBACK").then(
    () => true,
    () => false,
  );
  clearTimeout(timer);
  client.release(!(isSound && mayReuse));
}

function hangUp(client: pg.PoolClient): void {
  client.connection.stream.destroy();
}
