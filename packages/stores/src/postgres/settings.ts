// What psql makes of an address: its own settings first, then those of its service, then the environment's.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { excerpt, InputError } from "#hypergraph";
import { partsOfUrl } from "../session/url.js";

/** By libpq's names. `host` and `port` may be lists. */
export type Settings = Readonly<Record<string, string | undefined>>;

const FROM_ENVIRONMENT = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  options: "PGOPTIONS",
  timezone: "PGTZ",
  datestyle: "PGDATESTYLE",
  sslmode: "PGSSLMODE",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslrootcert: "PGSSLROOTCERT",
  connect_timeout: "PGCONNECT_TIMEOUT",
  target_session_attrs: "PGTARGETSESSIONATTRS",
};
const PAIR = /\s*(\w+)\s*=\s*(?:'((?:\\.|[^'\\])*)'|((?:\\.|[^\s'\\])*))\s*/gsy;

export function settingsOf(address: string): Settings {
  const own = withoutEmpty(/^\w+:/.test(address) ? ofUrl(address) : ofPairs(address));
  const service = own.service ?? process.env.PGSERVICE;
  const inherited = Object.entries(FROM_ENVIRONMENT).map(([name, variable]) => [name, process.env[variable]]);
  return { ...withoutEmpty(Object.fromEntries(inherited)), ...(service ? ofService(service) : {}), ...own };
}

function ofUrl(url: string): Settings {
  const { user, password, servers, database, parameters } = partsOfUrl(url, "postgres://USER:PASSWORD@HOST:PORT/NAME");
  const [host, port] = [servers.map(({ host }) => host).join(), servers.map(({ port }) => port).join()];
  // Forms write a space as a plus.
  const options = parameters.get("options")?.replace(/(?<=^-c|\+-c)\+|\+(?=-)/g, " ");
  return { user, password, host, port, dbname: database, ...Object.fromEntries(parameters), options };
}

function ofPairs(text: string): Settings {
  const pairs = [...text.matchAll(PAIR)];
  if (pairs.map(([whole]) => whole).join("") !== text) {
    throw new InputError(
      "the database's address is not of the form host=HOST dbname=NAME; put a value with spaces in '…'",
    );
  }
  return Object.fromEntries(pairs.map(([, name, quoted, bare]) => [name, (quoted ?? bare)?.replace(/\\(.)/gs, "$1")]));
}

function ofService(service: string): Settings {
  const { PGSERVICEFILE, PGSYSCONFDIR = "/etc/postgresql-common" } = process.env;
  const files = [PGSERVICEFILE ?? join(homedir(), ".pg_service.conf"), join(PGSYSCONFDIR, "pg_service.conf")];
  for (const file of files.filter((file) => existsSync(file))) {
    const sections = readFileSync(file, "utf8").split(/^\s*\[/m);
    const section = sections.find((text) => text.startsWith(`${service}]`));
    if (section)
      return Object.fromEntries([...section.matchAll(/^\s*(\w+)=(.*?)\s*$/gm)].map(([, name, value]) => [name, value]));
  }
  throw new InputError(`the PostgreSQL service ${excerpt(service)} is defined in neither ${files.join(" nor ")}`);
}

function withoutEmpty(settings: Settings): Settings {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value));
}
