// A PostgreSQL and a PgBouncer that belong to one test file, which sets them up as it needs.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Neither program runs as root, and each wants its key to itself. */
function homeWith(files) {
  const idOf = (flag) => Number(execFileSync("id", [flag, "postgres"]));
  const owner = process.getuid() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : {};
  const cwd = mkdtempSync(join(tmpdir(), "jaguar-server-"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content, { mode: 0o600 });
  if (owner.uid) for (const name of [".", ...Object.keys(files)]) chownSync(join(cwd, name), owner.uid, owner.gid);
  return { cwd, ...owner };
}

/** Waits for the log to say that the program is ready, and gives a function that stops it. */
async function serve(program, args, home, ready) {
  const child = spawn(program, args, { ...home, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  await new Promise((resolve, reject) => {
    child.on("error", reject).on("exit", () => reject(new Error(log)));
    child.stderr.on("data", (data) => {
      log += data;
      if (ready.test(log)) resolve();
    });
  });
  const quit = () => child.kill("SIGQUIT");
  process.on("exit", quit);
  return async () => {
    process.off("exit", quit);
    if (quit()) await once(child, "exit");
    rmSync(home.cwd, { recursive: true, force: true });
  };
}

/** It listens on 127.0.0.1, 127.0.0.2 and a socket in `folder`, where the role `owner` needs no password. */
export async function ownPostgres({ cert, key, ca }, hba, settings = {}) {
  const files = { cert: readFileSync(cert), key: readFileSync(key), ca: readFileSync(ca) };
  const home = homeWith({ ...files, hba: `local all owner trust\n${hba}\n` });
  const [port, folder] = [await freePort(), home.cwd];
  execFileSync("initdb", ["-D", "data", "-U", "owner", "-E", "UTF8", "--no-locale", "--no-sync"], {
    ...home,
    stdio: "pipe",
  });
  const all = {
    ...{ port, listen_addresses: "127.0.0.1,127.0.0.2", unix_socket_directories: folder, fsync: "off" },
    ...{ hba_file: join(folder, "hba"), ssl: "on", ssl_cert_file: "../cert", ssl_key_file: "../key" },
    ...{ ssl_ca_file: "../ca", ...settings },
  };
  const args = ["-D", "data", ...Object.entries(all).map(([name, value]) => `--${name}=${value}`)];
  return { port, folder, stop: await serve("postgres", args, home, /ready to accept connections/) };
}

/** A pooler with one connection to each database of a server. `via` gives a URL's twin that goes through it. */
export async function ownPgBouncer(server, mode, { cert, key }) {
  const { hostname, port: far, username, password } = new URL(server);
  const port = await freePort();
  const settings = {
    ...{ listen_addr: "127.0.0.1", listen_port: port, unix_socket_dir: "", pool_mode: mode, default_pool_size: 1 },
    ...{ auth_type: "scram-sha-256", auth_file: "users" },
    ...{ client_tls_sslmode: "allow", client_tls_cert_file: "cert", client_tls_key_file: "key" },
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name} = ${value}`);
  const home = homeWith({
    ...{ cert: readFileSync(cert), key: readFileSync(key), users: `"${username}" "${password}"\n` },
    ini: ["[databases]", `* = host=${hostname} port=${far}`, "[pgbouncer]", ...lines, ""].join("\n"),
  });
  const stop = await serve("pgbouncer", ["ini"], home, /process up/);
  return { via: (url) => Object.assign(new URL(url), { port }).href, stop };
}
