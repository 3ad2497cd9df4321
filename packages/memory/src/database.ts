import { countAnswers, measure, predictRun } from "#engine";
import type { Query } from "#hypergraph";
import type {
  Answers,
  Backend,
  Count,
  Engine,
  Forecast,
  MeasureOptions,
  PredictOptions,
  Row,
  RunOptions,
} from "#planner";
import type { TableData, TableOptions } from "#values";
import { MemoryStore, tableNamed } from "./memory-store.js";
import { PreparedLookups } from "./prepared-lookups.js";
import { Pool } from "./relations/pool.js";
import { RunMemory } from "./relations/run-memory.js";
import { Shelves } from "./relations/shelves.js";
import { TableSet } from "./tables/table-set.js";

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
  readonly #tables = new TableSet();
  readonly #pool = new Pool();
  readonly #shelves: Shelves | undefined;
  #lookups = new PreparedLookups();
  #loadTime = 0;

  constructor({ keepIndexes = true }: DatabaseOptions = {}) {
    this.#shelves = keepIndexes ? new Shelves() : undefined;
  }

  /** Copies the data in as a relation, in place of any of that name. */
  add(name: string, data: TableData, options: TableOptions = {}): this {
    const start = performance.now();
    this.#tables.put(name, data, options);
    this.#shelves?.setTables(this.#tables.snapshot().tables.values());
    this.#lookups = new PreparedLookups();
    this.#loadTime += performance.now() - start;
    return this;
  }

  /** Does the preprocessing. The answers then come lazily, with constant delay. */
  run(query: Query, options?: RunOptions): Promise<Result> {
    return this.#lookups.list(this.#snapshot(), query, options);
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
    return tableNamed(this.#tables.snapshot().tables, table)?.names;
  }

  #snapshot(): Backend {
    const snapshot = this.#tables.snapshot();
    const open: Backend["open"] = async (meter) =>
      new MemoryStore(snapshot, new RunMemory(snapshot.values, meter, this.#pool, this.#shelves));
    return { open, loadTime: this.#loadTime };
  }
}
