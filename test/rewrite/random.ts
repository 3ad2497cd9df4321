// The generator's queries, each with options that plan it on one world, and another world to run it on.
import { Database } from "#memory";
import { randomRule, writeRule } from "../generator/rules.js";
import { randomSql, writeSql } from "../generator/sql.js";
import { DECLARATION, NAMES, randomWorld, TABLES, TYPES } from "../generator/worlds.js";
import { randomSource, range } from "../support/random-cases.js";

const SCHEMA = TABLES.map((name) => `CREATE TABLE ${name} (${DECLARATION});`).join("\n");
export const QUERIES_PER_ROUND = 20;
export const ROUNDS = Number(process.env.JAGUAR_ROUNDS ?? 2);

export const declared = (tables) =>
  Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, [DECLARATION, rows]]));

function until(isWanted, draw) {
  const drawn = draw();
  return isWanted(drawn) ? drawn : until(isWanted, draw);
}

function databaseOf({ tables }) {
  const database = new Database();
  for (const [name, rows] of Object.entries(tables)) database.add(name, rows, { columns: NAMES, types: TYPES });
  return database;
}

/** Few random queries would be split or inverted, so some are drawn until they are likely to be. */
export function randomRound(seed) {
  const source = randomSource(seed);
  const { kind, tables } = randomWorld(source);
  const data = databaseOf(randomWorld(source));
  const hubs = databaseOf(
    until(
      (world) => world.kind === "hubs",
      () => randomWorld(source),
    ),
  );
  const anyQuery = () => (source.random() < 0.4 ? randomRule : randomSql)(source, kind);

  const cycle = () => [
    until(({ atoms, from = atoms }) => from.length > 3, anyQuery),
    { data: hubs, always: true, force: { splits: true } },
  ];
  const pattern = () => {
    const rule = until(
      ({ atoms, match }) => atoms.length > 1 && match !== "any",
      () => randomRule(source, kind),
    );
    const options = source.pick([{ data: hubs, force: { splits: true } }, { data }, {}]);
    return [
      { ...rule, head: rule.head.slice(0, 1), figures: ["count(*)"] },
      { ...options, always: true, force: { ...options.force, pattern: "inversion" } },
    ];
  };
  const other = () => [
    anyQuery(),
    source.pick([{ data, always: true }, { data }, { schema: SCHEMA, always: true }, { always: true }]),
  ];
  const cases = range(QUERIES_PER_ROUND).map((at) => {
    const [query, setting] = (at < 6 ? cycle : at < 8 ? pattern : other)();
    const written = query.language === "rule" ? writeRule(query) : writeSql(query);
    return { ...written, options: { ...setting, parameters: written.parameters, match: written.match } };
  });
  return { tables, cases };
}
