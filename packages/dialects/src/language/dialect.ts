import type { Operator } from "#hypergraph";

/** What a column holds. `other` is a type that only its engine understands, such as an enum or a UUID. */
export interface Column {
  readonly kind: "integer" | "decimal" | "float" | "text" | "date" | "timestamp" | "boolean" | "other";
  /** As the engine calls it. It is empty for an expression whose type was not asked for. */
  readonly type: string;
  readonly nullable: boolean;
  /** A float of single precision. */
  readonly isSingle?: boolean;
  /** An integer whose sums the engine takes for decimals, which matters when they are divided. */
  readonly sumsToDecimal?: boolean;
  /** An integer that is held in the wide type, as our counts and sums are. */
  readonly isWidened?: boolean;
  /** Unless it is the default one. */
  readonly collation?: string;
  /** Equal values may print differently, as with text that ignores letter case, or with intervals. */
  readonly isLoose?: boolean;
  /** Text of a fixed length, whose padding a comparison ignores. */
  readonly isPadded?: boolean;
}

/** An expression, and what it holds. */
export interface Field extends Column {
  readonly sql: string;
  /** A number that the query spells out. */
  readonly isConstant?: boolean;
  /** It is one date less another. */
  readonly isDays?: boolean;
}

/** A constant that has no type yet, and takes that of what it meets. */
export interface Literal extends Field {
  readonly text: string | null;
}

/** One of the user's tables or views. */
export interface TableName {
  readonly schema: string;
  readonly name: string;
  /** Quoted and fully qualified, so that no scratch table can hide it. */
  readonly sql: string;
}

/** How to learn about the user's tables. */
export interface CatalogQueries {
  /** Rows of: catalog or null, schema, name, 1 if the name alone finds it, 1 if it is cheap and safe to read twice. */
  readonly tables: string;
  /**
   * Rows of: name, type, 1 if it is never null, a type to cast it to first or null, its collation or null, whether it
   * is loose or null if its type tells, and 1 if the cast hides comparisons that the engine has for it.
   */
  columns(table: TableName): string;
  /** One row, with a collation or null for each of these columns, in an engine whose catalog does not tell them. */
  collations?(table: TableName, columns: readonly string[]): string;
  /** Rows of: a name for an enforced unique key, and one of its columns. */
  keys?(table: TableName): string;
  /** Counts an integer's distinct values, which are known to lie close together. */
  countDistinct(sql: string, least: number, most: number): string;
  /** One row, with the types of a query's columns c0, c1, … The query is not run. */
  typesOf(query: string, columns: number): string;
  /** The name of a table's part on each shard, if it has such parts. `definition` is a sixth cell of `tables`. */
  partOf?(table: TableName, definition: string): string | undefined;
  /** Whether FINAL after a table is a keyword. */
  readonly hasFinal?: boolean;
  readonly defaultSchema: string;
  /** Whether a name without quotes stands for its lower case. */
  readonly foldsNames: boolean;
  quoted(name: string): string;
}

/** How an engine spells the parts of a SELECT. */
export interface Clauses {
  /** A table or subquery in FROM, whose columns are then read as `alias.column`. */
  from(sql: string, columns: readonly string[], alias: string): string;
  readonly join: string;
  /** A SELECT has one join, whose keys have the same types, and whose right side is held in memory. */
  readonly joinsPairs: boolean;
  /** Ends a subquery whose joins the optimizer must not mix with those around it. */
  readonly fence: string;
  /** An equality of one type that also holds of two nulls, and that the engine can hash. */
  same(left: Field, right: Field): string;
  /** Holds if no row of `from` has the inner fields equal to the outer ones, nulls included. */
  absent(pairs: readonly (readonly [outer: Field, inner: Field])[], from: string, equality: string): string;
  /** Numbers the rows of `from` that agree on the fields, from 1. Gives the number, and what follows the select list. */
  copies(fields: readonly string[], from: string): [number: string, rest: string];
  /** Likewise, but the rows may differ outside the key, and the numbers may start anywhere. */
  ranks(key: readonly string[], from: string): [number: string, rest: string];
  /** It may crash when it groups by text and a wide number together, as a block over the sums of another would. */
  readonly crashesOnWideKeys?: boolean;
  /** Whether rows can be numbered with OVER. */
  readonly hasWindows: boolean;
  limit(limit: number | undefined, offset: number): string;
}

/** How an engine spells an expression, where its operands' types are left to it. */
export interface Wording {
  readonly types: Readonly<Record<"text" | "double" | "bigint" | "wide", string>>;
  columnOf(type: string): Column;
  cast(field: Field, type: string): string;
  /** A cast that a query asks for, to a type in PostgreSQL's words. */
  castTo(operand: Field, type: string): string;
  number(value: number | bigint): Field;
  /** Text, written into a statement. */
  literal(text: string): string;
  /** Mends operands that the engine would refuse, or misread, beside each other. */
  aligned(operands: readonly Field[]): readonly Field[];
  /** A call, if the engine spells it otherwise than standard SQL. */
  call(name: string, operands: readonly Field[]): string | undefined;
  /** Whether the quotient of two integers is one. */
  readonly dividesIntegers: boolean;
  /** A sum and a product of the given type. They fail where they would wrap. */
  sum(sql: string, type: string): string;
  product(factors: readonly string[], type: string): string;
  truth(value: boolean | null): string;
}

/** How it spells all else about types and expressions. */
export interface Expressions extends Wording {
  /** The widest exact type with so many digits after the point. */
  decimal(scale: number): string;
  /** The type in which the engine compares these dates and timestamps. */
  commonTime(columns: readonly Column[]): string;
  /** The type and collation in which it compares any two of these that differ, if that is known and is just one. */
  comparedAs(columns: readonly Column[]): Column | undefined;
  /** Whether values of these two types are equal just if their texts are, or else cannot be compared at all. */
  comparesByText(one: Column, other: Column): boolean;
  /** The servers' time zones, if they differ and decide what the column's values mean. */
  zonesOf?(column: Column): readonly string[] | undefined;
  /** Reads text as another type, in an engine that does so by itself to test for equality. */
  implicitCast?(sql: string, type: string): string;
  matches(sql: string, pattern: string): string;
  /** Text without the zeros at its end, and without a point that is then last. */
  trimmed(sql: string): string;
  /** Whether COUNT(DISTINCT …) ignores a collation. */
  readonly countsSpellings?: boolean;
  aggregate(name: string, operand: Field, distinct: boolean): string;
  /** What to select, so that the driver gives the whole value. */
  printed(field: Field): string;
  /** The text that a value prints as, to be compared byte by byte. */
  spelling(field: Field): string;
  /** A hash of some text, to order a sample by. */
  hash(sql: string): string;
}

/** What differs between the SQL of the engines. language/standard.ts holds what DuckDB and PostgreSQL share. */
export interface Dialect extends Clauses, Expressions {
  readonly name: string;
  readonly catalog: CatalogQueries;
  /** The query at hand is a rule. Where SQL would leave two types to the engine's casts, a rule compares their values. */
  readonly isForRule?: boolean;
}

export const signOf = (operator: Operator) => (operator === "!=" ? "<>" : operator);
