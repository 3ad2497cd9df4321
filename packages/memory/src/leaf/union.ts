// The answers of several leaves, each once, and what a summary makes of them.

import { input, LimitError } from "#hypergraph";
import type { Row, Selected, Tally } from "#planner";
import { type BlockExpression, gatherInto, newStamp, type Selector, type TupleBlock } from "#values";
import type { Steps } from "../driver/steps.js";
import { Aggregation } from "../pipeline/aggregation.js";
import { idReader, newPositions } from "../pipeline/stage.js";
import { selectAbsent } from "../pipeline/stages.js";
import type { TupleSource } from "../pipeline/tuple-source.js";
import { findRows } from "../relations/key-table.js";
import { project, union } from "../relations/operators.js";
import { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { rowWriter } from "../tail/output.js";
import type { Reduced, Summarizer } from "../tail/summary.js";
import type { MemoryLeaf } from "./finish.js";
import { BagJoin } from "./join.js";

/** A block, and the leaf whose source can read it. */
export type LeafBlock = readonly [answers: TupleSource, block: TupleBlock];

/** Some blocks are empty, so that the reader gets its turn. */
export function blocksOfLeaves(
  memory: RunMemory,
  leaves: readonly MemoryLeaf[],
  disjoint: boolean,
): () => Iterable<LeafBlock> {
  // A union asks every leaf but the first whether it has an answer, which only stored bags can tell.
  const inOrder = leaves.toSorted((a, b) => Number(Boolean(a.stored)) - Number(Boolean(b.stored)));
  if (!disjoint && inOrder.slice(1).some(({ stored }) => !stored)) {
    throw new LimitError(
      "memory",
      "stopped: the answers do not fit the memory limit; the algorithm `single` needs less",
    );
  }
  for (const { stored } of disjoint ? [] : inOrder.slice(1)) for (const bag of stored!) bag.groupedBy(bag.order);
  function* own({ answers }: MemoryLeaf): Generator<LeafBlock> {
    for (const block of answers!.blocks()) yield [answers!, block];
  }
  return function* () {
    if (disjoint) for (const leaf of leaves) yield* own(leaf);
    else
      yield* inOrder
        .slice(1)
        .reduce((earlier, leaf) => united(memory, earlier, own(leaf), leaf.stored!), own(inOrder[0]!));
  };
}

/**
 * The union of Durand and Strozecki, by blocks. An earlier answer that this leaf has too is dropped, and one of this
 * leaf's takes its turn. So nothing repeats, the delay stays constant, and no past answer is kept.
 */
function* united(
  memory: RunMemory,
  earlier: Iterable<LeafBlock>,
  own: Generator<LeafBlock>,
  bags: readonly MemoryRelation[],
): Generator<LeafBlock> {
  const selectors = new Map<TupleSource, Selector>();
  const positions = newPositions();
  let owed = 0;
  for (const [answers, block] of earlier) {
    if (!selectors.has(answers)) selectors.set(answers, outsideOf(answers, bags));
    memory.meter.spend(block.count * bags.length);
    const kept = selectors.get(answers)!(block, positions);
    owed += block.count - kept;
    yield [answers, narrowed(block, positions, kept)];
    while (owed > 0) {
      const { done, value } = own.next();
      owed = done ? 0 : owed - value[1].count;
      if (!done) yield value;
    }
  }
  yield* own;
}

/** Selects the answers that some bag lacks. */
function outsideOf(answers: TupleSource, bags: readonly MemoryRelation[]): Selector {
  const probes = bags.map((bag) => ({
    table: bag.groupedBy(bag.order).table,
    keyOf: idReader(bag.order.map((variable) => answers.idOf(variable))),
  }));
  const [rows, lacking] = [newPositions(), newPositions()];
  return (block, positions) => {
    lacking.fill(0, 0, block.count);
    for (const { table, keyOf } of probes) {
      findRows(table, keyOf(block), 0, block.count, rows);
      for (let at = 0; at < block.count; at++) lacking[at]! |= rows[at]!;
    }
    return selectAbsent(lacking, block.count, positions);
  };
}

function narrowed(block: TupleBlock, positions: Int32Array, count: number): TupleBlock {
  if (count === block.count) return block;
  const known: Int32Array[] = [];
  const rowsOf = (source: number) =>
    (known[source] ??= gatherInto(new Int32Array(count), block.rowsOf(source), positions, 0, count));
  return { count, stamp: newStamp(), rowsOf };
}

/** The rows of some expressions over the answers, made as they are read. They can be read again. */
export function streamedRows(
  memory: RunMemory,
  blocks: () => Iterable<LeafBlock>,
  columnsOver: (answers: TupleSource) => BlockExpression[],
  offset = 0,
): Iterable<Row[]> {
  return {
    *[Symbol.iterator]() {
      const writers = new Map<TupleSource, (block: TupleBlock) => Row[]>();
      let skipped = 0;
      for (const [answers, block] of blocks()) {
        if (!writers.has(answers)) writers.set(answers, rowWriter(columnsOver(answers), answers.output));
        memory.meter.spend(block.count);
        const batch = skipped + block.count <= offset ? [] : writers.get(answers)!(block);
        yield skipped < offset ? batch.slice(offset - skipped) : batch;
        skipped += block.count;
      }
    },
  };
}

/** The first stage of a summary, for the leaves that have not done it themselves. */
export function* reducedLeaves(
  memory: RunMemory,
  { leaves, disjoint }: Selected<MemoryLeaf>,
  summarizer: Summarizer,
): Steps<Reduced[]> {
  const tallied = leaves.flatMap(({ groups }) => groups ?? []).map((groups) => sourceOfGroups(memory, groups));
  const listed = leaves.filter(({ answers }) => answers);
  function* blocks(): Generator<LeafBlock> {
    for (const source of tallied) for (const block of source.blocks()) yield [source, block];
    if (listed.length > 0) yield* blocksOfLeaves(memory, listed, disjoint)();
  }
  const sinks = new Map<TupleSource, ReturnType<Summarizer["sinkOver"]>>();
  for (const [source, block] of blocks()) {
    if (!sinks.has(source)) sinks.set(source, summarizer.sinkOver(source));
    const { sink, enough } = sinks.get(source)!;
    if (block.count > 0) sink.add(block);
    if (sink.found >= enough) break;
    if (memory.meter.isPauseDue()) yield;
  }
  const reduced = leaves.flatMap((leaf) => leaf.reduced ?? []);
  for (const { finish } of sinks.values()) {
    const frame = yield* finish();
    reduced.push({ frames: [frame], isConcluded: false, groups: frame.size });
  }
  return reduced;
}

function sourceOfGroups(memory: RunMemory, groups: NonNullable<MemoryLeaf["groups"]>): BagJoin {
  const { size } = groups.relation;
  const bag = { inputs: [groups], restraints: [], factors: [], counts: true };
  return new BagJoin(memory, bag, groups.tally ?? ONLY_THE_COUNT, { kind: "scan", size }, groups, {
    tuples: size,
    output: size,
  });
}

const ONLY_THE_COUNT: Tally = { groups: 0n, measures: [{ kind: "sum", factors: [] }], types: [] };

/** As `Store.gather`. */
export function* gathered(
  memory: RunMemory,
  leaves: readonly MemoryLeaf[],
  variables: readonly number[],
): Steps<MemoryRelation> {
  const parts: MemoryRelation[] = [];
  for (const { answers, stored } of leaves) {
    const whole = stored?.find(({ order }) => variables.every((variable) => order.includes(variable)));
    if (whole) parts.push(project(whole, variables));
    else {
      const keys = variables.map((variable) => input(answers!.idOf(variable)));
      const distinct = new Aggregation(memory, { keys, figures: [], tuples: answers!.output });
      for (const block of answers!.blocks()) {
        distinct.add(block);
        if (memory.meter.isPauseDue()) yield;
      }
      const { size, columns } = distinct.finish();
      const attributes = variables.map((variable, at) =>
        answers!.attributeOf(variable).withIds(columns[at]!.data as Int32Array),
      );
      parts.push(MemoryRelation.of(memory, variables, attributes, size));
    }
  }
  return yield* union(parts[0]!, parts.slice(1));
}
