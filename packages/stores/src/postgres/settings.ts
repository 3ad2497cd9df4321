// What psql makes of an address: its own settings first, then those of its service, then the environment's.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { excerpt, InputError } from "#hypergraph";
import { partsOfUrl } from "../session/url.js";
import { checkedSettings, type Parameter, parameterOf, type Settings, VARIABLES } from "./parameters.js";

type Setting = readonly [name: string, value: string];

const PAIR = /\s*(\w+)\s*=\s*(?:'((?:\\.|[^'\\])*)'|((?:\\.|[^\s'\\])*))\s*/gsy;

export function settingsOf(address: string): Settings {
  const own = known(/^\w+:/.test(address) ? ofUrl(address) : ofPairs(address), "the database's address");
  const service = new Map(own).get("service") ?? process.env.PGSERVICE;
  const inherited = Object.entries(VARIABLES).map(([name, variable]): Setting => [name, process.env[variable] ?? ""]);
  const settings = new Map<Parameter, string>();
  for (const [name, value] of [
    ...known(inherited, "the environment"),
    ...(service ? ofService(service) : []),
    ...own,
  ]) {
    const mode = impliedMode(name, value, settings.get("sslmode"));
    if (mode) settings.set("sslmode", mode);
    settings.set(name, value);
  }
  return checkedSettings(settings);
}

function known(pairs: readonly Setting[], place: string): [Parameter, string][] {
  return pairs.flatMap(([name, value], at) => {
    const parameter = parameterOf(name, place, pairs[at - 1]?.[0]);
    return parameter && value ? [[parameter, value]] : [];
  });
}

/** The other ways to write an sslmode. None of them weakens the one so far. */
function impliedMode(name: Parameter, value: string, mode: string | undefined): string | undefined {
  const atLeastRequired = [undefined, "disable", "allow", "prefer"].includes(mode) ? "require" : mode;
  if (name === "requiressl") return value.startsWith("1") ? atLeastRequired : mode;
  if (name !== "ssl") return undefined;
  if (value === "true" || value === "1") return mode ? atLeastRequired : "verify-full";
  return mode ?? (value === "false" || value === "0" ? "disable" : value);
}

function ofUrl(url: string): Setting[] {
  const { user, password, servers, database, parameters } = partsOfUrl(url, "postgres://USER:PASSWORD@HOST:PORT/NAME");
  const [host, port] = [servers.map(({ host }) => host).join(), servers.map(({ port }) => port).join()];
  // Forms write a space as a plus.
  const spaced = ([name, value]: Setting): Setting => [
    name,
    name === "options" ? value.replace(/(?<=^-c|\+-c)\+|\+(?=-)/g, " ") : value,
  ];
  return [...Object.entries({ user, password, host, port, dbname: database }), ...[...parameters].map(spaced)];
}

function ofPairs(text: string): Setting[] {
  const pairs = [...text.matchAll(PAIR)];
  if (pairs.map(([whole]) => whole).join("") !== text) {
    throw new InputError(
      "the database's address is not of the form host=HOST dbname=NAME; put a value with spaces in '…'",
    );
  }
  return pairs.map(([, name = "", quoted, bare = ""]) => [name, (quoted ?? bare).replace(/\\(.)/gs, "$1")]);
}

function ofService(service: string): [Parameter, string][] {
  const { PGSERVICEFILE, PGSYSCONFDIR = "/etc/postgresql-common" } = process.env;
  const files = [PGSERVICEFILE ?? join(homedir(), ".pg_service.conf"), join(PGSYSCONFDIR, "pg_service.conf")];
  for (const file of files.filter((file) => existsSync(file))) {
    const lines = readFileSync(file, "utf8")
      .split("\n")
      .map((line) => line.trim());
    const start = lines.findIndex((line) => line.startsWith(`[${service}]`));
    if (start < 0) continue;
    const pairs: Setting[] = [];
    for (const [at, line] of lines.slice(start + 1).entries()) {
      if (line.startsWith("[")) break;
      const [, name, value = ""] = /^(\w+)=(.*)$/.exec(line) ?? [];
      if (name) pairs.push([name, value]);
      else if (line !== "" && !line.startsWith("#")) {
        throw new InputError("a service's line must be NAME=VALUE, without spaces", { file, line: start + at + 2 });
      }
    }
    // Here, the first of two values wins.
    return known(pairs, `the service ${excerpt(service)} in ${file}`).reverse();
  }
  throw new InputError(`the PostgreSQL service ${excerpt(service)} is defined in neither ${files.join(" nor ")}`);
}
