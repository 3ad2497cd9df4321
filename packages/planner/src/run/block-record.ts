import type { Query } from "#hypergraph";
import type { Meter } from "../contract/meter.js";
import type { Leaf, Relation } from "../contract/store.js";
import { Trace } from "../jaguar/trace.js";
import type { BlockRun } from "./block-run.js";

/** What one block of a query has cost. */
export interface BlockCost {
  readonly work: number;
  readonly largestRelation: number;
  /** What the first morsels of its long loops foretold. It is 0 where such loops were not most of it. */
  readonly foreseenWork: number;
}

/** One block of a query as it runs: a part of a derived table, or the query itself. Blocks run one after the other. */
export class BlockRecord<R extends Relation = Relation, L extends Leaf = Leaf> {
  readonly trace = new Trace();
  /** The runs whose widths bound this one. One that only merges the rows of others is none of them. */
  readonly runs: BlockRun<R, L>[] = [];
  /** The rows that it has given its table. */
  rows = 0;
  private readonly start: { work: number; forecast: number; spent: number };
  private final: BlockCost | undefined;

  /** `table` is undefined for the last block. */
  constructor(
    readonly query: Query,
    readonly table: string | undefined,
    private readonly meter: Meter,
  ) {
    this.start = { work: meter.work, ...meter.sampled };
    meter.largestRelation = 0;
  }

  get cost(): BlockCost {
    const { meter, start, final } = this;
    if (final) return final;
    const [work, spent] = [meter.work - start.work, meter.sampled.spent - start.spent];
    const sampled = 2 * spent > work ? work - spent + meter.sampled.forecast - start.forecast : 0;
    const foreseenWork = meter.expectedWork ? meter.expectedWork - start.work : sampled;
    return { work, largestRelation: meter.largestRelation, foreseenWork };
  }

  end(): void {
    this.final = this.cost;
  }
}
