// pg answers any request for a password. libpq first asks whether channel_binding and require_auth allow it.
import type pg from "pg";
import { excerpt, InputError } from "#hypergraph";
import type { Settings } from "./parameters.js";

const SCRAM = "scram-sha-256";
const METHODS = ["password", "md5", SCRAM, "gss", "sspi", "oauth", "none"];
const REQUESTS = {
  authenticationCleartextPassword: "password",
  authenticationMD5Password: "md5",
  authenticationSASL: SCRAM,
};

/** A server's way to check who we are. */
interface Login {
  readonly method: string;
  /** It offers to bind SCRAM to the encrypted channel, which shuts out anyone in between. */
  readonly isBound: boolean;
}

/** Tells why a login is not allowed, if it is not. */
export type LoginRule = (login: Login) => string | undefined;

export function loginRuleOf({ channel_binding, require_auth }: Settings): LoginRule {
  const listed = require_auth?.split(",") ?? [];
  const isNegated = listed.every((method) => method.startsWith("!"));
  const methods = listed.map((method) => (isNegated ? method.slice(1) : method));
  const unknown = methods.find((method) => !METHODS.includes(method));
  if (unknown !== undefined) {
    throw new InputError(
      `require_auth must list some of ${METHODS.join(", ")}, all or none after a !, and not ${excerpt(unknown)}`,
    );
  }
  return ({ method, isBound }) => {
    const offer = method === "none" ? "lets us in without a check" : `asks for a login by ${method}`;
    if (methods.includes(method) === isNegated) return `require_auth=${require_auth} is set, but it ${offer}`;
    if (channel_binding !== "require" || isBound) return undefined;
    return `channel_binding=require is set, but it ${offer}${method === SCRAM ? " without channel binding" : ""}`;
  };
}

/** Hangs up before a client answers a request that the rule forbids. Gives a function that judges the whole login. */
export function watchLogin(client: pg.Client, rule: LoginRule): () => Error | undefined {
  const { connection } = client;
  let completed: Login = { method: "none", isBound: false };
  let begun = completed;
  let objection: string | undefined;
  for (const [request, method] of Object.entries(REQUESTS)) {
    connection.prependListener(request, ({ mechanisms = [] }: { mechanisms?: string[] }) => {
      begun = { method, isBound: "encrypted" in connection.stream && mechanisms.includes("SCRAM-SHA-256-PLUS") };
      // SCRAM counts only once the server has shown that it knows the password too.
      if (method !== SCRAM) completed = begun;
      objection ??= rule(begun);
      if (objection) connection.stream.destroy(new Error(objection));
    });
  }
  connection.on("authenticationSASLFinal", () => {
    completed = begun;
  });
  return () => {
    objection ??= rule(completed);
    return objection ? new Error(objection) : undefined;
  };
}
