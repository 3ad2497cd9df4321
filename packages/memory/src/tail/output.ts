// The rows of a result, in columns until they are read.

import type { Row } from "#planner";
import {
  type BlockExpression,
  blocksOf,
  type Kernelled,
  magnitudeOf,
  positionsIn,
  resultOf,
  type Slice,
  type TupleBlock,
  VectorBuilder,
  VectorCompiler,
  valueAt,
} from "#values";
import { atOnce, type Steps } from "../driver/steps.js";
import { LEAST_SURPLUS } from "../driver/thresholds.js";
import { type BlockSink, type Frame, inputsOfFrame } from "../pipeline/aggregation.js";
import { newPositions } from "../pipeline/stage.js";
import { type Direction, rowsInOrder } from "../relations/row-order.js";
import type { RunMemory } from "../relations/run-memory.js";

/** Appends the values of some expressions. With an order and a limit, it holds little more than the best so many. */
export class OutputSink implements BlockSink {
  private readonly nodes: readonly Kernelled[];
  private readonly builders: readonly VectorBuilder[];
  private readonly positions = newPositions();
  /** The leading sort keys of the last row that is kept. No row that comes after it is among the best. */
  private worst: readonly number[] | undefined;
  private held = 0;

  /** The last expressions are the sort keys, one for each direction. */
  constructor(
    private readonly memory: RunMemory,
    expressions: readonly BlockExpression[],
    private readonly directions: readonly Direction[],
    private readonly keep: number,
    rows: number,
  ) {
    const compiler = new VectorCompiler(rows);
    this.nodes = expressions.map((expression) => compiler.compile(expression));
    this.builders = this.nodes.map((node) => new VectorBuilder(node));
  }

  found = 0;

  add(block: TupleBlock): void {
    const { nodes, builders, positions, memory } = this;
    const count = this.worst ? this.selectBetter(block, this.worst) : block.count;
    memory.meter.spend(block.count);
    if (count === 0) return;
    for (const [at, builder] of builders.entries())
      builder.append(nodes[at]!.evaluate(block), count, this.worst && positions);
    this.found += count;
    const bytes = builders.reduce((sum, builder) => sum + builder.bytes, 0);
    memory.meter.hold(bytes - this.held);
    this.held = bytes;
    if (this.directions.length > 0 && this.found > 2 * this.keep + LEAST_SURPLUS) atOnce(memory.meter, this.sort());
  }

  *finish(): Steps<Frame> {
    if (this.directions.length > 0) yield* this.sort();
    const size = Math.min(this.found, this.keep);
    return rowsBetween({ size: this.found, columns: this.builders.map((builder) => builder.toVector()) }, 0, size);
  }

  private *sort(): Steps {
    const { builders, directions, keep, memory } = this;
    const keys = () => builders.slice(-directions.length).map((builder) => builder.toVector());
    const all = yield* rowsInOrder(memory, keys(), directions);
    const rows = all.subarray(0, Math.min(all.length, keep));
    for (const builder of builders) builder.keep(rows);
    memory.discard(all);
    this.found = rows.length;
    const sorted = keys();
    const listed = sorted.findIndex(({ entries }) => entries);
    const leading = listed < 0 ? sorted : sorted.slice(0, listed);
    if (this.found === keep && keep > 0 && leading.length > 0) this.worst = leading.map(({ data }) => data[keep - 1]!);
  }

  private selectBetter(block: TupleBlock, worst: readonly number[]): number {
    const { positions, directions } = this;
    const keys = this.nodes
      .slice(-directions.length)
      .slice(0, worst.length)
      .map((node) => node.evaluate(block));
    const isBefore = (number: number, key: number) => {
      const { descending, nulls } = directions[key]!;
      if (Number.isNaN(number) || Number.isNaN(worst[key]!)) return Number.isNaN(number) === (nulls === "first");
      return descending ? number > worst[key]! : number < worst[key]!;
    };
    let kept = 0;
    for (let at = 0; at < block.count; at++) {
      let key = 0;
      while (key < keys.length && Object.is(keys[key]![at]! + 0, worst[key]! + 0)) key++;
      positions[kept] = at;
      kept += +(key < keys.length ? isBefore(keys[key]![at]!, key) : keys.length < directions.length);
    }
    return kept;
  }
}

export function rowsBetween({ size, columns }: Frame, start: number, end: number): Frame {
  const [from, to] = [Math.min(size, start), Math.min(size, end)];
  return { size: to - from, columns: columns.map((vector) => ({ ...vector, data: vector.data.subarray(from, to) })) };
}

/** Gives a function that turns a block into rows of these expressions' values. */
export function rowWriter(expressions: readonly BlockExpression[], rows: number): (block: TupleBlock) => Row[] {
  const compiler = new VectorCompiler(rows);
  const writers = expressions.map((expression, column) =>
    expression.kind === "input" && !expression.input.mapped
      ? columnWriter(expression.input, column)
      : resultWriter(compiler.compile(expression), column),
  );
  return (block) => {
    const batch: Row[] = new Array(block.count);
    for (let at = 0; at < batch.length; at++) batch[at] = new Array(writers.length);
    for (const write of writers) write(batch, block);
    return batch;
  };
}

type ColumnWriter = (batch: readonly Row[], block: TupleBlock) => void;

function columnWriter(slice: Slice, column: number): ColumnWriter {
  const { vector } = slice;
  const { type, scale, hasNull, data, base } = vector;
  const positionsOf = positionsIn(slice);
  const isInteger = type === "number" && scale === 0 && !hasNull && magnitudeOf(vector) < 2 ** 30;
  return (batch, block) => {
    const rows = positionsOf(block);
    if (isInteger) for (let at = 0; at < batch.length; at++) batch[at]![column] = (data[rows[at]!]! + base) | 0;
    else for (let at = 0; at < batch.length; at++) batch[at]![column] = valueAt(vector, rows[at]!);
  };
}

function resultWriter(node: Kernelled, column: number): ColumnWriter {
  return (batch, block) => {
    const numbers = node.evaluate(block);
    for (let at = 0; at < batch.length; at++) batch[at]![column] = resultOf(node, numbers[at]!);
  };
}

/** It can be read again and again. */
export function batchesOf(frame: Frame): Iterable<Row[]> {
  return {
    *[Symbol.iterator]() {
      const write = rowWriter(inputsOfFrame(frame), frame.size);
      for (const block of blocksOf(frame.size)) yield write(block);
    },
  };
}
