// A pipeline as a job of the driver, with the two sinks that any thread can fill.

import { inputsOf } from "#hypergraph";
import { type GaveUp, gaveUp, type Meter } from "#planner";
import { copyInto, type TupleBlock, VectorCompiler } from "#values";
import { attempt } from "../driver/driver.js";
import { atOnce, isLong, rowsPerMorsel } from "../driver/steps.js";
import { type Limits, NO_LIMITS, type Runner, scattered, type Task } from "../driver/task.js";
import { MOST_MORSELS } from "../driver/thresholds.js";
import { anchorList } from "../generic-join/loops.js";
import { RunMemory } from "../relations/run-memory.js";
import { Aggregation, type AggregationPlan, type BlockSink, type Frame, merged, stacked } from "./aggregation.js";
import type { Pipeline } from "./pipeline.js";
import { Stages } from "./stages.js";

/** A sink as plain data: groups with figures, or the row that each tuple has in some sources. */
type SinkPlan =
  ({ readonly kind: "groups" } & AggregationPlan) | { readonly kind: "rows"; readonly sources: readonly number[] };

interface PipelineJob {
  readonly pipeline: Pipeline;
  /** Without it, the sink is the caller's own. */
  readonly sink: SinkPlan | undefined;
  readonly morsels: number;
  readonly isScattered: boolean;
}

/** What one thread made. */
interface PipelinePart {
  /** For each stage. */
  readonly tuples: readonly number[];
  readonly groups?: Frame;
  readonly rows?: Pick<RowCollector, "columns" | "pieces" | "found">;
}

/** How far a pipeline may go. Without limits it takes linear time, and is neither given up nor sampled. */
export type PipelineLimits = Limits | undefined;

export const stopsEarly = (limits: PipelineLimits): boolean =>
  limits !== undefined && limits.enough < Number.MAX_SAFE_INTEGER;

export const PIPELINE_TASK: Task<PipelineJob, PipelinePart> = {
  name: "pipeline",
  start(job, meter) {
    const memory = new RunMemory(meter);
    const plan = job.sink!;
    return runnerOf(
      job,
      plan.kind === "rows" ? new RowCollector(memory, plan.sources) : new Aggregation(memory, plan),
      meter,
    );
  },
};

function runnerOf(
  { pipeline, morsels, isScattered, sink: plan }: PipelineJob,
  sink: BlockSink,
  meter: Meter,
): Runner<PipelinePart> {
  const stages = new Stages(pipeline, meter);
  const { source, last } = stages;
  const blockOf = isScattered ? scattered(morsels) : (morsel: number) => morsel;
  return {
    *run(morsel) {
      const placeOf = (block: number) => Math.floor((block * source.places) / morsels);
      const place = blockOf(morsel);
      sink.open?.(place);
      const before = sink.found;
      for (source.open(placeOf(place), placeOf(place + 1)); last.next(); yield sink.found - before)
        if (last.count > 0) sink.add(last);
      return sink.found - before;
    },
    finish: () => ({
      tuples: stages.close(),
      groups: plan && sink instanceof Aggregation ? sink.finish() : undefined,
      rows:
        sink instanceof RowCollector ? { columns: sink.columns, pieces: sink.pieces, found: sink.found } : undefined,
    }),
  };
}

async function run(meter: Meter, pipeline: Pipeline, own: BlockSink, limits: PipelineLimits, shared?: SinkPlan) {
  const { source, tuples } = pipeline;
  const places = source.kind === "scan" ? source.size : anchorList(source.nest).index!.keys.length;
  const morsels = Math.min(places, MOST_MORSELS, Math.ceil(Math.max(places, tuples) / rowsPerMorsel()));
  const isScattered =
    limits !== undefined &&
    !(source.kind === "scan" && source.isBestFirst) &&
    !(stopsEarly(limits) && own instanceof RowCollector);
  const plan = { pipeline, morsels, isScattered, sink: shared };
  const job = {
    task: PIPELINE_TASK,
    morsels,
    input: () => plan,
    own: runnerOf(plan, own, meter),
    isAlone: morsels < 2 || !shared || stopsEarly(limits) || !canBeSent(pipeline, shared),
    isLong: isLong(places),
    isSampled: isScattered,
  };
  const done = await attempt(meter, job, limits ?? NO_LIMITS);
  if (gaveUp(done)) return done;
  for (const stage of done.isWhole ? done.parts[0]!.tuples.keys() : []) {
    meter.saw(done.parts.reduce((sum, part) => sum + part.tuples[stage]!, 0));
  }
  return done.parts;
}

