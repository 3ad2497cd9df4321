import { membersOf, sizeOf, type VertexSet } from "#hypergraph";
import { coreOf, type JoinOrder, planKeyJoins, planSparseJoin } from "#planner";
import { share } from "../threads/share.js";
import { isLong, onAllThreads, rowsPerChunk } from "../threads/steps.js";
import { type Columns, copyInto, gather } from "./columns.js";
import { pairsBetween } from "./degrees.js";
import { probeOf } from "./probe-of.js";
import { chainTask, type Findings, type Origin, type Probe } from "./probes.js";
import { MemoryRelation, Rows } from "./rows.js";
import type { RunMemory } from "./run-memory.js";

// Hash tables, and the row numbers and ids of the tuples found, for each tuple and each relation joined.
const MOST_BYTES_PER_TUPLE = 24;

/** Where the rows of a given relation went. */
export interface Trail {
  /** The position of the relation that has them now. */
  readonly position: number;
  /** For each row of that, the given row in it. Undefined if the relation is the given one. */
  readonly rows?: Int32Array;
}

interface Joined {
  readonly relation: MemoryRelation;
  /** For each given relation in it, by position, its row in each tuple. */
  readonly sources: ReadonlyMap<number, Int32Array>;
}

/**
 * The relations after those hash joins that leave no cycle and take linear time, with a trail for each given one.
 * They are joins on keys, or those of a large, sparse cycle. `fixed` are further edges, which cannot be joined.
 */
export async function joinedWithoutGrowth(
  given: readonly MemoryRelation[],
  fixed: readonly VertexSet[],
  free: VertexSet,
): Promise<{ relations: MemoryRelation[]; trails: Trail[] }> {
  const orders = keyOrders(given, fixed, free);
  const joins: Joined[] = [];
  for (const order of orders.length > 0 ? orders : await sparseOrders(given)) {
    const joined = await joinInOrder(given, order);
    if (joined) joins.push(joined);
  }

  const relations: MemoryRelation[] = [];
  const trails = given.map((own, at): Trail => {
    const { relation = own, sources } = joins.find(({ sources }) => sources.has(at)) ?? {};
    const known = sources ? relations.indexOf(relation) : -1;
    return { position: known < 0 ? relations.push(relation) - 1 : known, rows: sources?.get(at) };
  });
  return { relations, trails };
}

function keyOrders(given: readonly MemoryRelation[], fixed: readonly VertexSet[], free: VertexSet): JoinOrder[] {
  const orders = given.map((_, at) => [at]);
  for (const { into, from } of planKeyJoins(given, fixed, free, (at, variable) => given[at]!.isKey(variable))) {
    orders[into]!.push(...orders[from]!.splice(0));
  }
  const unlimited = { mostMade: Number.POSITIVE_INFINITY, mostFound: Number.POSITIVE_INFINITY };
  return orders.filter(({ length }) => length > 1).map((relations) => ({ relations, ...unlimited }));
}

async function sparseOrders(given: readonly MemoryRelation[]): Promise<JoinOrder[]> {
  const tuples = given.reduce((sum, { size }) => sum + size, 0);
  // Small inputs take little time either way.
  if (!given.some(({ size }) => size > rowsPerChunk())) return [];
  // Whichever way the cycles are joined, its planning asks for these degrees, and cannot pause while they are counted.
  const { meter } = given[0]!.rows.memory;
  const core = coreOf(given.map(({ variables }) => variables));
  for (const relation of given.filter(({ variables }) => sizeOf(variables & core) > 1)) {
    for (const position of relation.positionsOf(membersOf(relation.variables & core))) {
      await onAllThreads(meter, relation.rows.degreesAt(position));
    }
  }
  if (!meter.hasRoomFor(MOST_BYTES_PER_TUPLE * tuples * given.length)) return [];
  const order = planSparseJoin(given, {
    pairs: (left, right, variable) => pairsBetween(given[left]!.degreesOf(variable), given[right]!.degreesOf(variable)),
    isSortedBy: (at, variables) => given[at]!.rows.isSortedBy(given[at]!.positionsOf(variables)),
  });
  return order ? [order] : [];
}

/** Undefined if the joins grow more than the order allows. */
async function joinInOrder(given: readonly MemoryRelation[], order: JoinOrder): Promise<Joined | undefined> {
  const { mostMade, mostFound } = order;
  const [scanned, ...probed] = order.relations.map((at) => given[at]!);
  const { memory, size } = scanned!.rows;
  const { meter } = memory;
  const origins = new Map<number, Origin>();
  const probes: Probe[] = [];
  for (const [level, relation] of [scanned!, ...probed].entries()) {
    if (level > 0) probes.push(await onAllThreads(meter, probeOf(relation, origins)));
    for (const [at, variable] of relation.order.entries()) {
      if (!origins.has(variable)) origins.set(variable, { level, column: relation.rows.columns[at]! });
    }
  }

  const step = Math.ceil(rowsPerChunk() / 4);
  const input = () => ({ size, step, probes, mostMade, mostFound });
  const parts = await share(meter, { task: chainTask, chunks: Math.ceil(size / step), input, isLong: isLong(size) });
  const total = (count: "made" | "found") => parts.reduce((sum, part) => sum + part[count], 0);
  const found = total("found");
  const rows = total("made") > mostMade || found > mostFound ? undefined : inChunkOrder(memory, parts, found);
  for (const part of parts) memory.discard(...part.rows);
  if (!rows) return undefined;

  const columns: Int32Array[] = [];
  for (const [at, ofLevel] of rows.entries()) {
    const added = [...origins.values()].flatMap(({ level, column }) => (level === at ? [column] : []));
    if (added.length > 0) columns.push(...(await onAllThreads(meter, gather(memory, added, ofLevel))));
  }
  return {
    relation: new MemoryRelation([...origins.keys()], new Rows(memory, columns, found)),
    sources: new Map(order.relations.map((at, level) => [at, rows[level]!])),
  };
}

/** The tuples then come in the same order on any number of threads. */
function inChunkOrder(memory: RunMemory, parts: readonly Findings[], found: number): Columns {
  const pieces = parts.flatMap(({ rows, chunks }) => chunks.map((piece) => ({ ...piece, rows })));
  const targets = parts[0]!.rows.map(() => memory.integers(found));
  let place = 0;
  for (const { rows, start, end } of pieces.sort((a, b) => a.chunk - b.chunk)) {
    for (const [level, target] of targets.entries()) copyInto(target, place, rows[level]!, start, end);
    place += end - start;
  }
  return targets;
}
