import { InputError } from "#hypergraph";

/** What may be said about a server. */
export interface Address {
  /** Host, port and database, without the user's credentials. */
  readonly label: string;
  withoutSecrets(text: string): string;
}

export function addressOf(url: string): Address {
  // A password with a bare /, ? or # ends the host early, and its parts would pass for a port and a database.
  const isTorn = /^[^/]*\/\/[^/?#]*[/?#].*@/s.test(url);
  // A socket's URL has a user but no host, which `URL` refuses.
  const whole = url.replace(/@(?=\/)/, "@localhost");
  if (isTorn || !URL.canParse(whole)) {
    throw new InputError(
      "the database's URL is not of the form postgres://USER:PASSWORD@HOST:PORT/NAME; " +
        "within its parts, write @ as %40, / as %2F, ? as %3F and # as %23",
    );
  }
  const { host, pathname, password, searchParams } = new URL(whole);
  const secrets = [password, decoded(password), ...searchParams.getAll("password"), process.env.PGPASSWORD ?? ""];
  const withoutSecrets = (text: string) =>
    secrets.filter((secret) => secret !== "").reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
  return { label: `${searchParams.get("host") ?? (host || "the default host")}${pathname}`, withoutSecrets };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
