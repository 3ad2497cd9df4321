import type pg from "pg";
import { causeOf } from "../session/errors.js";
import type { Candidate } from "./address.js";

const MS_BEFORE_KEEPALIVE = 10_000;
const NO_SSL = "does not support SSL";

/** The first server that lets us in and is no standby. Otherwise, the error tells what each one said. */
export async function poolOf(library: typeof pg, candidates: readonly Candidate[]) {
  const complaints: string[] = [];
  for (const { label, ways } of candidates) {
    const causes: string[] = [];
    for (const way of ways) {
      const pool = newPool(library, way);
      try {
        const { rows } = await pool.query<{ standby: string }>("SELECT pg_is_in_recovery() AS standby");
        if (rows[0]?.standby === "f") return { pool, label };
        causes.push("it is a standby, which cannot hold temporary tables");
        await pool.end();
        break;
      } catch (error) {
        await pool.end();
        causes.push(causeOf(error));
        // A server that cannot be reached is not asked again in another way.
        if (/ECONNREFUSED|ENOTFOUND|EHOSTUNREACH|timeout/.test(causeOf(error))) break;
      }
    }
    complaints.push(`${label}: ${causes.find((cause) => !cause.includes(NO_SSL)) ?? causes[0]}`);
  }
  throw new Error(complaints.join("; nor at "));
}

function newPool({ Pool }: typeof pg, config: pg.PoolConfig): pg.Pool {
  const pool = new Pool({
    fallback_application_name: "jaguar",
    ...config,
    // Answers that wait to be read hold a connection each, so a bounded pool could wait for ever.
    max: Number.POSITIVE_INFINITY,
    allowExitOnIdle: true,
    keepAlive: true,
    keepAliveInitialDelayMillis: MS_BEFORE_KEEPALIVE,
    types: { getTypeParser: () => (text: string) => text },
  });
  // A connection that breaks while idle fails its next statement. Unheard, the event would end the process.
  return pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
}
