import { availableParallelism } from "node:os";
import { join } from "node:path";
import { variablesIn } from "#hypergraph";
import { columnsIn } from "./columns.js";
import { built } from "./jaguar.js";
import type { Contender, Workload } from "./workload.js";

const THREADS = availableParallelism();

function shapeOf({ rule }: Workload) {
  const { head, atoms: parsed } = built.parseQuery(rule);
  const atoms = parsed.map(({ relation, terms }) => ({ relation, variables: variablesIn(terms) }));
  const columnOf = new Map<string, string>();
  const equalities = atoms.flatMap(({ variables }, at) =>
    variables.flatMap((variable, position) => {
      const [column, earlier] = [`t${at}.c${position}`, columnOf.get(variable)];
      if (!earlier) columnOf.set(variable, column);
      return earlier ? `${earlier} = ${column}` : [];
    }),
  );
  const outputs = head.map((variable) => `${columnOf.get(variable)} AS ${variable}`).join(", ");
  return { head, atoms, outputs, where: equalities.join(" AND "), isFull: head.length === columnOf.size };
}

export const duckdb: Contender = async (workload, scratch) => {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const settings = {
    threads: String(THREADS),
    temp_directory: join(scratch, "spill"),
    max_temp_directory_size: "10GB",
  };
  const connection = await (await DuckDBInstance.create(":memory:", settings)).connect();
  for (const [table, file] of Object.entries(workload.files)) {
    await connection.run(`CREATE TABLE ${table} (${columnsIn(file).map((column) => `${column} INTEGER`)})`);
    await connection.run(`INSERT INTO ${table} FROM read_csv($1, header = false)`, [file]);
  }
  await connection.run("ANALYZE");
  const { keys, list, sql = sqlOf(workload) } = workload;
  if (keys) {
    const prepared = await connection.prepare(sql);
    return async () => {
      const rows = [];
      for (const key of keys) {
        prepared.bindInteger(1, key);
        rows.push(...(await prepared.runAndReadAll()).getRows());
      }
      return rows;
    };
  }
  return async () => {
    const rows = (await connection.runAndReadAll(sql)).getRows();
    return list ? rows : Number(rows[0]?.[0]);
  };
};

/** A rule as SQL, over tables whose rows are distinct. */
export function sqlOf(workload: Workload): string {
  const { atoms, outputs, where, isFull } = shapeOf(workload);
  const body = `FROM ${atoms.map(({ relation }, at) => `${relation} t${at}`)} WHERE ${where}`;
  if (workload.list) return `SELECT ${outputs} ${body}`;
  return isFull ? `SELECT count(*) ${body}` : `SELECT count(*) FROM (SELECT DISTINCT ${outputs} ${body})`;
}

/** Binary relations become edges, which is what Ladybug is built for. Wider ones become tables of nodes. */
export const ladybug: Contender = async (workload) => {
  const { Connection, Database } = (await import("@ladybugdb/core")).default;
  const connection = new Connection(new Database(":memory:"), THREADS);
  const ask = async (cypher: string) => (await [await connection.query(cypher)].flat()[0]?.getAll()) ?? [];
  const { head, atoms, outputs, where, isFull } = shapeOf(workload);
  const isGraph = atoms.every(({ variables }) => variables.length === 2);
  const files = Object.entries(workload.files).map(([table, file]) => ({ table, file: JSON.stringify(file) }));

  if (isGraph) {
    await ask("CREATE NODE TABLE V (id INT64 PRIMARY KEY)");
    const ends = files.flatMap(({ file }) =>
      [0, 1].map((at) => `LOAD FROM ${file} (header = false) RETURN CAST(column${at} AS INT64) AS id`),
    );
    await ask(`COPY V FROM (${ends.join(" UNION ")})`);
  }
  for (const { table, file } of files) {
    const columns = columnsIn(workload.files[table] ?? "").map((column) => `${column} INT64`);
    await ask(
      isGraph ? `CREATE REL TABLE ${table} (FROM V TO V)` : `CREATE NODE TABLE ${table} (${columns}, PRIMARY KEY (c0))`,
    );
    await ask(`COPY ${table} FROM ${file} (header = false)`);
  }

  const match = isGraph
    ? `MATCH ${atoms.map(({ relation, variables: [from, to] }) => `(${from}:V)-[:${relation}]->(${to}:V)`)}`
    : `MATCH ${atoms.map(({ relation }, at) => `(t${at}:${relation})`)} WHERE ${where}`;
  const values = isGraph ? head.map((variable) => `${variable}.id AS ${variable}_id`).join(", ") : outputs;
  const count = `${match} ${isFull ? "" : `WITH DISTINCT ${values}`} RETURN count(*) AS n`;
  return async () =>
    workload.list ? (await ask(`${match} RETURN ${values}`)).map(Object.values) : Number((await ask(count))[0]?.n);
};
