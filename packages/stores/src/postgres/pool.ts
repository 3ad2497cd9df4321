import type pg from "pg";
import { InputError } from "#hypergraph";
import { causeOf, loadDriver } from "../session/errors.js";
import type { HostCandidate } from "./address.js";
import { ServerLine } from "./line.js";
import { type LoginRule, loginRuleOf, watchLogin } from "./login.js";
import type { Settings } from "./parameters.js";

const MS_BEFORE_KEEPALIVE = 10_000;
const NO_SSL = "does not support SSL";
// The rest of a server's connections are left to its other clients.
const SHARE_OF_CONNECTIONS = 0.8;
const PROBE =
  "SELECT pg_is_in_recovery(), to_json(current_schemas(false)), " +
  `least(floor(${SHARE_OF_CONNECTIONS} * CAST(current_setting('max_connections') AS integer)), ` +
  "(SELECT nullif(rolconnlimit, -1) FROM pg_roles WHERE rolname = session_user AND NOT rolsuper))";

/** A pool whose server has answered. */
export interface OpenPool {
  readonly pool: pg.Pool;
  /** Host, port and database, without the user's credentials. */
  readonly label: string;
  readonly searchPath: readonly string[];
  readonly mostConnections: number;
  close(): Promise<void>;
}

/** The server of an application's pool. The pool stays as it is, and stays open. */
export async function borrowedPool(pool: pg.Pool, signal?: AbortSignal): Promise<OpenPool> {
  const { mostConnections, searchPath } = await probe(pool, signal);
  const most = Math.min(mostConnections, pool.options.max);
  return { pool, label: "the given pool", searchPath, mostConnections: most, close: async () => {} };
}

/** The first server that lets us in and is no standby. Otherwise, the error tells what each one said. */
export async function ownPool(settings: Settings, candidates: readonly HostCandidate[], signal?: AbortSignal) {
  const rule = loginRuleOf(settings);
  const library = (await loadDriver<{ default: typeof pg }>("pg", "PostgreSQL")).default;
  if (settings.channel_binding === "require" && !("enableChannelBinding" in new library.Client({ ssl: false }))) {
    throw new InputError("channel_binding=require needs pg 8.14 or later; run: npm install pg@8");
  }
  const complaints: string[] = [];
  for (const { label, ways } of candidates) {
    const causes: string[] = [];
    for (const way of ways) {
      const { pool, close } = newPool(library, way, rule);
      try {
        return { pool, label, close, ...(await probe(pool, signal)) } satisfies OpenPool;
      } catch (error) {
        await close();
        signal?.throwIfAborted();
        causes.push(causeOf(error));
        // A server that cannot be reached, or cannot serve, is not asked again in another way.
        if (/ECONNREFUSED|ENOTFOUND|EHOSTUNREACH|timeout|is a standby/.test(causeOf(error))) break;
      }
    }
    const telling = [...new Set(causes)].filter((cause) => !cause.includes(NO_SSL));
    complaints.push(`${label}: ${telling.join("; and then: ") || causes[0]}`);
  }
  throw new Error(complaints.join("; nor at "));
}

async function probe(pool: pg.Pool, signal?: AbortSignal) {
  const line = await ServerLine.from(pool, signal);
  const [reply] = await line.send(PROBE, [], signal).finally(() => line.release(false));
  const [isStandby, schemas, most] = reply?.rows[0] ?? [];
  if (isStandby !== "f") throw new Error("it is a standby, which cannot hold temporary tables");
  return { searchPath: JSON.parse(schemas) as string[], mostConnections: Math.max(1, Number(most)) };
}

function newPool({ Pool, Client }: typeof pg, config: pg.PoolConfig, rule: LoginRule) {
  const connecting = new Set<pg.Client>();

  class CheckedClient extends Client {
    override connect(): Promise<pg.Client>;
    override connect(done: (error?: Error) => void): void;
    override connect(done?: (error?: Error) => void): Promise<pg.Client> | undefined {
      const objection = watchLogin(this, rule);
      connecting.add(this);
      const connected = super
        .connect()
        .then(() => {
          const error = objection();
          if (error) throw error;
          return this;
        })
        .catch((error: unknown) => {
          // pg leaves the socket open, and the server keeps it for a minute.
          this.on("error", () => {}).connection.stream.destroy();
          throw error;
        })
        .finally(() => connecting.delete(this));
      return done ? void connected.then(() => done(), done) : connected;
    }
  }

  const pool = new Pool({
    ...config,
    Client: CheckedClient,
    // Calls take turns before they come here.
    max: Number.POSITIVE_INFINITY,
    allowExitOnIdle: true,
    keepAlive: true,
    keepAliveInitialDelayMillis: MS_BEFORE_KEEPALIVE,
  });
  const close = () => {
    for (const client of connecting) client.connection.stream.destroy();
    return pool.end();
  };
  // The pool drops a connection that breaks while idle. Unheard, the event would end the process.
  return { pool: pool.on("error", () => {}), close };
}
