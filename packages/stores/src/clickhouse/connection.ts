import { setMaxListeners } from "node:events";
import { excerpt } from "#hypergraph";
import type { Connection, ReplyRows, Request, Sender } from "../session/driver.js";
import type { Cluster } from "./cluster.js";
import { leaseOf, MS_BETWEEN_RENEWALS, newRunName } from "./lease.js";
import { type Sending, type Server, ServerError } from "./server.js";
import { ShardedTables } from "./tables.js";

const MS_BETWEEN_CANCELS = 250;
// A server that takes longer to stop a statement is hung up on.
const MS_TO_CANCEL = 2000;
// One that takes longer to drop a table keeps it until a sweep.
const MS_TO_DROP = 5000;
// One that takes longer to renew a lease is given up.
const MS_TO_RENEW = 30_000;

/** One run's statements. HTTP has no session, so they are told apart by their ids, which start with the run's name. */
export class ClusterConnection implements Connection {
  readonly opening = "";
  private readonly run: string;
  private readonly lease: string;
  private readonly hangUp = new AbortController();
  /** What each server called itself when it first replied. */
  private readonly names = new Map<Server, string>();
  private tables: ShardedTables | undefined;
  private renewals: NodeJS.Timeout | undefined;
  private silence: ServerError | undefined;
  private statements = 0;
  private isStreaming = false;
  private firstCancel: number | undefined;
  private nextCancel = 0;

  constructor(
    private readonly cluster: Cluster,
    private readonly sweep: () => Promise<void>,
  ) {
    // Each shard's request listens for it.
    setMaxListeners(0, this.hangUp.signal);
    this.run = newRunName(cluster.now());
    this.lease = leaseOf(cluster.scratch, this.run);
  }

  async begin() {}

  /** If one shard fails, the others are stopped, and waited for: nothing may be written after its table is dropped. */
  async read({ sql, onShards }: Request): Promise<ReplyRows> {
    const replies = this.serversFor(onShards).map((server) => server.read(sql, this.sending(server)));
    try {
      return (await Promise.all(replies)).flat();
    } catch (error) {
      const timer = setInterval(() => this.cancel(), MS_BETWEEN_CANCELS / 5);
      await Promise.allSettled(replies);
      clearInterval(timer);
      throw this.silence ?? error;
    }
  }

  async write(request: Request): Promise<number> {
    return (await this.read(request)).length;
  }

  async cursor(request: Request, isCounted: boolean) {
    const batches = this.rows(request, !isCounted);
    return async () => (await batches.next()).value ?? [];
  }

  tableMaker(sender: Sender): ShardedTables {
    this.tables = new ShardedTables(sender, this.cluster, this.run, () => this.takeLease(sender));
    return this.tables;
  }

  cancel(): void {
    const now = performance.now();
    this.firstCancel ??= now;
    // Rows that wait to be read hold their statement up, and only hanging up ends it.
    if (this.isStreaming || now > this.firstCancel + MS_TO_CANCEL) this.hangUp.abort();
    if (now < this.nextCancel) return;
    this.nextCancel = now + MS_BETWEEN_CANCELS;
    const signal = AbortSignal.timeout(MS_TO_CANCEL);
    const kill = `KILL QUERY WHERE query_id LIKE '${this.run}%'`;
    for (const server of this.cluster.shards) server.read(kill, { signal }).catch(() => {});
  }

  async close(): Promise<void> {
    clearInterval(this.renewals);
    if (this.isStreaming) this.cancel();
    const names = this.renewals ? [...(this.tables?.created ?? [])].reverse().concat(this.lease) : [];
    const dropAll = async (server: Server) => {
      for (const name of names)
        await server.read(`DROP TABLE IF EXISTS ${name}`, { signal: AbortSignal.timeout(MS_TO_DROP) });
    };
    await Promise.allSettled(this.cluster.shards.map(dropAll));
  }

  private async *rows({ sql, onShards }: Request, waitsForEnd: boolean): AsyncGenerator<ReplyRows, undefined> {
    this.isStreaming = true;
    try {
      for (const server of this.serversFor(onShards)) yield* server.rows(sql, this.sending(server), waitsForEnd);
    } catch (error) {
      throw this.silence ?? error;
    }
    this.isStreaming = false;
  }

  private async takeLease(sender: Sender): Promise<void> {
    if (this.renewals) return;
    this.renewals = setInterval(() => this.renew(), MS_BETWEEN_RENEWALS).unref();
    await this.sweep();
    await sender.write({ sql: `CREATE TABLE ${this.lease} ENGINE = Memory AS SELECT now() AS at`, onShards: true });
  }

  /** This also notices a shard that has fallen silent, for which a statement would wait for ever. */
  private renew(): void {
    for (const server of this.cluster.shards) {
      let ticks = 0;
      // Counted in ticks, so that time in which this program was busy or suspended is not held against the server.
      const watch = setInterval(() => {
        if (++ticks * 1000 < MS_TO_RENEW) return;
        this.silence ??= new ServerError(server.label, `it has not answered for ${MS_TO_RENEW / 1000} s`, true);
        this.hangUp.abort();
      }, 1000).unref();
      const stop = () => clearInterval(watch);
      server.read(`INSERT INTO ${this.lease} SELECT now()`, { signal: this.hangUp.signal }).then(stop, stop);
    }
  }

  private serversFor(onShards = false): readonly Server[] {
    return onShards ? this.cluster.shards : [this.cluster.entry];
  }

  /** Behind a load balancer, one server could write a scratch table, and another find it empty. */
  private sending(server: Server): Sending {
    const onReplyFrom = (name: string) => {
      const first = this.names.get(server) ?? name;
      this.names.set(server, first);
      if (name === first) return;
      const cause = `both ${excerpt(first)} and ${excerpt(name)} answer there, and a run needs one server; give its own address`;
      throw new ServerError(server.label, cause, false);
    };
    return { signal: this.hangUp.signal, id: `${this.run}_${++this.statements}`, onReplyFrom };
  }
}