/** Lists of entries would have to be copied, and functions cannot be. The rounding of floats must not depend on threads. */
function canBeSent({ source, operators }: Pipeline, sink: SinkPlan): boolean {
  const tested = operators.flatMap((operator) =>
    operator.kind === "filter"
      ? operator.conditions
      : operator.kind === "probe"
        ? (operator.range?.tests.map(({ condition }) => condition) ?? [])
        : [],
  );
  const summed = sink.kind === "groups" ? sink.figures.flatMap(({ operands }) => operands) : [];
  const compiler = new VectorCompiler(0);
  return (
    source.kind === "scan" &&
    operators.every(({ kind }) => kind !== "prune") &&
    (sink.kind === "rows" || sink.keys.length === 0) &&
    [...tested, ...summed].flatMap(inputsOf).every(({ vector, mapped }) => !vector.entries && !mapped) &&
    summed.every((operand) => compiler.compile(operand).scale !== undefined)
  );
}

/** Runs a pipeline into a sink of the caller's, on this thread. */
export async function drain(
  meter: Meter,
  pipeline: Pipeline,
  sink: BlockSink,
  limits: PipelineLimits,
): Promise<GaveUp | undefined> {
  const parts = await run(meter, pipeline, sink, limits);
  return gaveUp(parts) ? parts : undefined;
}

/** The keys and the figures of a pipeline's groups. */
export async function groupsOf(
  memory: RunMemory,
  pipeline: Pipeline,
  plan: AggregationPlan,
  limits: PipelineLimits,
): Promise<Frame | GaveUp> {
  const parts = await run(memory.meter, pipeline, new Aggregation(memory, plan), limits, {
    kind: "groups",
    ...plan,
  });
  if (gaveUp(parts)) return parts;
  const frames = parts.map(({ groups }) => groups!);
  if (frames.length === 1) return frames[0]!;
  // One thread would have had nothing to merge.
  const { work } = memory.meter;
  const whole = atOnce(
    memory.meter,
    merged(
      memory,
      stacked(frames),
      0,
      plan.figures.map(({ kind }) => kind),
    ),
  );
  memory.meter.work = work;
  return whole;
}

/** For some sources, the row in each tuple. The tuples come in the order of the pipeline's source. */
export async function rowsOf(
  memory: RunMemory,
  pipeline: Pipeline,
  sources: readonly number[],
  limits: PipelineLimits,
) {
  const parts = await run(memory.meter, pipeline, new RowCollector(memory, sources), limits, { kind: "rows", sources });
  if (gaveUp(parts)) return parts;
  const all = parts.map(({ rows }) => rows!);
  const size = all.reduce((sum, { found }) => sum + found, 0);
  const pieces = all.flatMap(({ columns, pieces, found }) =>
    pieces.map((piece, at) => ({ ...piece, columns, end: pieces[at + 1]?.start ?? found })),
  );
  if (pieces.length < 2) return { size, columns: all[0]!.columns.map((rows) => rows.subarray(0, size)) };
  const targets = sources.map(() => memory.integers(size));
  let filled = 0;
  for (const { columns, start, end } of pieces.sort((a, b) => a.place - b.place)) {
    for (const [at, target] of targets.entries()) copyInto(target, filled, columns[at]!, start, end);
    filled += end - start;
  }
  for (const { columns } of all) memory.discard(...columns);
  return { size, columns: targets };
}

class RowCollector implements BlockSink {
  found = 0;
  columns: Int32Array[];
  /** Where each morsel's tuples start. */
  readonly pieces: { readonly place: number; readonly start: number }[] = [];

  constructor(
    private readonly memory: RunMemory,
    private readonly sources: readonly number[],
  ) {
    this.columns = sources.map(() => memory.integers(0));
  }

  open(place: number): void {
    this.pieces.push({ place, start: this.found });
  }

  add(block: TupleBlock): void {
    const { memory, found } = this;
    const size = found + block.count;
    this.columns = this.columns.map((old, at) => {
      const rows = size <= old.length ? old : memory.integers(2 * size);
      if (rows !== old) {
        copyInto(rows, 0, old, 0, found);
        memory.discard(old);
      }
      copyInto(rows, found, block.rowsOf(this.sources[at]!), 0, block.count);
      return rows;
    });
    this.found = size;
  }
}
