// What each sslmode means to psql. Every check is spelled out, so that no version of pg or variable of Node's can drop it.
import { X509Certificate } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions, PeerCertificate } from "node:tls";
import { excerpt, fileError, InputError } from "#hypergraph";
import type { Settings } from "./parameters.js";

// Node reads only the first list in a text.
const REVOCATION_LIST = /-----BEGIN X509 CRL-----[^-]*-----END X509 CRL-----/g;
// As `openssl rehash` names them.
const HASHED_LIST = /^[0-9a-f]{8}\.r\d+$/;

/** The ways to reach the server called `name`, in order. `false` is without encryption. */
export function encryptionsOf(settings: Settings, name: string): (ConnectionOptions | false)[] {
  const { sslmode = "prefer", sslrootcert, sslaccept } = settings;
  if (sslmode === "disable") {
    if (sslrootcert === "system") throw new InputError("sslrootcert=system cannot be used with sslmode=disable");
    return [false];
  }
  if (settings.sslsni === "0" && !isIP(name)) {
    throw new InputError("the connection to PostgreSQL cannot use sslsni=0, since pg always sends the server's name");
  }
  const ca = sslrootcert === "system" ? undefined : textOf(sslrootcert ?? usual("root.crt"));
  // Anyone can get a certificate from a public authority, so without one of our own the name must match too.
  const checksName =
    sslmode === "verify-full" ||
    sslrootcert === "system" ||
    sslaccept === "strict" ||
    (sslmode === "verify-ca" && ca === undefined);
  const checksSigner = checksName || (ca !== undefined && sslmode !== "no-verify");
  const encrypted: ConnectionOptions = {
    ...clientCertificateOf(settings),
    ...(checksSigner && { ca, crl: revocationListsOf(settings, ca !== undefined) }),
    ...(!isIP(name) && { servername: name }),
    minVersion: settings.ssl_min_protocol_version,
    maxVersion: settings.ssl_max_protocol_version,
    rejectUnauthorized: checksSigner,
    checkServerIdentity: (_, certificate) => (checksName ? mismatchOf(name, certificate) : undefined),
  };
  if (checksName || (sslmode !== "allow" && sslmode !== "prefer")) return [encrypted];
  return sslmode === "allow" ? [false, encrypted] : [encrypted, false];
}

/** Unlike Node, libpq also finds an IP address in the common name, unless the certificate lists addresses. */
function mismatchOf(name: string, { raw }: PeerCertificate): Error | undefined {
  const certificate = new X509Certificate(raw);
  const subject = certificate.subjectAltName?.includes("IP Address:") ? "never" : "always";
  const match = isIP(name)
    ? (certificate.checkIP(name) ?? certificate.checkHost(name, { subject, wildcards: false }))
    : certificate.checkHost(name.replace(/\.$/, ""), { partialWildcards: false });
  if (match !== undefined) return undefined;
  const names = certificate.subjectAltName ?? certificate.subject;
  return new Error(`its certificate is for ${excerpt(names)}, and not for ${name}`);
}

function clientCertificateOf({ sslcert, sslkey, sslpassword, sslcertmode }: Settings): ConnectionOptions {
  const cert = sslcertmode === "disable" ? undefined : textOf(sslcert ?? usual("postgresql.crt"));
  if (cert === undefined) return {};
  return { cert, key: textOf(sslkey ?? usual("postgresql.key")), passphrase: sslpassword };
}

/** psql passes over a list that it cannot read. One that was asked for is not dropped here. */
function revocationListsOf({ sslcrl, sslcrldir }: Settings, hasOwnAuthority: boolean): string[] | undefined {
  const file = sslcrl ?? (sslcrldir || !hasOwnAuthority ? undefined : usual("root.crl"));
  const listsIn = (place: string, files: readonly string[]) => {
    const lists = files.flatMap((file) => textOf(file)?.match(REVOCATION_LIST) ?? []);
    if (lists.length > 0) return lists;
    throw new InputError("there is no revocation list here that psql would read", { file: place });
  };
  const lists = [...(file ? listsIn(file, [file]) : []), ...(sslcrldir ? listsIn(sslcrldir, hashedIn(sslcrldir)) : [])];
  return lists.length > 0 ? lists : undefined;
}

function hashedIn(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) => (HASHED_LIST.test(name) ? join(folder, name) : []));
  } catch (error) {
    throw fileError(error, folder);
  }
}

function usual(name: string): string | undefined {
  const { APPDATA = "" } = process.env;
  const path = process.platform === "win32" ? join(APPDATA, "postgresql", name) : join(homedir(), ".postgresql", name);
  return existsSync(path) ? path : undefined;
}

function textOf(path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw fileError(error, path);
  }
  // Node would take an empty list of authorities for none, and trust the public ones.
  if (text === "") throw new InputError("this file is empty", { file: path });
  return text;
}
