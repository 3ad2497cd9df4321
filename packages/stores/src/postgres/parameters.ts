// The names that an address may hold. Any other is refused, since it may be a protection that is misspelt.
import { excerpt, InputError } from "#hypergraph";

/** libpq's parameters that have a variable in the environment. Of two that set the same thing, the later one wins. */
export const VARIABLES = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  passfile: "PGPASSFILE",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  timezone: "PGTZ",
  datestyle: "PGDATESTYLE",
  connect_timeout: "PGCONNECT_TIMEOUT",
  target_session_attrs: "PGTARGETSESSIONATTRS",
  requiressl: "PGREQUIRESSL",
  sslmode: "PGSSLMODE",
  sslnegotiation: "PGSSLNEGOTIATION",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslcertmode: "PGSSLCERTMODE",
  sslrootcert: "PGSSLROOTCERT",
  sslcrl: "PGSSLCRL",
  sslcrldir: "PGSSLCRLDIR",
  sslsni: "PGSSLSNI",
  ssl_min_protocol_version: "PGSSLMINPROTOCOLVERSION",
  ssl_max_protocol_version: "PGSSLMAXPROTOCOLVERSION",
  channel_binding: "PGCHANNELBINDING",
  require_auth: "PGREQUIREAUTH",
  requirepeer: "PGREQUIREPEER",
  gssencmode: "PGGSSENCMODE",
} as const;

const WITHOUT_VARIABLE = [
  ...["service", "sslpassword", "fallback_application_name"],
  // pg's
  ...["ssl", "statement_timeout", "lock_timeout", "query_timeout", "idle_in_transaction_session_timeout"],
  // Prisma's
  ...["schema", "connection_limit", "sslaccept"],
] as const;

export type Parameter = keyof typeof VARIABLES | (typeof WITHOUT_VARIABLE)[number];

/** As JDBC and the drivers for Go spell them. */
const SYNONYMS = new Map<string, Parameter>([
  ["ApplicationName", "application_name"],
  ["TimeZone", "timezone"],
  ["currentSchema", "schema"],
  ["search_path", "schema"],
]);

/** These change neither the answers nor who can see them. */
const IDLE = [
  // libpq's
  "client_encoding keepalives keepalives_idle keepalives_interval keepalives_count tcp_user_timeout sslcompression",
  "load_balance_hosts krbsrvname gsslib gssdelegation max_protocol_version",
  // Those of pg, Prisma, Rails, Doctrine, pgx and hosted poolers
  "uselibpqcompat pgbouncer pool_timeout socket_timeout statement_cache_size max_connection_lifetime",
  "max_idle_connection_lifetime pool encoding prepared_statements charset serverVersion pool_max_conns pool_min_conns",
  "supa workaround",
].flatMap((names) => names.split(" "));

const TLS_VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;
const CHOICES = {
  sslmode: ["disable", "allow", "prefer", "require", "verify-ca", "verify-full", "no-verify"],
  sslnegotiation: ["postgres", "direct"],
  sslcertmode: ["disable", "allow", "require"],
  sslaccept: ["strict", "accept_invalid_certs"],
  ssl_min_protocol_version: TLS_VERSIONS,
  ssl_max_protocol_version: TLS_VERSIONS,
  channel_binding: ["disable", "prefer", "require"],
  gssencmode: ["disable", "prefer", "require"],
  target_session_attrs: ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"],
} as const;

/** By libpq's names. `host` and `port` may be lists. */
export type Settings = {
  readonly [Name in Parameter]?: Name extends keyof typeof CHOICES ? (typeof CHOICES)[Name][number] : string;
};

const PARAMETERS = [...Object.keys(VARIABLES), ...WITHOUT_VARIABLE] as Parameter[];
const bare = (name: string) => name.toLowerCase().replace(/[-_]/g, "");

/** The parameter that a name stands for, unless it is idle. `place` and the name before it are for the message. */
export function parameterOf(name: string, place: string, before = ""): Parameter | undefined {
  const known = PARAMETERS.find((parameter) => parameter === name) ?? SYNONYMS.get(name);
  if (known || IDLE.includes(name)) return known;
  const meant = [...PARAMETERS, ...IDLE].find((parameter) => bare(parameter) === bare(name));
  // What follows a password may be the rest of it.
  const shown = !meant && before.endsWith("password") ? `after ${before}` : excerpt(name);
  throw new InputError(`${place} has an unknown parameter ${shown}; ${meant ? `write ${meant}` : "leave it out"}`);
}

/** Refuses a value that is none of its parameter's choices. */
export function checkedSettings(given: ReadonlyMap<string, string>): Settings {
  const settings = Object.fromEntries(given);
  for (const [name, choices] of Object.entries<readonly string[]>(CHOICES)) {
    const value = settings[name];
    if (value === undefined) continue;
    const choice = choices.find((choice) => choice.toLowerCase() === value.toLowerCase());
    if (choice === undefined || (choice !== value && choices !== TLS_VERSIONS)) {
      throw new InputError(`${name} must be one of ${choices.join(", ")}, not ${excerpt(value)}`);
    }
    settings[name] = choice;
  }
  return settings;
}
