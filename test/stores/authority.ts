// Certificates for the tests, made by openssl when they run.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { folderWith } from "../support/cli.js";

const NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
const CONFIG = "[ca]\ndefault_ca = own\n[own]\ndatabase = index\ndefault_md = sha256\ndefault_crl_days = 2\n";

/** A new certificate authority. All that it makes are paths of files. */
export function newAuthority(name) {
  const folder = folderWith({ config: CONFIG, index: "" });
  const openssl = (words) => execFileSync("openssl", words.split(" "), { cwd: folder, stdio: "pipe" });
  const signing = "-config config -cert ca.crt -keyfile ca.key";
  openssl(`req -x509 ${NEW_KEY} -subj /CN=${name} -keyout ca.key -out ca.crt`);
  let lists = 0;
  return {
    ca: join(folder, "ca.crt"),
    /** `alternatives` are as in DNS:localhost,IP:127.0.0.1. */
    issue(common, alternatives) {
      const names = `-subj /CN=${common}${alternatives ? ` -addext subjectAltName=${alternatives}` : ""}`;
      const signed = "-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE";
      openssl(`req -x509 ${NEW_KEY} ${names} ${signed} -keyout ${common}.key -out ${common}.crt`);
      return { cert: join(folder, `${common}.crt`), key: join(folder, `${common}.key`) };
    },
    /** A list of all that it has revoked, and now of these too. */
    revoke(...certificates) {
      for (const { cert } of certificates) openssl(`ca ${signing} -revoke ${cert}`);
      openssl(`ca ${signing} -gencrl -out ${++lists}.crl`);
      return join(folder, `${lists}.crl`);
    },
  };
}
