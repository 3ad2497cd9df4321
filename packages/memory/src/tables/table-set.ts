import { folded, type Value } from "#hypergraph";
import { type TableData, type TableOptions, typeTable } from "#values";
import { compacted } from "./compact.js";
import { Dictionary } from "./dictionary.js";
import { type EncodedTable, encodeTable } from "./encode.js";

/** Looking for unused values reads every cell, so it waits until this share of the cells has been replaced. */
const REPLACED_SHARE = 1 / 8;

/** The tables at one moment, and the values behind their ids. */
export interface Snapshot {
  readonly tables: ReadonlyMap<string, EncodedTable>;
  readonly values: readonly Value[];
  /** The id of a value, unless no table has it. It may be newer than the snapshot. */
  idOf(value: Value): number | undefined;
}

/** The tables of a database, under one dictionary. */
export class TableSet {
  private dictionary = new Dictionary();
  private tables = new Map<string, EncodedTable>();
  /** At most so many values have fallen out of use since the last look. */
  private dropped = 0;

  /** Names match in any letter case. Freeing a replaced table's values may give the other tables new ids, as new objects. */
  put(name: string, data: TableData, options: TableOptions): void {
    const sizeBefore = this.dictionary.size;
    try {
      const table = encodeTable(typeTable(name, data, options), this.dictionary, options.undirected ?? false);
      for (const [other, replaced] of this.tables) {
        if (folded(other) === folded(name) && this.tables.delete(other)) this.dropped += cellsOf(replaced);
      }
      this.tables.set(name, table);
    } catch (error) {
      this.dropped += this.dictionary.size - sizeBefore;
      throw error;
    } finally {
      this.freeUnusedValues();
    }
  }

  /** A run and its report see the same tables, whatever is added meanwhile. */
  snapshot(): Snapshot {
    const { dictionary } = this;
    return { tables: new Map(this.tables), values: dictionary.values, idOf: (value) => dictionary.find(value) };
  }

  private freeUnusedValues(): void {
    if (2 * this.dropped < this.dictionary.size) return;
    const cells = [...this.tables.values()].reduce((sum, table) => sum + cellsOf(table), 0);
    if (this.dropped < REPLACED_SHARE * cells) return;
    this.dropped = 0;
    const fresh = compacted(this.tables, this.dictionary);
    if (fresh) [this.tables, this.dictionary] = [fresh.tables, fresh.dictionary];
  }
}

const cellsOf = ({ size, columns }: EncodedTable) => size * columns.length;
