import type { CatalogQueries } from "../language/dialect.js";
import { literal, quoted } from "./spelling.js";

/** The run's name, with the second at which it began, and then the table's own. */
export const SCRATCH_NAME = /^(jaguar_scratch_(\d{10})_[0-9a-f]{16})_(?:lease|\d+|\d+_all)$/;

// These two only say how values are stored or merged, and are cast away.
const WRAPPERS = "^(SimpleAggregateFunction[(][^,]*, )?(LowCardinality[(])?";
// Other types, such as arrays and maps, are read as their text.
const IS_SCALAR = `match(type, '${WRAPPERS}(Nullable[(])?(U?Int[0-9]|Float|Decimal|String|FixedString|Date|Enum|UUID|Bool|IPv)')`;
const ARGUMENT = "'?([\\w-]+)'?";
const DISTRIBUTED = new RegExp(`^Distributed\\(${ARGUMENT}, ${ARGUMENT}, ${ARGUMENT}[,)]`);

/** A table may change while we read it, so none is plain: each is copied first. */
export function catalogOf(cluster: string | undefined): CatalogQueries {
  return {
    tables:
      "SELECT NULL, database, name, database = currentDatabase(), 0, engine_full FROM system.tables " +
      `WHERE NOT match(name, ${literal(SCRATCH_NAME.source)}) AND database <> 'system'`,
    columns: ({ schema, name }) =>
      `SELECT name, type, NOT match(type, '${WRAPPERS}Nullable'), ` +
      `multiIf(NOT ${IS_SCALAR}, 'String', match(type, '^(Simple|Low)'), type, NULL), NULL, NULL, NOT ${IS_SCALAR} ` +
      "FROM system.columns " +
      `WHERE database = ${literal(schema)} AND table = ${literal(name)} AND default_kind <> 'EPHEMERAL'`,
    countDistinct: (sql) => `uniqExact(${sql})`,
    typesOf(query, columns) {
      const types = Array.from({ length: columns }, (_, at) => `toTypeName(any(c${at})) AS t${at}`);
      return `SELECT ${types.join(", ")} FROM (SELECT * FROM ${query} AS q LIMIT 0) AS t`;
    },
    partOf(_, definition) {
      const [, over, database = "", table = ""] = DISTRIBUTED.exec(definition) ?? [];
      return over !== undefined && over === cluster ? `${quoted(database)}.${quoted(table)}` : undefined;
    },
    hasFinal: true,
    defaultSchema: "default",
    foldsNames: false,
    quoted,
  };
}
