import { countAnswers, listAnswers, measure, predictRun } from "#engine";
import { folded, type Query } from "#hypergraph";
import {
  type Answers,
  BACKENDS,
  type Backend,
  type Count,
  type Engine,
  type Forecast,
  type MeasureOptions,
  type Meter,
  PlanCache,
  type PredictOptions,
  type Row,
  type RunOptions,
  type Store,
} from "#planner";
import { type TableData, type TableOptions, typeTable } from "#values";
import { MemoryStore } from "./memory-store.js";
import { BufferPool } from "./relations/buffer-pool.js";
import { IndexCache } from "./relations/index-cache.js";
import { RunMemory } from "./relations/run-memory.js";
import { type StoredTable, tableNamed, tableOfCells } from "./tables/table.js";

export type { TableOptions };

/** Answers in memory, which a plain `for … of` can read too, as often as you like. */
export interface Result extends Answers, Iterable<Row> {}

/** How a database uses memory. */
export interface DatabaseOptions {
  /** Whether indexes serve later runs too, until their table is replaced or a run needs the memory. By default they do. */
  readonly keepIndexes?: boolean;
}

/** Tables in memory. */
export class Database implements Engine {
  /** `add` makes a new map, so that a run and its report see the same tables. */
  #tables = new Map<string, StoredTable>();
  readonly #pool = new BufferPool();
  readonly #cache: IndexCache | undefined;
  #plans = new PlanCache();
  #loadTime = 0;

  constructor({ keepIndexes = true }: DatabaseOptions = {}) {
    this.#cache = keepIndexes ? new IndexCache() : undefined;
    BACKENDS.set(this, () => this.#snapshot());
  }

  /** Copies the data in as a relation, in place of any of that name. */
  add(name: string, data: TableData, options: TableOptions = {}): this {
    const start = performance.now();
    const table = tableOfCells(typeTable(name, data, options), options.undirected ?? false);
    this.#tables = new Map([...this.#tables].filter(([other]) => folded(other) !== folded(name))).set(name, table);
    this.#cache?.setTables(this.#tables.values());
    this.#plans = new PlanCache();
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

  measure(query: Query, options?: MeasureOptions): Promise<Query> {
    return measure(this.#snapshot(), query, options);
  }

  /** What a run would give and cost, without running it. */
  predict(query: Query, options?: PredictOptions): Promise<Forecast> {
    return predictRun(this.#snapshot(), query, options);
  }

  async columnsOf(table: string): Promise<readonly string[] | undefined> {
    return tableNamed(this.#tables, table)?.names;
  }

  #snapshot(): Backend {
    const tables = this.#tables;
    const open = async (meter: Meter, earlier?: Store) =>
      new MemoryStore(tables, new RunMemory(meter, this.#pool, this.#cache), earlier);
    return { open, plans: this.#plans, loadTime: this.#loadTime };
  }
}
