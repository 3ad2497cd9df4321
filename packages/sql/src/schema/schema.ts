import { excerpt, folded, InputError, indexOfName, LimitError, listed, type ValueType } from "#hypergraph";
import { is, nesting, placeIn, type SqlText, statementsOf, type Token } from "../syntax/tokens.js";
import { declaredType, isDecimalType } from "./types.js";

/** The tables that CREATE TABLE statements declare. It is plain data. */
export interface Schema {
  readonly tables: readonly TableSchema[];
}

/** One declared table. */
export interface TableSchema {
  readonly name: string;
  readonly columns: readonly ColumnSchema[];
  /** The columns of the primary key and of each UNIQUE constraint. */
  readonly keys: readonly (readonly string[])[];
}

/** One declared column. */
export interface ColumnSchema {
  readonly name: string;
  readonly numeric: boolean;
  /** Undefined for a type that is none of these, such as an array. The column's cells then decide. */
  readonly type?: ValueType;
  /** It is declared as a decimal, so every digit of its fractions counts. */
  readonly exact?: boolean;
  readonly nullable: boolean;
}

interface Draft extends TableSchema {
  readonly columns: (ColumnSchema & { nullable: boolean })[];
  readonly keys: string[][];
}

export const MOST_SCHEMA_CHARACTERS = 10_000_000;
const MOST_DECLARED_COLUMNS = 2000;

export function declaredTable<T extends TableSchema>(schema: { tables: readonly T[] } | undefined, name: string) {
  const names = schema?.tables.map((table) => table.name) ?? [];
  return schema?.tables[indexOfName(names, name)];
}

/**
 * Reads columns and keys from CREATE TABLE, ALTER TABLE … ADD and CREATE UNIQUE INDEX, and passes over other statements.
 * Dialects differ in all else that these may hold, so it looks for these few phrases and not for one dialect's grammar.
 */
export function parseSchema(text: string, options: { readonly file?: string } = {}): Schema {
  const source = { text, file: options.file };
  if (text.length > MOST_SCHEMA_CHARACTERS) {
    throw new LimitError("size", `${options.file ?? "the schema"} is longer than ${MOST_SCHEMA_CHARACTERS} characters`);
  }
  const tables = new Map<string, Draft>();
  for (const tokens of [...statementsOf(source)].flatMap((batch) => splitAtGo(text, batch))) {
    const opening = tokens.slice(0, 6);
    const table = opening.findIndex((token) => is(token, "table"));
    if (is(tokens[0], "create") && table > 0) createTable(source, tokens, table + 1, tables);
    else if (is(tokens[0], "alter") && table > 0) alterTable(source, tokens.slice(table + 1), tables);
    else if (is(tokens[0], "create") && is(tokens[1], "unique")) createUniqueIndex(source, tokens, tables);
  }
  if (tables.size === 0) throw new InputError("the schema has no CREATE TABLE statement", { file: options.file });
  return { tables: [...tables.values()] };
}

/** SQL Server ends a statement with GO on a line of its own. */
function splitAtGo(text: string, tokens: readonly Token[]): Token[][] {
  const statements: Token[][] = [[]];
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    depth += nesting(token);
    const startsLine = () => at === 0 || text.slice(tokens[at - 1]?.end, token.offset).includes("\n");
    const endsLine = () => at === tokens.length - 1 || text.slice(token.end, tokens[at + 1]?.offset).includes("\n");
    if (depth === 0 && is(token, "go") && startsLine() && endsLine()) statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements;
}

function createTable(source: SqlText, statement: Token[], start: number, tables: Map<string, Draft>): void {
  const { name, rest } = takeTableName(statement.slice(start));
  if (name && is(rest[0], "partition") && is(rest[1], "of")) {
    const parent = tables.get(folded(takeTableName(rest.slice(2)).name?.text ?? ""));
    if (parent) tables.set(folded(name.text), { ...structuredClone(parent), name: name.text });
    return;
  }
  if (!name || !is(rest[0], "(")) {
    const at = rest[0] ?? name ?? statement[0];
    fail(source, at, "expected a table's name and its columns, as in CREATE TABLE t (a int, b text)");
  }
  if (tables.has(folded(name.text))) fail(source, name, `the table ${excerpt(name.text)} is declared twice`);
  const table: Draft = { name: name.text, columns: [], keys: [] };
  tables.set(folded(name.text), table);

  const { items, after } = takeList(source, rest);
  const stray = after.find((token) => is(token, "create"));
  if (stray) fail(source, stray, 'expected ";" before this statement');
  if (items.length > MOST_DECLARED_COLUMNS) {
    throw new LimitError("size", `${excerpt(name.text)} declares more than ${MOST_DECLARED_COLUMNS} columns`);
  }
  for (const item of items) if (!isConstraint(item)) addColumn(source, table, item, name);
  // Hive declares the columns that it partitions by apart from the others.
  const by = after.findIndex(
    (token, at) => is(token, "partitioned") && is(after[at + 1], "by") && is(after[at + 2], "("),
  );
  for (const item of by < 0 ? [] : takeList(source, after.slice(by + 2)).items)
    if (isName(item[1])) addColumn(source, table, item, name);
  for (const item of items) if (isConstraint(item)) addConstraint(source, table, item);
}

