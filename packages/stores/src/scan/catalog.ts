import type { CatalogQueries, Dialect, Field, TableName } from "#dialects";
import { valueTypeOf } from "#dialects";
import { type Atom, folded, indexOfName } from "#hypergraph";
import type { ColumnFacts, TableShape } from "#planner";
import type { Session } from "../session/session.js";

/** A column of the user's, under the alias t. */
export interface UserField extends Field {
  readonly name: string;
  /** The column itself, if it is read as text although the engine has other comparisons for it. */
  readonly stored?: Field;
}

/** One of the user's tables, as its engine describes it. */
export interface UserTable extends TableShape {
  readonly sql: string;
  readonly names: readonly string[];
  readonly fields: readonly UserField[];
  /** Lists of positions in which no two rows agree, unless on a null. */
  readonly keys: readonly (readonly number[])[];
  /** Reading it twice is cheap, and gives the same rows. That is not so of views and foreign tables. */
  readonly isPlain: boolean;
  /** Each shard reads its own part under this name. Otherwise only the server that we entered by has the table. */
  readonly isSharded: boolean;
  /** The name under which the server that we entered by reads all of it. */
  readonly whole: string;
}

interface Entry extends TableName {
  /** The qualifiers that name it. */
  readonly schemas: readonly string[];
  readonly isVisible: boolean;
  readonly isPlain: boolean;
  /** The name of its part on each shard. */
  readonly part?: string;
}

/** What is known of the user's tables. It lasts as long as their snapshot does. */
export class CatalogCache {
  entries: readonly Entry[] | undefined;
  readonly described = new Map<Entry, UserTable>();
  readonly measured = new Map<string, number[]>();

  forget(): void {
    this.entries = undefined;
    this.described.clear();
    this.measured.clear();
  }
}

/** Asks an engine about the user's tables. */
export class Catalog {
  readonly queries: CatalogQueries;

  constructor(
    private readonly sender: Session,
    private readonly dialect: Dialect,
    private readonly known: CatalogCache,
  ) {
    this.queries = dialect.catalog;
  }

  /** Keeps the atoms' tables as they are until the snapshot ends. It must come before any of them is read. */
  async hold(atoms: readonly Atom[]): Promise<void> {
    const tables = new Set<string>();
    for (const { relation, schema } of atoms) {
      const table = await this.find(relation, schema);
      if (table) tables.add(table.sql);
    }
    if (await this.sender.hold([...tables])) return;
    this.known.forget();
    await this.hold(atoms);
  }

  /** Figures about plain tables. A report, or the next run, need not measure them again. */
  async figures(sql: string): Promise<number[]> {
    const figures = this.known.measured.get(sql) ?? (await this.sender.read({ sql })).flat().map(Number);
    this.known.measured.set(sql, figures);
    return figures;
  }

  /** Names match in any letter case, though an exact match wins. Without a schema, the name may be `schema.table`. */
  async find(name: string, schema?: string): Promise<UserTable | undefined> {
    const { described } = this.known;
    this.known.entries ??= await this.entries();
    // SQL that was written for one engine may name its default schema, and be run on another.
    const isForeignDefault =
      ["public", "main"].includes(folded(schema ?? "")) && folded(schema ?? "") !== this.queries.defaultSchema;
    const entry = entryFor(this.known.entries, name, schema, isForeignDefault);
    if (entry && !described.has(entry)) described.set(entry, await this.describe(entry));
    return entry && described.get(entry);
  }

  private async entries(): Promise<Entry[]> {
    const { tables, quoted, partOf } = this.queries;
    const rows = await this.sender.read({ sql: tables });
    return rows.map(([catalog, schema, name, isVisible, isPlain, definition]) => {
      const path = [catalog, schema].flatMap((part) => (part === null ? [] : String(part)));
      const table = { schema: String(schema), name: String(name), sql: [...path, String(name)].map(quoted).join(".") };
      const schemas = [String(schema), path.join("."), ...(isSet(isVisible) ? path : [])];
      const part = partOf?.(table, String(definition));
      return { ...table, schemas, isVisible: isSet(isVisible), isPlain: isSet(isPlain), part };
    });
  }

