import type pg from "pg";
import type { Driver } from "../session/dialect.js";
import { causeOf, DatabaseError, loadDriver } from "../session/errors.js";
import { addressOf } from "./address.js";
import { connectionOf, rollBack } from "./connection.js";
import { postgres } from "./dialect.js";

const MS_TO_CONNECT = 10_000;
const MS_BEFORE_KEEPALIVE = 10_000;

const BEGIN = "BEGIN ISOLATION LEVEL REPEATABLE READ";
const SETTINGS = [
  // Values are read as text.
  "DateStyle = 'ISO'",
  "TimeZone = 'UTC'",
  "extra_float_digits = 3",
  // Each statement runs once, and to its end.
  "jit = off",
  "cursor_tuple_fraction = 1",
  "default_statistics_target = 10",
  // One wrong estimate would make a linear step quadratic.
  "enable_nestloop = off",
  // A sort reads all its input before it gives a row, and answers must stream.
  "enable_mergejoin = off",
].map((setting) => `SET LOCAL ${setting}`);

/** Each session is one transaction, which is never committed. */
export async function openPostgres(url: string, oneSnapshot: boolean): Promise<Driver> {
  const { label, withoutSecrets } = addressOf(url);
  const { Pool, DatabaseError: ServerError } = (await loadDriver<{ default: typeof pg }>("pg", postgres.name)).default;
  const failure = (what: string, error: unknown) =>
    new DatabaseError(`${what} PostgreSQL at ${withoutSecrets(`${label}: ${causeOf(error)}`)}`);
  const pool = new Pool({
    connectionString: url,
    fallback_application_name: "jaguar",
    // Answers that wait to be read hold a connection each, so a bounded pool could wait for ever.
    max: Number.POSITIVE_INFINITY,
    allowExitOnIdle: true,
    connectionTimeoutMillis: MS_TO_CONNECT,
    keepAlive: true,
    keepAliveInitialDelayMillis: MS_BEFORE_KEEPALIVE,
    types: { getTypeParser: () => (text: string) => text },
  });
  // A connection that breaks while idle fails its next statement. Unheard, the event would end the process.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));

  const begin = [BEGIN];
  let keeper: pg.PoolClient | undefined;
  try {
    keeper = await pool.connect();
    if (oneSnapshot) begin.push(await exportSnapshot(keeper));
    else keeper = void keeper.release();
  } catch (error) {
    keeper?.release(true);
    await pool.end();
    throw failure("cannot connect to", error);
  }

  return {
    dialect: postgres,
    isFrozen: oneSnapshot,
    async connect() {
      const client = await pool
        .connect()
        .catch((error: unknown) => Promise.reject(failure("cannot connect to", error)));
      return connectionOf(client, pool, [...begin, ...SETTINGS].join("; "));
    },
    explain(error) {
      // Class 08 is a broken connection, and 57P a server that shuts down or ends the session.
      const isLost = !(error instanceof ServerError) || /^(?:08|57P)/.test(error.code ?? "");
      return failure(isLost ? "the run is incomplete: lost the connection to" : "a statement failed in", error);
    },
    async close() {
      if (keeper) await rollBack(keeper, false);
      await pool.end();
    },
  };
}

/** Gives the statement that makes another transaction see what this one does, for as long as this one lasts. */
async function exportSnapshot(client: pg.PoolClient): Promise<string> {
  await client.query(`${BEGIN} READ ONLY; SET LOCAL idle_in_transaction_session_timeout = 0`);
  const { rows } = await client.query<{ id: string }>("SELECT pg_export_snapshot() AS id");
  return `SET TRANSACTION SNAPSHOT ${client.escapeLiteral(rows[0]?.id ?? "")}`;
}
