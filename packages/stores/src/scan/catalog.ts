import { indexOfName } from "#hypergraph";
import type { TableShape } from "#planner";
import { quoted, type TableName } from "../session/dialect.js";
import type { Session } from "../session/session.js";
import type { Field } from "../session/values.js";

/** One of the user's tables, as its engine describes it. */
export interface UserTable extends TableShape {
  readonly sql: string;
  readonly names: readonly string[];
  readonly fields: readonly Field[];
  /** Lists of positions in which no two rows agree, unless on a null. */
  readonly keys: readonly (readonly number[])[];
  /** Reading it twice is cheap, and gives the same rows. That is not so of views and foreign tables. */
  readonly isPlain: boolean;
}

interface Entry extends TableName {
  readonly isVisible: boolean;
  readonly isPlain: boolean;
}

/** What is known of the user's tables. It lasts as long as their snapshot does. */
export class Catalog {
  private entries: readonly Entry[] | undefined;
  private readonly described = new Map<Entry, UserTable>();
  private readonly measured = new Map<string, number[]>();

  /** Figures about plain tables. A report, or the next run, need not measure them again. */
  async figures(session: Session, sql: string): Promise<number[]> {
    const figures = this.measured.get(sql) ?? (await session.read({ sql })).flat().map(Number);
    this.measured.set(sql, figures);
    return figures;
  }

  /** By `table` or `schema.table`, in any letter case, though an exact match wins. */
  async find(session: Session, name: string): Promise<UserTable | undefined> {
    this.entries ??= await entriesOf(session);
    const visible = this.entries.filter(({ isVisible }) => isVisible);
    const names = [...visible.map(({ name }) => name), ...this.entries.map(({ schema, name }) => `${schema}.${name}`)];
    const entry = [...visible, ...this.entries][indexOfName(names, name)];
    if (entry && !this.described.has(entry)) this.described.set(entry, await describe(session, entry));
    return entry && this.described.get(entry);
  }
}

const isSet = (flag: unknown) => Number(flag) === 1;

async function entriesOf(session: Session): Promise<Entry[]> {
  return (await session.read({ sql: session.dialect.tables })).map(([catalog, schema, name, isVisible, isPlain]) => ({
    schema: String(schema),
    name: String(name),
    sql: [catalog, schema, name].map((part) => quoted(String(part))).join("."),
    isVisible: isSet(isVisible),
    isPlain: isSet(isPlain),
  }));
}

async function describe(session: Session, entry: Entry): Promise<UserTable> {
  const { dialect } = session;
  const columns = await session.read(dialect.columns(entry));
  const names = columns.map(([name]) => String(name));
  const fields = columns.map(([name, type, notNull]) => {
    const { addsNulls = false, ...field } = dialect.read(quoted(String(name)), String(type));
    return { ...field, nullable: addsNulls || !isSet(notNull) };
  });
  const keys = new Map<unknown, number[]>();
  for (const [key, column] of await session.read(dialect.keys(entry))) {
    keys.set(key, [...(keys.get(key) ?? []), names.indexOf(String(column))]);
  }
  return { sql: entry.sql, names, width: names.length, fields, keys: [...keys.values()], isPlain: entry.isPlain };
}
