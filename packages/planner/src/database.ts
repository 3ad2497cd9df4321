import type { Query, StopOptions } from "#hypergraph";
import type { Answers, Count, Engine, Row, RunOptions } from "./contract/engine.js";
import { type TableData, tableOf } from "./contract/table-data.js";
import { MemoryStore, tableNamed } from "./memory/memory-store.js";
import { Pool } from "./memory/relations/pool.js";
import { RunMemory } from "./memory/relations/run-memory.js";
import { Dictionary } from "./memory/tables/dictionary.js";
import { type EncodedTable, encodeTable } from "./memory/tables/encode.js";
import { countAnswers, listAnswers } from "./run/count-and-list.js";
import { type Backend, measure } from "./run/run.js";

/** How to read a relation's data. */
export interface TableOptions {
  /** Names for the columns, by position. */
  readonly columns?: readonly string[];
  /** Also hold each pair of the first two columns reversed. */
  readonly undirected?: boolean;
}

/** Answers in memory, which a plain `for … of` can read too, as often as you like. */
export interface Result extends Answers, Iterable<Row> {}

/** Tables in memory. */
export class Database implements Engine {
  readonly #dictionary = new Dictionary();
  readonly #tables = new Map<string, EncodedTable>();
  readonly #pool = new Pool();
  #loadTime = 0;

  /** Copies the data in as a relation, in place of any of that name. */
  add(name: string, data: TableData, options: TableOptions = {}): this {
    const start = performance.now();
    const table = tableOf(name, data, options.columns);
    this.#tables.set(name, encodeTable(name, table, this.#dictionary, options.undirected ?? false));
    this.#loadTime += performance.now() - start;
    return this;
  }

  /** Does the preprocessing. The answers then come lazily, with constant delay. */
  run(query: Query, options?: RunOptions): Promise<Result> {
    return listAnswers(this.#snapshot(), query, options);
  }

  /** Counts the answers, without listing them where the query allows. */
  count(query: Query, options?: RunOptions): Promise<Count> {
    return countAnswers(this.#snapshot(), query, options);
  }

  measure(query: Query, options?: StopOptions): Promise<Query> {
    return measure(this.#snapshot(), query, options);
  }

  async columnsOf(table: string): Promise<readonly string[] | undefined> {
    return tableNamed(this.#tables, table)?.names;
  }

  /** A run and its report see the same tables, whatever is added meanwhile. */
  #snapshot(): Backend {
    const tables = new Map(this.#tables);
    const open: Backend["open"] = async (meter) =>
      new MemoryStore(tables, new RunMemory(this.#dictionary.values, meter, this.#pool));
    return { open, loadTime: this.#loadTime };
  }
}
