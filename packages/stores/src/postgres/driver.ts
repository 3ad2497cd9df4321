import type pg from "pg";
import type { Driver } from "../session/driver.js";
import { causeOf, DatabaseError, loadDriver } from "../session/errors.js";
import { censorOf } from "../session/passwords.js";
import { candidatesOf } from "./address.js";
import { connectionOf, rollBack } from "./connection.js";
import { postgres } from "./dialect.js";
import { poolOf } from "./pool.js";
import { settingsOf } from "./settings.js";

const BEGIN = "BEGIN ISOLATION LEVEL REPEATABLE READ";
const SETTINGS = [
  // Values are read as text.
  "DateStyle = 'ISO'",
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
export async function openPostgres(address: string, oneSnapshot: boolean): Promise<Driver> {
  const settings = settingsOf(address);
  const candidates = candidatesOf(settings);
  const censor = censorOf([settings.password, settings.sslpassword]);
  const library = (await loadDriver<{ default: typeof pg }>("pg", postgres.name)).default;
  const { pool, label } = await poolOf(library, candidates).catch((error: unknown) => {
    throw new DatabaseError(`cannot connect to PostgreSQL at ${censor(causeOf(error))}`);
  });
  const failure = (what: string, error: unknown) =>
    new DatabaseError(`${what} PostgreSQL at ${censor(`${label}: ${causeOf(error)}`)}`);

  // A role may be read-only by default, and temporary tables count as writing.
  const begin = [`${BEGIN} READ WRITE`];
  let keeper: pg.PoolClient | undefined;
  try {
    keeper = oneSnapshot ? await pool.connect() : undefined;
    if (keeper) begin.push(await exportSnapshot(keeper));
  } catch (error) {
    keeper?.release(true);
    await pool.end();
    throw failure("cannot connect to", error);
  }

  return {
    dialect: postgres,
    takesParameters: true,
    isFrozen: oneSnapshot,
    async connect() {
      const client = await pool
        .connect()
        .catch((error: unknown) => Promise.reject(failure("cannot connect to", error)));
      return connectionOf(client, pool, [...begin, ...SETTINGS].join("; "));
    },
    explain(error) {
      // Class 08 is a broken connection, and 57P a server that shuts down or ends the session.
      const isLost = !(error instanceof library.DatabaseError) || /^(?:08|57P)/.test(error.code ?? "");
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
