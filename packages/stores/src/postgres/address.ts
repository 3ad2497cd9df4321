import { existsSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import type pg from "pg";
import { excerpt, InputError } from "#hypergraph";
import type { Settings } from "./parameters.js";
import { passwordInFile } from "./passfile.js";
import { encryptionsOf } from "./tls.js";

const SECONDS_TO_CONNECT = 10;
const SOCKET_FOLDERS = ["/var/run/postgresql", "/tmp"];

/** A server to try, and the ways to try it, in order. */
export interface HostCandidate {
  /** Host, port and database, without the user's credentials. */
  readonly label: string;
  readonly ways: readonly pg.PoolConfig[];
}

export function candidatesOf(settings: Settings): HostCandidate[] {
  refuseUnsupported(settings);
  const { host = "", hostaddr = "", port = "", options, application_name, sslnegotiation } = settings;
  const user = settings.user ?? process.env.USER ?? userInfo().username;
  const database = settings.dbname ?? user;
  const common = {
    ...{ user, database, options, application_name, sslnegotiation },
    fallback_application_name: settings.fallback_application_name ?? "jaguar",
    enableChannelBinding: settings.channel_binding !== "disable",
    connectionTimeoutMillis: 1000 * (amountOf(settings, "connect_timeout") ?? SECONDS_TO_CONNECT),
    query_timeout: amountOf(settings, "query_timeout"),
  };
  const [names, addresses, ports] = [host.split(","), hostaddr.split(","), port.split(",")];
  return (hostaddr ? addresses : names).flatMap((address, at) => {
    const port = (ports.length > 1 ? ports[at] : ports[0]) || "5432";
    if (!/^\d+$/.test(port) || Number(port) > 65_535)
      throw new InputError("PostgreSQL's port must be a number up to 65535");
    const given = address || names[at];
    const sockets = SOCKET_FOLDERS.filter((folder) => existsSync(join(folder, `.s.PGSQL.${port}`)));
    return (given ? [given] : [...sockets, "localhost"]).map((host) => {
      const [name, isSocket] = [names[at] || host, host.startsWith("/")];
      if (isSocket && settings.requirepeer) throw cannotUse("requirepeer, since Node cannot tell who owns a socket");
      const inFile = [[name, SOCKET_FOLDERS.includes(host) ? "localhost" : host], [port], [database], [user]];
      const password = settings.password ?? (() => passwordInFile(inFile, settings.passfile));
      const encryptions = isSocket ? [false] : encryptionsOf(settings, name);
      const ways = encryptions.map((ssl) => ({ ...common, host, port: Number(port), password, ssl }));
      return { label: `${host}:${port}/${database}`, ways };
    });
  });
}

/** A number below zero counts as zero. */
export function amountOf(settings: Settings, name: keyof Settings): number | undefined {
  const text = settings[name];
  if (text === undefined) return undefined;
  if (!Number.isFinite(Number(text))) throw new InputError(`${name} must be a number, not ${excerpt(text)}`);
  return Math.max(0, Number(text));
}

const cannotUse = (what: string) => new InputError(`the connection to PostgreSQL cannot use ${what}`);

/** To pass over one of these would weaken the connection, or choose another server than psql does. */
function refuseUnsupported({ gssencmode, sslcertmode, target_session_attrs = "any" }: Settings): void {
  if (gssencmode === "require") throw cannotUse("gssencmode=require, since pg has no GSSAPI");
  if (sslcertmode === "require")
    throw cannotUse("sslcertmode=require, since Node cannot tell who asks for a certificate");
  if (["read-only", "standby"].includes(target_session_attrs)) {
    throw cannotUse("a standby, which cannot hold temporary tables");
  }
}
