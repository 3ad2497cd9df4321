import type { Value } from "#hypergraph";
import type { Table } from "../../contract/table.js";
import { Dictionary } from "./dictionary.js";
import { type EncodedTable, encodeTable } from "./encode.js";

/** The tables at one moment, and the values behind their ids. */
export interface Snapshot {
  readonly tables: ReadonlyMap<string, EncodedTable>;
  readonly values: readonly Value[];
}

/** The tables of a database, under one dictionary. */
export class TableSet {
  private readonly dictionary = new Dictionary();
  private readonly tables = new Map<string, EncodedTable>();

  put(name: string, table: Table, undirected: boolean): void {
    this.tables.set(name, encodeTable(name, table, this.dictionary, undirected));
  }

  /** A run and its report see the same tables, whatever is added meanwhile. */
  snapshot(): Snapshot {
    return { tables: new Map(this.tables), values: this.dictionary.values };
  }
}
