import type { Query } from "#hypergraph";
import {
  type Answers,
  type Backend,
  type Batches,
  type Count,
  columnNames,
  limitOf,
  type Outcome,
  type Row,
  type RunOptions,
  type TraceNode,
} from "#planner";
import { checkOptions } from "./options.js";
import { Run } from "./run.js";

/** What any engine's `count` does. */
export async function countAnswers(backend: Backend, given: Query, options: RunOptions = {}): Promise<Count> {
  checkOptions(options);
  const run = await Run.start(backend, given, options);
  try {
    const count = await (await run.execution.prepare(given, "count")).count();
    run.reached(count);
    return { count, trace: run.trace, report: run.report };
  } catch (error) {
    throw run.explain(error);
  } finally {
    await run.execution.store.close();
  }
}

/** What any engine's `run` does. The store stays open until the answers have been read. */
export async function listAnswers(backend: Backend, given: Query, options: RunOptions = {}): Promise<Listing> {
  checkOptions(options);
  const run = await Run.start(backend, given, options, true);
  try {
    const block = await run.execution.prepare(given, "rows");
    const { query } = block.plan.body;
    const source = await block.rows();
    run.reached(0);
    // A plain loop could not close the store, and such rows do not need it.
    if (Symbol.iterator in source) await run.execution.store.close();
    return new Listing(run, source, limitOf(query, options.limit), columnNames(given));
  } catch (error) {
    await run.execution.store.close();
    throw run.explain(error);
  }
}

/** Hands answers out up to the limit, and tells the run how many were read. */
export class Listing implements Answers {
  readonly trace: TraceNode;
  readonly report: Outcome["report"];

  constructor(
    private readonly run: Run,
    private readonly source: Batches,
    private readonly limit: number,
    readonly columns: readonly string[],
  ) {
    this.trace = run.trace;
    this.report = run.report;
  }

  async *batches(): AsyncGenerator<Row[]> {
    const { meter, store } = this.run.execution;
    let read = 0;
    try {
      for await (const batch of this.source) {
        if (this.limit > 0 && batch.length > 0) yield this.taken(batch, read);
        read += batch.length;
        if (read >= this.limit) return;
        await meter.deadline.pause();
      }
    } catch (error) {
      throw this.run.explain(error);
    } finally {
      await store.close();
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Row> {
    for await (const batch of this.batches()) yield* batch;
  }

  /** Only for answers that are in memory. */
  [Symbol.iterator](): Iterator<Row> {
    if (!(Symbol.iterator in this.source)) throw new TypeError("these answers come from a database: use `for await`");
    const batches = this.source[Symbol.iterator]();
    let batch: Row[] = [];
    let [position, read] = [0, 0];
    // Written out, since a generator costs more than finding an answer does.
    const next = (): IteratorResult<Row> => {
      try {
        while (position >= batch.length) {
          this.run.execution.meter.deadline.check();
          const following = read + batch.length < this.limit ? batches.next() : undefined;
          if (following?.done !== false) return { done: true, value: undefined };
          read += batch.length;
          [batch, position] = [this.taken(following.value, read), 0];
        }
        return { done: false, value: batch[position++] as Row };
      } catch (error) {
        throw this.run.explain(error);
      }
    };
    return { next };
  }

  private taken(batch: Row[], readBefore: number): Row[] {
    const taken = readBefore + batch.length > this.limit ? batch.slice(0, this.limit - readBefore) : batch;
    this.run.reached(readBefore + taken.length);
    return taken;
  }
}
