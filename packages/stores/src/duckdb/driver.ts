import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { duckdb } from "#dialects";
import { fileError, InputError, LimitError } from "#hypergraph";
import type { Connection, Driver, ReplyRows, Request } from "../session/driver.js";
import { causeOf, DatabaseError, loadDriver } from "../session/errors.js";
import { withoutPassword } from "../session/passwords.js";
import { TemporaryTables } from "../session/temporary-tables.js";
import { checkNotWritten, share } from "./file-lock.js";

// The part of @duckdb/node-api that is used. The package itself is absent from most builds.
interface Api {
  version(): string;
  DuckDBInstance: { create(path: string, settings: Record<string, string>): Promise<DuckInstance> };
}
interface DuckInstance {
  connect(): Promise<Native>;
  closeSync(): void;
}
interface Native {
  run(sql: string, parameters?: readonly string[]): Promise<DuckResult>;
  stream(sql: string, parameters?: readonly string[]): Promise<DuckResult>;
  interrupt(): void;
  closeSync(): void;
}
interface DuckResult {
  getRows(): Promise<ReplyRows>;
  fetchChunk(): Promise<{ getRows(): ReplyRows } | null>;
}

const OLDEST_VERSION = "1.4";
const UNLIMITED = "RESET memory_limit";

/** Opens the file read-only. Its lock keeps writers out, which is the snapshot. */
export async function openDuckDB(file: string): Promise<Driver> {
  if (file === "") throw new InputError("duckdb: needs the name of a file after it, as in duckdb:shop.duckdb");
  const shown = withoutPassword(file);
  const stats = await stat(file).catch((error: unknown) => Promise.reject(fileError(error, shown)));
  const { DuckDBInstance, version } = await loadDriver<Api>("@duckdb/node-api", duckdb.name);
  checkVersion(version());
  checkNotWritten(stats, file);
  // DuckDB would spill beside the file, where we may not write, and where two processes would collide.
  const spill = await mkdtemp(join(tmpdir(), "jaguar-duckdb-")).catch((error: unknown) =>
    Promise.reject(fileError(error, tmpdir())),
  );
  const removeSpill = () => rm(spill, { recursive: true, force: true });
  const instance = await DuckDBInstance.create(resolve(file), {
    access_mode: "READ_ONLY",
    temp_directory: spill,
    preserve_insertion_order: "false",
    autoinstall_known_extensions: "false",
  }).catch(async (error: unknown) => {
    await removeSpill();
    throw new DatabaseError(`DuckDB cannot open ${file}: ${causeOf(error)}`);
  });

  const release = share(stats, () => instance.closeSync());
  await withoutCommonSubplans(instance);

  // The limit holds for the whole instance, so only a change is sent.
  let inForce = UNLIMITED;
  return {
    dialect: duckdb,
    takesParameters: true,
    isFrozen: true,
    async connect(memory = Number.POSITIVE_INFINITY) {
      const settings = Number.isFinite(memory) ? `SET memory_limit = '${Math.ceil(memory)}B'` : UNLIMITED;
      const native = await instance.connect();
      const begin = async () => {
        inForce = "";
        await native.run(settings);
        inForce = settings;
      };
      return { ...operationsOf(native), opening: settings === inForce ? "" : settings, begin };
    },
    explain(error) {
      const cause = causeOf(error);
      if (/Out of Memory Error/.test(cause)) return new LimitError("memory", `DuckDB ran out of memory (${cause})`);
      if (/Overflow in .*(?:INT128|HUGEINT)/i.test(cause)) {
        return new LimitError("size", "a count or a sum passes 2^127, which is the most that DuckDB can hold");
      }
      return new DatabaseError(`DuckDB failed on ${file}: ${cause}`);
    },
    async close() {
      release();
      await removeSpill();
    },
  };
}

/** In DuckDB 1.5.6 this optimizer mixes up the columns of some self-joins. A version that lacks it refuses the name. */
async function withoutCommonSubplans(instance: DuckInstance): Promise<void> {
  const native = await instance.connect();
  await native.run("SET disabled_optimizers = 'common_subplan'").catch(() => undefined);
  native.closeSync();
}

/** All of the driver's releases are prereleases, which no range but `*` admits as they come. So its bound is here. */
function checkVersion(version: string): void {
  if (version.replace(/^v/, "").localeCompare(OLDEST_VERSION, "en", { numeric: true }) >= 0) return;
  throw new InputError(
    `DuckDB ${version} is too old, since ${OLDEST_VERSION} is needed; run: npm install @duckdb/node-api@latest`,
  );
}

function operationsOf(native: Native): Omit<Connection, "opening" | "begin"> {
  let unread: DuckResult | undefined;
  const send = (how: "run" | "stream", { sql, parameters }: Request) =>
    native[how](sql, parameters.length > 0 ? parameters : undefined);
  const read = async (request: Request) => (await send("run", request)).getRows();
  return {
    read,
    write: async (request) => Number((await read(request))[0]?.[0] ?? 0),
    tableMaker: (sender) => new TemporaryTables(sender, { schema: "temp.main" }),
    async cursor(request, isCounted) {
      // A stream that fails just ends. If nobody would notice that, all rows are found first.
      unread = await send(isCounted ? "stream" : "run", request);
      return async () => {
        const rows = (await unread?.fetchChunk())?.getRows() ?? [];
        if (rows.length === 0) unread = undefined;
        return rows;
      };
    },
    cancel: () => native.interrupt(),
    async close() {
      // A stream that has not ended keeps the session, its tables and the file's lock alive.
      if (unread) native.interrupt();
      while ((await unread?.fetchChunk().catch(() => null))?.getRows().length);
      native.closeSync();
    },
  };
}
