import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { folderWith, jaguar } from "../support/cli.js";
import { linesOf, randomCase } from "../support/random-cases.js";
import { ask, literal, onEachEngine, postgres, servers, tableSql, using } from "./engines.js";
import { CYCLE, stars, typed } from "./stars.js";

const each = onEachEngine(test);

each("run splits a hard cycle in linear work, and --trace shows the SQL", async (kind) => {
  const url = await kind.load(typed(stars(500)));
  const report = join(folderWith(), "report.json");
  const { status, stdout, stderr } = jaguar(["run", CYCLE, "--db", url, "--trace", "--report", report]);
  assert.equal([status, stdout], [0, "a,b,c,d\n-1,-1,-1,-1\n"], stderr);
  assert.match(stderr, /^sql: CREATE TEMPORARY TABLE .* GROUP BY/m);
  assert.match(stderr, /^split R/m);
  const { N, actual } = JSON.parse(readFileSync(report, "utf8"));
  assert.is(N, 4 * 4001);
  assert.ok(actual.largestRelation <= N && actual.work < 100 * N, JSON.stringify(actual));
});

each("width and compare say what they say of the same tables in files", async (kind) => {
  const tables = stars(3);
  const url = await kind.load(typed(tables));
  const files = Object.entries(tables).map(([name, rows]) => [`${name}.csv`, `v0,v1\n${rows.join("\n")}\n`]);
  const folder = folderWith(Object.fromEntries(files));
  for (const command of [["width", "--only", "subw,fhw,agm", "--undirected", "R1"], ["compare"]]) {
    const [inDatabase, inFiles] = [
      ["--db", url],
      ["--data", folder],
    ].map((data) => jaguar([...command, CYCLE, ...data]));
    assert.is(inDatabase.status, 0, inDatabase.stderr);
    assert.match(inDatabase.stdout, "subw");
    // Memory has further bounds and estimates of its own.
    const widthsIn = ({ stdout }) => stdout.match(/^.*\b(?:agm|polymatroid|moments|fhw|subw)\b.*$/gm);
    assert.equal(widthsIn(inDatabase), widthsIn(inFiles));
  }
});

postgres.only(test)("PostgreSQL: tables may be partitioned over two servers through postgres_fdw", async () => {
  const cases = [{ text: CYCLE, tables: stars(300), expected: ["[-1,-1,-1,-1]"] }];
  for (let seed = 0; seed < 2; seed++) {
    const { text, tables, expected } = randomCase(seed);
    const renamed = Object.entries(tables).map(([name, rows]) => [`${name.toLowerCase()}_${seed}`, rows]);
    cases.push({ text: text.replace(/\b([ER]\d+)\(/g, `$1_${seed}(`), tables: Object.fromEntries(renamed), expected });
  }
  const tables = cases.flatMap(({ text, tables }) =>
    Object.entries(tables).map(([name, rows]) => {
      const { terms } = parseQuery(text).atoms.find(({ relation }) => relation.toLowerCase() === name);
      return { name, rows, columns: terms.map((_, at) => `v${at} INTEGER`) };
    }),
  );

  const main = ["CREATE EXTENSION postgres_fdw"];
  main.push(...tables.map(({ name, columns }) => `CREATE TABLE ${name} (${columns}) PARTITION BY HASH (v0)`));
  const shards = [];
  for (const [shard, server] of servers.slice(1, 3).entries()) {
    shards.push(await postgres.create(tables.map(({ name, columns }) => tableSql(name, columns, [])).join(""), server));
    const { hostname, port, pathname, username, password } = new URL(shards[shard]);
    main.push(
      `CREATE SERVER s${shard} FOREIGN DATA WRAPPER postgres_fdw
         OPTIONS (host '${hostname}', port '${port}', dbname '${pathname.slice(1)}', batch_size '1000')`,
      `CREATE USER MAPPING FOR CURRENT_USER SERVER s${shard} OPTIONS (user '${username}', password '${password}')`,
      ...tables.map(
        ({ name }) => `CREATE FOREIGN TABLE ${name}_on_${shard} PARTITION OF ${name}
          FOR VALUES WITH (MODULUS 2, REMAINDER ${shard}) SERVER s${shard} OPTIONS (table_name '${name}')`,
      ),
    );
  }
  for (const { name, rows } of tables.filter(({ rows }) => rows.length > 0)) {
    main.push(`INSERT INTO ${name} VALUES ${rows.map((row) => `(${row.map(literal)})`)}`);
  }
  const url = await postgres.create(main.join(";"));
  for (const shard of shards) assert.ok((await ask(shard, "SELECT count(*) FROM r0"))[0][0] > 100);

  await using(url, async (engine) => {
    for (const { text, expected } of cases) {
      assert.equal(await linesOf(await engine.run(parseQuery(text))), expected, text);
      assert.is((await engine.count(parseQuery(text))).count, BigInt(expected.length), text);
    }
  });
});

test.run();
