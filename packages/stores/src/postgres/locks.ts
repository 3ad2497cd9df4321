// A snapshot does not cover TRUNCATE, a rewrite of a table, or one that takes another's name: a transaction that began
// before one of these finds the table empty. So a run locks its tables, and checks that they are those of its snapshot.
import { excerpt } from "#hypergraph";
import type { Sender } from "../session/driver.js";
import { DatabaseError } from "../session/errors.js";
import type { Transaction } from "./transactions.js";

const MOST_RESTARTS = 5;
const FIRST_USER_OID = 16_384;
// The functions see the catalog as it is now, and pg_class as it was. Our locks include partitions and views' tables.
const CHANGED =
  "SELECT now.identity FROM pg_locks l CROSS JOIN pg_identify_object(CAST('pg_class' AS regclass), l.relation, 0) now " +
  "LEFT JOIN pg_class c ON c.oid = l.relation LEFT JOIN pg_namespace n ON n.oid = c.relnamespace " +
  `WHERE l.pid = pg_backend_pid() AND l.locktype = 'relation' AND l.relation >= ${FIRST_USER_OID} ` +
  "AND now.type NOT LIKE '%index' AND now.schema !~ '^pg_t' AND (c.oid IS NULL " +
  "OR c.relfilenode <> pg_relation_filenode(c.oid) OR format('%I.%I', n.nspname, c.relname) <> now.identity)";

/** As `Connection.hold`, for one transaction. */
export function holderOf({ restart, keepLocks }: Transaction) {
  let restarts = 0;
  return async (sender: Sender, tables: readonly string[]): Promise<boolean> => {
    // To read no row locks all that reading would, and needs no further right.
    const reads = tables.map((table) => ` UNION ALL (SELECT NULL FROM ${table} LIMIT 0)`);
    const [[changed] = []] = await sender.read({ sql: CHANGED + reads.join("") });
    if (changed === undefined) {
      await keepLocks?.(sender);
      return true;
    }
    if (!restart || ++restarts > MOST_RESTARTS) {
      throw new DatabaseError(`${excerpt(String(changed))} was truncated or replaced as the run began; run it again`);
    }
    await restart(sender, async () => {
      for (const table of tables) await lockIfAllowed(sender, table);
    });
    return false;
  };
}

/** LOCK can come before the snapshot, but not every relation takes it, nor every role. */
async function lockIfAllowed(sender: Sender, table: string): Promise<void> {
  try {
    await sender.write({ sql: `SAVEPOINT locking; LOCK TABLE ${table} IN ACCESS SHARE MODE; RELEASE locking` });
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    await sender.write({ sql: "ROLLBACK TO locking; RELEASE locking" });
  }
}