function alterTable(source: SqlText, tokens: Token[], tables: Map<string, Draft>): void {
  const { name, rest } = takeTableName(tokens);
  const table = name && tables.get(folded(name.text));
  if (!table) return;
  for (const [verb, ...item] of splitAtCommas(rest)) {
    if (is(item[0], "partition", "default")) continue;
    if (is(verb, "drop", "rename")) fail(source, verb, "ALTER TABLE may only add; declare the table as it now is");
    if (!is(verb, "add")) continue;
    if (isConstraint(item)) addConstraint(source, table, item);
    else addColumn(source, table, is(item[0], "column") ? item.slice(1) : item, name);
  }
}

function createUniqueIndex(source: SqlText, tokens: Token[], tables: Map<string, Draft>): void {
  const { name, rest } = takeTableName(tokens.slice(tokens.findIndex((token) => is(token, "on")) + 1));
  const table = name && tables.get(folded(name.text));
  // A partial index is a key of some rows only.
  if (table && !rest.some((token) => is(token, "where"))) addKey(source, table, rest, false);
}

function isConstraint([first, second, third, fourth]: Token[]): boolean {
  if (is(first, "constraint", "primary", "unique", "foreign", "check")) return true;
  // MySQL's `KEY name (column)`, as against a column such as `key varchar(10)`.
  const listsColumns = is(second, "(") || is(second, "key") || (is(third, "(") && fourth?.kind !== "number");
  return is(first, "key", "index", "fulltext", "spatial", "exclude") && listsColumns;
}

function addColumn(source: SqlText, table: Draft, [name, ...rest]: Token[], near: Token): void {
  if (!isName(name)) fail(source, name ?? near, `expected the name of a column of ${excerpt(table.name)}`);
  if (is(name, "like")) fail(source, name, "CREATE TABLE … LIKE is not supported; list the columns");
  if (table.columns.some((column) => column.name === name.text)) {
    fail(source, name, `the column ${excerpt(name.text)} is declared twice`);
  }
  const says = (first: string, second: string) =>
    rest.some((token, at) => is(token, first) && is(rest[at + 1], second));
  const primary = says("primary", "key");
  const word = rest[0]?.text ?? "";
  const isUntyped = rest.some((token) => is(token, "[", "array")) || (is(rest[0], "time") && says("with", "time"));
  const type = isUntyped ? undefined : declaredType(word);
  const exact = type !== undefined && isDecimalType(word);
  const nullable = !primary && !says("not", "null");
  table.columns.push({
    name: name.text,
    numeric: type === "number",
    ...(type && { type }),
    ...(exact && { exact }),
    nullable,
  });
  if (primary || rest.some((token) => is(token, "unique"))) table.keys.push([name.text]);
}

function addConstraint(source: SqlText, table: Draft, tokens: Token[]): void {
  const kind = tokens[is(tokens[0], "constraint") ? 2 : 0];
  if (is(kind, "primary", "unique")) addKey(source, table, tokens, is(kind, "primary"));
}

function addKey(source: SqlText, table: Draft, tokens: Token[], primary: boolean): void {
  const open = tokens.findIndex((token) => is(token, "("));
  if (open < 0) return;
  const { items } = takeList(source, tokens.slice(open));
  const isColumn = ([name, order]: Token[]) => isName(name) && (!order || is(order, "asc", "desc"));
  if (!items.every(isColumn)) return;

  const names = table.columns.map((column) => column.name);
  const key = items.map(([name]) => {
    const column = table.columns[indexOfName(names, name?.text ?? "")];
    if (!column) fail(source, name, `this key names no column of ${excerpt(table.name)}, which has ${listed(names)}`);
    if (primary) column.nullable = false;
    return column.name;
  });
  table.keys.push(key);
}

const isName = (token: Token | undefined): token is Token => token?.kind === "word" || token?.kind === "quoted";

/** The last part of a name such as `public.person`. */
function takeTableName(tokens: Token[]) {
  let at = 0;
  while (is(tokens[at], "if", "not", "exists", "only")) at++;
  while (is(tokens[at + 1], ".")) at += 2;
  return { name: isName(tokens[at]) ? tokens[at] : undefined, rest: tokens.slice(at + 1) };
}

/** The items in the parentheses that the tokens begin with. */
function takeList(source: SqlText, tokens: Token[]) {
  let depth = 0;
  const close = tokens.findIndex((token) => {
    depth += nesting(token);
    return depth === 0;
  });
  if (close < 0) fail(source, tokens[0], "this ( is never closed");
  return { items: splitAtCommas(tokens.slice(1, close)), after: tokens.slice(close + 1) };
}

function splitAtCommas(tokens: Token[]): Token[][] {
  const items: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += nesting(token);
    if (depth === 0 && is(token, ",")) items.push([]);
    else items.at(-1)?.push(token);
  }
  return items.filter((item, at) => item.length > 0 || at === 0);
}

function fail(source: SqlText, token: Token | undefined, cause: string): never {
  throw new InputError(cause, placeIn(source, token?.offset ?? 0));
}
