import { InputError } from "#hypergraph";

/** A server's URL, taken apart and decoded. What it leaves out is empty. */
export interface UrlParts {
  readonly user: string;
  readonly password: string;
  readonly servers: readonly { readonly host: string; readonly port: string }[];
  readonly database: string;
  readonly parameters: ReadonlyMap<string, string>;
}

const URL_FORM = /^[^:]+:\/\/(?:([^:/]*)(?::([^/]*))?@)?([^/?@]*)(?:\/([^?@]*))?(?:\?(.*))?$/s;
const SERVER = /^(?:\[([^\]]*)\]|([^:]*))(?::(\d*))?$/;
// Elsewhere, an @ ends a password with a bare / in it, whose parts would pass for a port and a database.
const MAY_HOLD_AT = ["user", "password", "options", "application_name", "host"];

/** As psql reads a URL: it may list several servers, or none. `form` is for the message, which never repeats the URL. */
export function partsOfUrl(url: string, form: string): UrlParts {
  const refusal = new InputError(
    `the database's URL is not of the form ${form}; within its parts, write @ as %40, / as %2F and ? as %3F`,
  );
  const [whole, user = "", password = "", authority = "", database = "", query = ""] = URL_FORM.exec(url) ?? [];
  if (!whole) throw refusal;
  const servers = authority.split(",").map((server) => {
    const [matched, bracketed, plain = "", port = ""] = SERVER.exec(server) ?? [];
    if (matched === undefined) throw refusal;
    return { host: decoded(bracketed ?? plain), port };
  });
  const pairs = query.split("&").filter((pair) => pair !== "");
  const parameters = pairs.map((pair): [string, string] => {
    const [name = "", ...value] = pair.split("=");
    if (pair.includes("@") && !MAY_HOLD_AT.includes(name)) throw refusal;
    return [decoded(name), decoded(value.join("="))];
  });
  return {
    user: decoded(user),
    password: decoded(password),
    servers,
    database: decoded(database),
    parameters: new Map(parameters),
  };
}

/** A bare % stands for itself. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