  private async describe(entry: Entry): Promise<UserTable> {
    const { sender, dialect, queries } = this;
    const columns = await sender.read({ sql: queries.columns(entry) });
    const listed = columns.map(([name, type, notNull, readAs, collation, isLoose, isHidden]): UserField => {
      const column = dialect.columnOf(String(readAs ?? type));
      const own = { nullable: !isSet(notNull), sql: `t.${queries.quoted(String(name))}` };
      return {
        ...{ ...column, ...own, name: String(name) },
        sql: readAs === null ? own.sql : dialect.cast({ ...column, ...own }, column.type),
        collation: collation === null ? undefined : String(collation),
        isLoose: isLoose === null ? column.isLoose : isSet(isLoose),
        stored: isSet(isHidden) ? { ...dialect.columnOf(String(type)), ...own } : undefined,
      };
    });
    const fields = await this.withCollations(entry, listed);
    const names = fields.map(({ name }) => name);
    const keys = new Map<unknown, number[]>();
    for (const [key, column] of queries.keys ? await sender.read({ sql: queries.keys(entry) }) : []) {
      keys.set(key, [...(keys.get(key) ?? []), names.indexOf(String(column))]);
    }
    const { sql, part, isPlain } = entry;
    // Where the catalog knows nothing of collations, its keys do not either.
    const sound = [...keys.values()].filter((key) => key.every((at) => fields[at] === listed[at]));
    return {
      ...shapeOf(fields),
      exactName: entry.name,
      sql: part ?? sql,
      whole: sql,
      fields,
      keys: sound,
      isPlain,
      isSharded: part !== undefined,
    };
  }

  private async withCollations(entry: Entry, fields: readonly UserField[]): Promise<readonly UserField[]> {
    const texts = fields.filter(({ kind }) => kind === "text");
    if (!this.queries.collations || texts.length === 0) return fields;
    const sql = this.queries.collations(
      entry,
      texts.map(({ sql }) => sql),
    );
    const [collations = []] = await this.sender.read({ sql });
    return fields.map((field) => {
      const collation = collations[texts.indexOf(field)];
      return collation ? { ...field, collation: String(collation), isLoose: true } : field;
    });
  }
}

export function shapeOf(fields: UserTable["fields"]) {
  return {
    names: fields.map(({ name }) => name),
    width: fields.length,
    types: fields.map(valueTypeOf),
    facts: fields.map(factsOf),
  };
}

const factsOf = ({ kind, type, nullable, isLoose, isPadded, collation, stored }: UserField): ColumnFacts => ({
  comparesAs: kind === "integer" || kind === "decimal" ? "exact" : kind === "text" ? kind : type,
  isLoose: Boolean(isLoose || isPadded || collation || stored),
  isNeverNull: !nullable,
  numbers: kind === "integer" || kind === "decimal" ? "exact" : undefined,
});

const isSet = (flag: unknown) => Number(flag) === 1;

function entryFor(
  entries: readonly Entry[],
  name: string,
  schema?: string,
  isForeignDefault = false,
): Entry | undefined {
  const named = (among: readonly Entry[]) =>
    among[
      indexOfName(
        among.map(({ name }) => name),
        name,
      )
    ];
  if (schema === undefined) {
    const dotted = entries.map((entry) => `${entry.schema}.${entry.name}`);
    return named(entries.filter(({ isVisible }) => isVisible)) ?? entries[indexOfName(dotted, name)];
  }
  const all = [...new Set([...entries.map((entry) => entry.schema), ...entries.flatMap(({ schemas }) => schemas)])];
  const found = all[indexOfName(all, schema)];
  if (found === undefined) return isForeignDefault ? entryFor(entries, name) : undefined;
  return (
    named(entries.filter((entry) => entry.schema === found)) ??
    named(entries.filter(({ schemas }) => schemas.includes(found)))
  );
}
