import { type Installation, clickhouseLiteral as literal } from "#dialects";
import { excerpt, InputError } from "#hypergraph";
import { partsOfUrl } from "../session/url.js";
import { type Endpoint, type Sending, Server } from "./server.js";

const MS_TO_CONNECT = 10_000;
const FORM = "clickhouse://USER:PASSWORD@HOST:PORT/NAME?cluster=NAME";
const [HTTP_PORT, HTTPS_PORT] = [8123, 8443];
const OUR_PARAMETERS = ["cluster", "ports", "scratch", "secure", "user", "password"];

// Other clients' ways to ask for encryption. The server would refuse them as settings, but only after the password was sent.
const ABOUT_ENCRYPTION = /^(?:ssl|tls|secure|https|protocol|verify|skip_verify|ca_?cert)/i;

// With any other value, a server could give a part of an answer for the whole.
const NEEDED = {
  insert_distributed_sync: "1",
  skip_unavailable_shards: "0",
  empty_result_for_aggregation_by_empty_set: "0",
  count_distinct_implementation: "uniqExact",
  async_insert: "0",
  use_query_cache: "0",
  limit: "0",
  offset: "0",
  insert_deduplicate: "0",
  output_format_tsv_crlf_end_of_line: "0",
  format_tsv_null_representation: "\\N",
};
const PREFERRED = {
  fsync_metadata: "0",
  max_table_size_to_drop: "0",
  max_query_size: "100000000",
  max_ast_elements: "5000000",
  max_expanded_ast_elements: "5000000",
};

/** What a URL says. */
export interface ShardAddress extends Endpoint {
  readonly cluster?: string;
  /** The shards' HTTP ports, in order. By default they have the URL's. */
  readonly ports?: readonly number[];
  /** The database for scratch tables. */
  readonly scratch?: string;
  readonly settings: Readonly<Record<string, string>>;
}

/** The servers of a run. Without a cluster there is one. */
export interface Cluster extends Installation {
  /** The server that the URL names. It is one of the shards. */
  readonly entry: Server;
  readonly shards: readonly Server[];
  readonly scratch: string;
  /** The entry's clock, in seconds. */
  now(): number;
}

export function addressOf(url: string): ShardAddress {
  const { user, password, servers, database, parameters } = partsOfUrl(url, FORM);
  const [server, second] = servers;
  if (!server?.host || second) throw new InputError(`ClickHouse's URL must name one server, as in ${FORM}`);
  const foreign = [...parameters.keys()].find((name) => name !== "secure" && ABOUT_ENCRYPTION.test(name));
  if (foreign !== undefined) {
    throw new InputError(`ClickHouse's URL has an unknown parameter ${excerpt(foreign)}; for HTTPS, write secure=true`);
  }
  const secure = parameters.get("secure") ?? String(/^clickhouses/i.test(url) || Number(server.port) === HTTPS_PORT);
  const isSecure = !["false", "0"].includes(secure);
  const port = Number(server.port || (isSecure ? HTTPS_PORT : HTTP_PORT));
  const ports = parameters.get("ports")?.split(",").map(Number);
  if (![port, ...(ports ?? [])].every((port) => Number.isInteger(port) && port > 0 && port < 2 ** 16)) {
    throw new InputError("ClickHouse's ports must be numbers up to 65535");
  }
  return {
    ...{ host: server.host, port, isSecure, database, ports },
    user: parameters.get("user") ?? (user || process.env.CLICKHOUSE_USER || "default"),
    password: parameters.get("password") ?? (password || process.env.CLICKHOUSE_PASSWORD || ""),
    cluster: parameters.get("cluster"),
    scratch: parameters.get("scratch"),
    settings: Object.fromEntries([...parameters].filter(([name]) => !OUR_PARAMETERS.includes(name))),
  };
}

