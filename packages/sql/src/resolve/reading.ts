import type { SelectStmt } from "@pgsql/types";
import { folded, InputError, type Place } from "#hypergraph";
import type { Name } from "../syntax/syntax.js";
import type { ResolvedSelect } from "./selection.js";

/** The names of a table's columns, if they are known. */
export type ColumnsOf = (table: string, schema?: string) => Promise<readonly string[] | undefined>;

/** What the text is read for. A run refuses what it cannot compute, where widths name it and go on. */
export type Purpose = "run" | "widths";

/** What one reading of a text knows of the tables, and what it has found so far. */
export class SqlReading {
  /** For widths: the joins that were not flattened into others, each under its place in the tree. */
  readonly blocks = new Map<SelectStmt, { readonly name: string; readonly selection: ResolvedSelect }>();
  readonly ignored = new Set<string>();
  /** Uses of tables so far, which WITH can multiply. */
  uses = 0;
  private readonly tables = new Set<string>();
  private readonly columns = new Map<string, readonly string[] | undefined>();

  constructor(
    readonly purpose: Purpose,
    private readonly foldsNames: boolean,
  ) {}

  /** Meets a construct that no run can compute. `mend` says what to write in its place. */
  leaveOut(what: string, place: () => Place, mend?: string): void {
    if (this.purpose === "run")
      throw new InputError(`${what} is not supported in a run${mend ? `; ${mend}` : ""}`, place());
    this.note(what);
  }

  /** Meets a construct that a run computes, but that widths do not account for. */
  note(what: string): void {
    this.ignored.add(what);
  }

  /** The spelling that a name has first in the engine's catalog. */
  stored({ text, isQuoted }: Name): string {
    return this.foldsNames && !isQuoted ? text.toLowerCase() : text;
  }

  async fetchColumns(table: Name, schema: string | undefined, columnsOf: ColumnsOf): Promise<void> {
    const key = JSON.stringify([this.stored(table), schema]);
    this.tables.add(folded(table.text));
    if (!this.columns.has(key)) this.columns.set(key, await columnsOf(this.stored(table), schema));
  }

  /** Whether the text names such a stored table. */
  namesTable(name: string): boolean {
    return this.tables.has(folded(name));
  }

  columnsOf(table: Name, schema: string | undefined): readonly string[] | undefined {
    return this.columns.get(JSON.stringify([this.stored(table), schema]));
  }
}
