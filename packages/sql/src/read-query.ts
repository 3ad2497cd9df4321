import { InputError, once, parseQuery, placeOf, type Query } from "#hypergraph";
import { withKeys } from "./schema/keys.js";
import { declaredTable, parseSchema, type Schema } from "./schema/schema.js";
import { otherLanguage } from "./syntax/foreign.js";
import { endOfComment, type SqlText } from "./syntax/tokens.js";
import type { Block } from "./translate/blocks.js";

export type { Block };

/** What a query's text leaves open. */
export interface QueryOptions {
  /** Names the place of an error. */
  readonly file?: string;
  /** CREATE TABLE statements, as text or parsed. They name the columns, and their keys become dependencies. */
  readonly schema?: Schema | string;
  /** The columns of a table that the schema lacks. SQL needs them for `*` and for columns without a table's name. */
  readonly columnsOf?: (
    table: string,
    qualifier?: string,
  ) => Promise<readonly string[] | undefined> | readonly string[] | undefined;
  /** As in PostgreSQL: of two names that differ only in letter case, one without quotes means the lower-case one. */
  readonly foldsNames?: boolean;
}

/** The joins in a query's text. */
export interface Blocks {
  readonly blocks: readonly Block[];
  /** The constructs that the blocks' widths leave out, in words. */
  readonly ignored: readonly string[];
}

const LEADING_COMMENT = /\s+|(?:--|#|%|\/\/)[^\r\n]*/y;
const SQL_START = /^[(\s]*(?:select|with|values|create|insert|update|delete|drop|alter|explain)(?![\p{L}\p{N}_])/iu;
/** A list of vertices, and after it nothing that only SQL has. */
const HYPEREDGE = /^\w+\s*\((?!\s*select\s)[^()']*\)(?!\s*(?:,\s*\(|[-+*]|(?:as|union|order)\s))/i;

/** Rules need no parser of SQL. The module is kept, since each `import()` asks the host's loader again. */
const loadTranslator = once(() => import("./translate/translate.js"));

/** Reads a query that can be run, in any format: SQL, a rule, or a hypergraph. */
export function readQuery(text: string, options: QueryOptions = {}): Promise<Query> {
  return read(text, options, async ({ sql, catalog, keyed }) => {
    if (!sql) return keyed(parseQuery(text, options));
    return keyed(await (await loadTranslator()).translateQuery(sql, catalog));
  });
}

/** Reads any SELECT, even one that cannot be run, as the joins that have widths. A rule or a hypergraph is one block. */
export function readBlocks(text: string, options: QueryOptions = {}): Promise<Blocks> {
  return read(text, options, async ({ sql, catalog, keyed }) => {
    const { blocks, ignored } = sql
      ? await (await loadTranslator()).translateBlocks(sql, catalog)
      : { blocks: [{ name: "query", query: parseQuery(text, options), readsResults: false }], ignored: [] };
    return { blocks: blocks.map((block) => ({ ...block, query: keyed(block.query) })), ignored };
  });
}

async function read<Result>(
  text: string,
  options: QueryOptions,
  work: (setting: ReturnType<typeof settingOf>) => Promise<Result>,
): Promise<Result> {
  const start = afterComments(text);
  const setting = settingOf({ text, file: options.file, start }, options);
  try {
    return await work(setting);
  } catch (error) {
    const language = error instanceof InputError && otherLanguage(text.slice(start));
    if (!language) throw error;
    const mend = "write the pattern as a rule, such as Q(a, b) :- knows(a, b), or in SQL";
    throw new InputError(
      `this looks like ${language}, which is not supported; ${mend}`,
      placeOf(text, start, options.file),
    );
  }
}

function settingOf(source: SqlText, options: QueryOptions) {
  const schema = typeof options.schema === "string" ? parseSchema(options.schema) : options.schema;
  const columnsOf = async (table: string, qualifier?: string) =>
    declaredTable(schema, table)?.columns.map((column) => column.name) ?? options.columnsOf?.(table, qualifier);
  return {
    sql: isSql(source.text.slice(source.start)) ? source : undefined,
    catalog: { columnsOf, foldsNames: options.foldsNames ?? false },
    keyed: (query: Query) => (schema ? withKeys(query, schema) : query),
  };
}

function afterComments(text: string): number {
  for (let start = 0; ; ) {
    LEADING_COMMENT.lastIndex = start;
    const end = text.startsWith("/*", start)
      ? endOfComment(text, start)
      : LEADING_COMMENT.test(text) && LEADING_COMMENT.lastIndex;
    if (!end) return start;
    start = end;
  }
}

function isSql(text: string): boolean {
  // A rule, or a hyperedge, may be called `select` too.
  const isRule = /^\w+\s*\((?:[^()]|\([^()]*\))*\)\s*:-/.test(text);
  const isAtom = isRule || (HYPEREDGE.test(text) && !/\bfrom\b/i.test(text));
  return SQL_START.test(text) && !isAtom;
}