/** Asks the entry about itself and its cluster, and makes sure that each shard answers. */
export async function clusterAt(address: ShardAddress, signal?: AbortSignal): Promise<Cluster> {
  const sending = () => ({ signal, msToReply: MS_TO_CONNECT });
  const entry = new Server(address);
  const [[release, database, time] = []] = await entry.read(
    "SELECT version(), currentDatabase(), toUInt32(now())",
    sending(),
  );
  const [version, start] = [Number.parseInt(String(release), 10), performance.now()];
  if (!(version > 0)) throw new InputError(`${entry.label} is no HTTP port of ClickHouse`);
  const shards = address.cluster === undefined ? [entry] : await shardsOf(address.cluster, address, entry, sending());
  const zones = await Promise.all(
    [entry, ...shards.filter((shard) => shard !== entry)].map(async (shard) => {
      const known = await shard.read("SELECT name, value FROM system.settings", sending());
      const current = new Map(known.map(([name, value]) => [String(name), String(value)]));
      shard.settings = changesTo(current, address);
      if (current.get("cloud_mode") === "1") await checkCloud(shard, sending());
      return String((await shard.read("SELECT timezone()", sending()))[0]?.[0]).replace(/^Etc\/UTC$/, "UTC");
    }),
  );
  const now = () => Number(time) + Math.round((performance.now() - start) / 1000);
  return {
    name: address.cluster,
    entry,
    shards,
    scratch: address.scratch ?? String(database),
    version,
    zones: [...new Set(zones)],
    now,
  };
}

/** ClickHouse Cloud sends each request to any of a service's replicas, which its cluster `default` lists. */
async function checkCloud(server: Server, sending: Sending): Promise<void> {
  const replicas = await server.read("SELECT host_name FROM system.clusters WHERE cluster = 'default'", sending);
  if (replicas.length === 1) return;
  throw new InputError(
    `${server.label} is ClickHouse Cloud, whose replicas may miss each other's scratch tables; use a service with a single replica`,
  );
}

/** Only what a server knows, and has otherwise, is sent: it may forbid a user to change settings at all. */
function changesTo(current: ReadonlyMap<string, string>, { settings }: ShardAddress): Record<string, string> {
  if ((current.get("readonly") ?? "0") !== "0") {
    throw new InputError("this ClickHouse user is read-only, and a run must create scratch tables");
  }
  const overflows = [...current.keys()].filter((name) => /overflow_mode(?:_leaf)?$/.test(name));
  // A service may gain a replica at any time.
  const inCloud = current.get("cloud_mode") === "1" ? { select_sequential_consistency: "1" } : {};
  const needed = { ...NEEDED, ...inCloud, ...Object.fromEntries(overflows.map((name) => [name, "throw"])) };
  const wanted = Object.entries({ ...PREFERRED, ...settings, ...needed });
  return Object.fromEntries(
    wanted.filter(([name, value]) => name in settings || (current.get(name) ?? value) !== value),
  );
}

async function shardsOf(cluster: string, address: ShardAddress, entry: Server, sending: Sending): Promise<Server[]> {
  const name = excerpt(cluster);
  const rows = await entry.read(
    `SELECT host_name, is_local, replica_num, host_address FROM system.clusters WHERE cluster = ${literal(cluster)} ORDER BY shard_num`,
    sending,
  );
  if (rows.length === 0) throw new InputError(`ClickHouse at ${entry.label} knows no cluster ${name}`);
  if (rows.some(([, , replica]) => Number(replica) > 1)) {
    throw new InputError(
      `the cluster ${name} has replicas, which scratch tables cannot use; name one with a single server for each shard`,
    );
  }
  const { ports = rows.map(() => address.port) } = address;
  const endpoints = rows.map(([host], at) => ({ ...address, host: String(host), port: ports[at] ?? 0 }));
  if (
    ports.length !== rows.length ||
    new Set(endpoints.map(({ host, port }) => `${host} ${port}`)).size < rows.length
  ) {
    throw new InputError(
      `the cluster ${name} has ${rows.length} shards, and ClickHouse does not tell their HTTP ports; list them in order, as in ?cluster=${name}&ports=8123,8124`,
    );
  }
  const isNamed = ([host, , , ip]: readonly unknown[], at: number) =>
    [host, ip].includes(address.host) && ports[at] === address.port;
  const own = [rows.findIndex(isNamed), rows.findIndex(([, isLocal]) => Number(isLocal) === 1)].find((at) => at >= 0);
  if (own === undefined)
    throw new InputError(`${entry.label} is no shard of the cluster ${name}; give the URL of one that is`);
  return endpoints.map((endpoint, at) => (at === own ? entry : new Server(endpoint)));
}
