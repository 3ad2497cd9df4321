import type { Meter } from "#planner";
import { type Selector, selectorsOf, type TupleBlock, VectorCompiler } from "#values";
import { findRows } from "../relations/key-table.js";
import { MarkStage } from "./marks.js";
import type { MarkedLookup, Pipeline, PipelineOperator, Probe } from "./pipeline.js";
import { probeStage } from "./probes.js";
import { type SourceStage, sourceStage } from "./sources.js";
import { idReader, Narrowing, newPositions, type Stage } from "./stage.js";

/** A pipeline at work on one thread. */
export class Stages {
  readonly source: SourceStage;
  /** Its block is the pipeline's output. */
  readonly last: Stage;
  private readonly all: Stage[];

  constructor(pipeline: Pipeline, meter: Meter) {
    const compiler = new VectorCompiler(pipeline.tuples);
    this.source = sourceStage(pipeline.source, meter);
    this.all = [this.source];
    for (const operator of pipeline.operators) {
      if (operator.kind === "probe") this.all.push(probeStage(this.all.at(-1)!, operator, meter, compiler));
      else if (operator.kind === "marks") this.all.push(new MarkStage(this.all.at(-1)!, operator, meter));
      else
        for (const selector of selectorsFor(operator, compiler))
          this.all.push(new Narrowing(this.all.at(-1)!, meter, selector));
    }
    this.last = this.all.at(-1)!;
  }

  /** Frees what it holds, and gives how many tuples each stage has made. */
  close(): number[] {
    this.source.close();
    return this.all.map(({ tuples }) => tuples);
  }
}

function selectorsFor(operator: Exclude<PipelineOperator, Probe | MarkedLookup>, compiler: VectorCompiler): Selector[] {
  if (operator.kind === "filter") return selectorsOf(operator.conditions, compiler);
  if (operator.kind === "absent") {
    const [keyOf, rows] = [idReader(operator.key), newPositions()];
    return [
      (block, positions) => {
        findRows(operator.table, keyOf(block), 0, block.count, rows);
        return selectAbsent(rows, block.count, positions);
      },
    ];
  }
  const { leaders, isLast } = operator;
  const compiled = operator.scores.map((score) => compiler.compile(score));
  return [
    (block, positions) => {
      const scores = compiled.map((score) => score.evaluate(block));
      const kept = leaders.select(scores, block.count, positions);
      if (isLast) leaders.add(scores, positions, kept);
      return kept;
    },
  ];
}

/** Lists the positions whose row is negative, as ABSENT is, and gives their number. */
export function selectAbsent(rows: Int32Array, count: number, positions: Int32Array): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    positions[kept] = at;
    kept = (kept + (rows[at]! >>> 31)) | 0;
  }
  return kept;
}

/** A pipeline's blocks, made as they are read. Some may be empty. */
export function* blocksFrom(pipeline: Pipeline, meter: Meter): Generator<TupleBlock> {
  const stages = new Stages(pipeline, meter);
  try {
    for (stages.source.open(0, stages.source.places); stages.last.next(); ) yield stages.last;
  } finally {
    stages.close();
  }
}
