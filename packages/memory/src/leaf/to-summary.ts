import { sizeOf, type VertexSet } from "#hypergraph";
import { gaveUp, type Summary } from "#planner";
import type { TupleBlock } from "#values";
import { atOnce, onAllThreads, rowsPerMorsel } from "../driver/steps.js";
import { GROUP_COST, GROUPS_PER_BATCH, HASHED_GROUP_COST } from "../driver/thresholds.js";
import { Aggregation, type AggregationPlan, type BlockSink, type Frame } from "../pipeline/aggregation.js";
import { drain, groupsOf } from "../pipeline/run.js";
import type { RunMemory } from "../relations/run-memory.js";
import { type Reduced, Summarizer } from "../tail/summary.js";
import type { Consumer } from "./consumers.js";

/**
 * Hands a join's tuples straight to the summary's groups. Where this is the only leaf and the tuples come clustered by a
 * key, groups are finished batch by batch, and only those that pass HAVING and LIMIT are kept.
 */
export function toSummary(memory: RunMemory, summary: Summary, groups: VertexSet, isOnly: boolean): Consumer<Reduced> {
  const summarizer = new Summarizer(memory, summary);
  const clusters = summarizer.keyVariables;
  return {
    needed: groups,
    cost: sizeOf(groups) > 1 ? HASHED_GROUP_COST : GROUP_COST,
    clusters: sizeOf(groups) > 1 ? clusters : 0n,
    async consume(join, limits) {
      // One key has no more groups than its table has rows.
      if (sizeOf(groups) > 1) await onAllThreads(memory.meter, join.cluster(clusters));
      const plan = summarizer.aggregationOver(join, join.clusteredBy);
      if (!isOnly || plan.clustered === undefined) {
        const frame = await groupsOf(memory, join.pipeline, plan, limits);
        return gaveUp(frame) ? frame : { frames: [frame], isConcluded: false, groups: frame.size };
      }
      const batches = new GroupBatches(memory, summarizer, plan);
      return (await drain(memory.meter, join.pipeline, batches, limits)) ?? batches.finish();
    },
  };
}

class GroupBatches implements BlockSink {
  readonly found = 0;
  private readonly aggregation: Aggregation;
  private readonly frames: Frame[] = [];
  private readonly groupsPerBatch = Math.min(GROUPS_PER_BATCH, rowsPerMorsel());
  private groups = 0;

  constructor(
    private readonly memory: RunMemory,
    private readonly summarizer: Summarizer,
    plan: AggregationPlan,
  ) {
    this.aggregation = new Aggregation(memory, { ...plan, tuples: Math.min(plan.tuples, 2 * GROUPS_PER_BATCH) });
  }

  add(block: TupleBlock): void {
    this.aggregation.add(block);
  }

  /** Between two morsels, every group is whole. */
  open(): void {
    if (this.aggregation.size >= this.groupsPerBatch) this.conclude(this.aggregation.flush());
  }

  finish(): Reduced {
    this.conclude(this.aggregation.finish());
    return { frames: this.frames, isConcluded: true, groups: this.groups };
  }

  private conclude(frame: Frame): void {
    this.groups += frame.size;
    this.frames.push(atOnce(this.memory.meter, this.summarizer.concluded([frame])));
  }
}
