import { existsSync, readFileSync } from "node:fs";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import type pg from "pg";
import { excerpt, fileError, InputError } from "#hypergraph";
import type { Settings } from "./settings.js";

const SECONDS_TO_CONNECT = 10;
const SOCKET_FOLDERS = ["/var/run/postgresql", "/tmp"];
// What `pg` takes besides libpq's settings, or under the same name.
const PASSED_ON = [
  "application_name",
  "fallback_application_name",
  "statement_timeout",
  "lock_timeout",
  "query_timeout",
  "idle_in_transaction_session_timeout",
  "sslnegotiation",
];

/** A server to try, and the ways to try it, in order. */
export interface Candidate {
  /** Host, port and database, without the user's credentials. */
  readonly label: string;
  readonly ways: readonly pg.PoolConfig[];
}

export function candidatesOf(settings: Settings): Candidate[] {
  refuseUnsupported(settings);
  const { host = "", hostaddr = "", port = "", password, connect_timeout = SECONDS_TO_CONNECT } = settings;
  const user = settings.user ?? process.env.USER ?? userInfo().username;
  const database = settings.dbname ?? user;
  const common = {
    ...Object.fromEntries(Object.entries(settings).filter(([name]) => PASSED_ON.includes(name))),
    ...{ user, password, database, options: optionsOf(settings) },
    enableChannelBinding: settings.channel_binding !== "disable",
    connectionTimeoutMillis: 1000 * Math.max(0, Number(connect_timeout)),
  };
  const [names, addresses, ports] = [host.split(","), hostaddr.split(","), port.split(",")];
  return (hostaddr ? addresses : names).flatMap((given, at) => {
    const port = (ports.length > 1 ? ports[at] : ports[0]) || "5432";
    if (!/^\d+$/.test(port) || Number(port) > 65_535)
      throw new InputError("PostgreSQL's port must be a number up to 65535");
    const sockets = SOCKET_FOLDERS.filter((folder) => existsSync(join(folder, `.s.PGSQL.${port}`)));
    return (given ? [given] : [...sockets, "localhost"]).map((host) => {
      const securities = host.startsWith("/") ? [false] : securitiesOf(settings, hostaddr ? names[at] : undefined);
      const ways = securities.map((ssl) => ({ ...common, host, port: Number(port), ssl }));
      return { label: `${host}:${port}/${database}`, ways };
    });
  });
}

function optionsOf({ options, timezone, datestyle }: Settings): string | undefined {
  const own = Object.entries({ timezone, datestyle }).flatMap(([name, value]) =>
    value ? `-c ${name}=${value.replace(/[\\\s]/g, "\\$&")}` : [],
  );
  return [options ?? "", ...own].join(" ").trim() || undefined;
}

/** What each `sslmode` means to psql. */
function securitiesOf(settings: Settings, servername: string | undefined): (ConnectionOptions | boolean)[] {
  const { ssl, sslrootcert, sslpassword } = settings;
  const mode =
    settings.sslmode ??
    { true: "verify-full", 1: "verify-full", 0: "disable", false: "disable" }[ssl ?? ""] ??
    ssl ??
    "prefer";
  if (mode === "disable") return [false];
  const ca = sslrootcert === "system" ? undefined : fileOf(sslrootcert, "root.crt");
  const own = { ca, cert: fileOf(settings.sslcert, "postgresql.crt"), key: fileOf(settings.sslkey, "postgresql.key") };
  const full = { ...own, passphrase: sslpassword, ...(servername ? { servername } : {}) };
  const signed = { ...full, checkServerIdentity: () => undefined };
  const encrypted = ca ? signed : { ...full, rejectUnauthorized: false };
  if (mode === "verify-full" || sslrootcert === "system") return [full];
  // Anyone can get a certificate from a public authority, so without one of our own the name must match too.
  if (mode === "verify-ca") return [ca ? signed : full];
  if (mode === "no-verify") return [{ ...full, rejectUnauthorized: false }];
  // The driver cannot insist on channel binding, so the certificate must prove the server instead.
  if (settings.channel_binding === "require") return [full];
  if (mode === "require") return [encrypted];
  if (mode === "prefer") return [encrypted, false];
  if (mode === "allow") return [false, encrypted];
  throw new InputError(
    `sslmode must be disable, allow, prefer, require, verify-ca or verify-full, not ${excerpt(mode)}`,
  );
}

function fileOf(given: string | undefined, usual: string): string | undefined {
  const path = given ?? join(homedir(), ".postgresql", usual);
  try {
    return given || existsSync(path) ? readFileSync(path, "utf8") : undefined;
  } catch (error) {
    throw fileError(error, path);
  }
}

/** To pass over one of these would weaken the connection, or choose another server or password than psql does. */
function refuseUnsupported(settings: Settings): void {
  const { gssencmode, target_session_attrs = "", passfile } = settings;
  const unsupported = [
    gssencmode === "require" && "gssencmode=require",
    passfile && "passfile; name that file in PGPASSFILE",
    ["read-only", "standby"].includes(target_session_attrs) && "a standby, which cannot hold temporary tables",
    ...["sslcrl", "sslcrldir", "requirepeer", "require_auth"].map((name) => settings[name] && name),
  ].find(Boolean);
  if (unsupported) throw new InputError(`the connection to PostgreSQL cannot use ${unsupported}`);
}
