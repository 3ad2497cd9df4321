import { parseQuery, type Query } from "#hypergraph";
import { withKeys } from "./schema/keys.js";
import { declaredTable, parseSchema, type Schema } from "./schema/schema.js";

/** What a query's text leaves open. */
export interface QueryOptions {
  /** Names the place of an error. */
  readonly file?: string;
  /** CREATE TABLE statements, as text or parsed. They name the columns, and their keys become dependencies. */
  readonly schema?: Schema | string;
  /** The columns of a table that the schema lacks. SQL needs them for `*` and for columns without a table's name. */
  readonly columnsOf?: (table: string) => Promise<readonly string[] | undefined> | readonly string[] | undefined;
}

const LEADING_COMMENT = /\s+|(?:--|#|%|\/\/)[^\r\n]*|\/\*[\s\S]*?\*\//y;
const SQL_START = /^[(\s]*(?:select|with|values|create|insert|update|delete|drop|alter|explain)(?![\p{L}\p{N}_])/iu;

/** Reads a query in any format: SQL, a rule, or a hypergraph. */
export async function readQuery(text: string, options: QueryOptions = {}): Promise<Query> {
  const { file } = options;
  const schema = typeof options.schema === "string" ? parseSchema(options.schema) : options.schema;
  const columnsOf = async (table: string) =>
    declaredTable(schema, table)?.columns.map((column) => column.name) ?? options.columnsOf?.(table);
  const start = startOfSql(text);
  const query =
    start === undefined
      ? parseQuery(text, { file })
      : await (await import("./translate/translate.js")).translateSql({ text, file, start }, columnsOf);
  return schema ? withKeys(query, schema) : query;
}

function startOfSql(text: string): number | undefined {
  let start = 0;
  for (LEADING_COMMENT.lastIndex = 0; LEADING_COMMENT.test(text); ) start = LEADING_COMMENT.lastIndex;
  const rest = text.slice(start);
  // A rule, or a hyperedge, may be called `select` too.
  const isAtom = /^\w+\s*\([^()]*\)\s*:-/.test(rest) || (/^\w+\s*\(/.test(rest) && !/\bfrom\b/i.test(rest));
  return SQL_START.test(rest) && !isAtom ? start : undefined;
}
