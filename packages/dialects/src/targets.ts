import { clickhouseTarget } from "./clickhouse/target.js";
import { duckdbTarget } from "./duckdb/target.js";
import { mysqlTarget } from "./mysql/target.js";
import { postgresTarget } from "./postgres/target.js";
import { sqliteTarget } from "./sqlite/target.js";

export const TARGETS = {
  duckdb: duckdbTarget,
  postgres: postgresTarget,
  sqlite: sqliteTarget,
  mysql: mysqlTarget,
  clickhouse: clickhouseTarget,
};

/** The engines that a statement can be written for. `mysql` serves MariaDB too. */
export type DialectName = keyof typeof TARGETS;
