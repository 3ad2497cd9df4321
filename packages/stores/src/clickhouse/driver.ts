import { dialectOf, MOST_DIGITS } from "#dialects";
import { JaguarError, LimitError } from "#hypergraph";
import type { Driver, Opening } from "../session/driver.js";
import { causeOf, DatabaseError } from "../session/errors.js";
import { censorOf } from "../session/passwords.js";
import { addressOf, clusterAt } from "./cluster.js";
import { ClusterConnection } from "./connection.js";
import { SECONDS_OF_LEASE, sweep } from "./lease.js";
import { ServerError } from "./server.js";

const MS_TO_SWEEP = 5000;

/** ClickHouse has no snapshot. With `oneSnapshot`, tables are at least described only once. */
export async function openClickHouse(url: string, { oneSnapshot, signal }: Opening): Promise<Driver> {
  const address = addressOf(url);
  const censor = censorOf([address.password]);
  const failure = (what: string, error: unknown) => {
    const place = error instanceof ServerError ? ` at ${error.server}` : "";
    return new DatabaseError(`${what} ClickHouse${censor(`${place}: ${causeOf(error)}`)}`);
  };
  const cluster = await clusterAt(address, signal).catch((error: unknown) => {
    signal?.throwIfAborted();
    throw error instanceof JaguarError ? error : failure("cannot connect to", error);
  });

  let nextSweep = 0;
  const sweepIfDue = async () => {
    if (cluster.now() < nextSweep) return;
    nextSweep = cluster.now() + SECONDS_OF_LEASE;
    await Promise.allSettled(
      cluster.shards.map((shard) => sweep(shard, cluster.scratch, AbortSignal.timeout(MS_TO_SWEEP))),
    );
  };
  return {
    dialect: dialectOf(cluster),
    takesParameters: false,
    isFrozen: oneSnapshot,
    connect: async () => new ClusterConnection(cluster, sweepIfDue),
    explain(error) {
      const cause = causeOf(error);
      if (/passed to .?throwIf|Decimal math overflow/.test(cause)) {
        return new LimitError(
          "size",
          `a count or a sum passes ${MOST_DIGITS} digits, which is the most that ClickHouse is trusted with`,
        );
      }
      if (/memory limit.* exceeded/i.test(cause))
        return new LimitError("memory", `ClickHouse ran out of memory (${censor(cause)})`);
      const isLost = error instanceof ServerError && error.isLost;
      return failure(isLost ? "the run is incomplete: a connection was lost in" : "a statement failed in", error);
    },
    async close() {
      for (const shard of cluster.shards) shard.close();
    },
  };
}
