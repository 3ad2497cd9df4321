import type pg from "pg";
import { postgres, quoted } from "#dialects";
import { InputError, JaguarError } from "#hypergraph";
import type { Driver, Opening } from "../session/driver.js";
import { causeOf, DatabaseError } from "../session/errors.js";
import type { PostgresPool } from "../session/options.js";
import { censorOf } from "../session/passwords.js";
import { amountOf, candidatesOf } from "./address.js";
import { connectionOf } from "./connection.js";
import type { Settings } from "./parameters.js";
import { borrowedPool, ownPool } from "./pool.js";
import { settingsOf } from "./settings.js";
import { SharedTransaction, Transactions } from "./transactions.js";
import { Turns } from "./turns.js";

const MOST_AT_WORK = 10;
const NEEDED = [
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
];
// A pooler would refuse these at the start of a connection, or hand them on to its other clients.
const FROM_ADDRESS = [
  "timezone",
  "datestyle",
  "statement_timeout",
  "lock_timeout",
  "idle_in_transaction_session_timeout",
] as const;

export async function openPostgres(source: string | PostgresPool, { oneSnapshot, signal }: Opening): Promise<Driver> {
  const settings = typeof source === "string" ? settingsOf(source) : {};
  const limit = amountOf(settings, "connection_limit") || undefined;
  const censor = censorOf([settings.password, settings.sslpassword]);
  const failure = (what: string, error: unknown, place = "") =>
    error instanceof JaguarError ? error : new DatabaseError(`${what} PostgreSQL at ${censor(place + causeOf(error))}`);
  const opening =
    typeof source === "string"
      ? ownPool(settings, candidatesOf(settings), signal)
      : borrowedPool(checkedPool(source), signal);
  const { pool, label, searchPath, mostConnections, close } = await opening.catch((error: unknown) => {
    throw failure("cannot connect to", error, typeof source === "string" ? "" : "the given pool: ");
  });
  const unreachable = (error: unknown) => failure("cannot connect to", error, `${label}: `);

  const turns = new Turns(limit ?? MOST_AT_WORK, Math.min(limit ?? mostConnections, mostConnections));
  const own = new Transactions(pool, turns, statementsFor(settings, searchPath));
  let shared: SharedTransaction | undefined;
  try {
    shared = oneSnapshot ? await SharedTransaction.begin(own, signal) : undefined;
  } catch (error) {
    await close();
    throw unreachable(error);
  }

  return {
    dialect: postgres,
    takesParameters: true,
    isFrozen: oneSnapshot,
    isCrowded: () => !shared && own.isCrowded,
    connect: async () => connectionOf((shared ?? own).next(), unreachable),
    explain(error) {
      // Only the server's own errors have a severity. Class 08 is a broken connection, and 57P a session that was ended.
      const { severity, code = "" } = Object(error) as Partial<pg.DatabaseError>;
      const isLost = severity === undefined || /^(?:08|57P)/.test(code);
      const what = isLost ? "the run is incomplete: lost the connection to" : "a statement failed in";
      return failure(what, error, `${label}: `);
    },
    async close() {
      await shared?.end();
      await close();
    },
  };
}

function checkedPool(given: PostgresPool): pg.Pool {
  const pool = given as pg.Pool & { readonly Client?: { readonly prototype: object } };
  if ("binary" in pool.options && pool.options.binary)
    throw new InputError("the pool must not have pg's option binary");
  if (pool.Client && !("getStartupConf" in pool.Client.prototype)) {
    throw new InputError("a pool of pg.native cannot be used, since its statements cannot be stopped; give a pg.Pool");
  }
  return pool;
}

function statementsFor(settings: Settings, searchPath: readonly string[]): string {
  const given = FROM_ADDRESS.flatMap((name) => {
    const value = settings[name] ?? "default";
    return value.toLowerCase() === "default" ? [] : `${name} = ${postgres.literal(value)}`;
  });
  const schemas = settings.schema?.split(",").map((name) => name.trim().replace(/^"(.*)"$/, "$1"));
  const path = schemas ? [`search_path = ${[...schemas, ...searchPath].map(quoted).join(", ")}`] : [];
  return [...given, ...path, ...NEEDED].map((setting) => `SET LOCAL ${setting}`).join("; ");
}
