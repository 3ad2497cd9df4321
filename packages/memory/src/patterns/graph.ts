import type { Domain } from "../relations/domains.js";
import type { MemoryRelation, Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { type Bitmaps, bitmapsOf, type Lists, rowHas } from "./bitmaps.js";

const NO_VERTEX = -1;

/** A relation of two columns, as the neighbours of each vertex. Both are positions in the graph's `bitmaps`. */
export interface Adjacency {
  readonly forward: number;
  readonly backward: number;
  readonly hasLoops: boolean;
}

/**
 * Relations as a graph. Its vertices are their values, numbered by rising degree. So the neighbours that matter most
 * share few words, and "above a vertex" is a short list even for a hub.
 */
export class Graph {
  /** The id of each vertex's value. */
  readonly ids: Int32Array;
  /** No two are equal, so atoms that read alike share their sets. */
  readonly bitmaps: Bitmaps[] = [];
  private readonly vertexOf: Int32Array;
  private readonly adjacencies = new Map<Rows, Adjacency>();

  constructor(
    readonly memory: RunMemory,
    private readonly relations: readonly MemoryRelation[],
  ) {
    const attributes = relations.flatMap(({ rows }) => rows.attributes);
    const degrees = memory.integers(Math.max(1, ...attributes.map(({ column }) => column.bound())));
    for (const { columns, size } of new Set(relations.map(({ rows }) => rows))) {
      for (const column of columns) countInto(degrees, column, size, 0);
      memory.meter.spend(size);
    }
    const mostDegree = degrees.reduce((most, degree) => Math.max(most, degree), 0);
    const all = memory.positions(degrees.length);
    const { starts, members } = listsOf(memory, degrees, all, mostDegree + 1);
    this.ids = members.subarray(starts[1]);
    this.vertexOf = degrees.fill(NO_VERTEX);
    for (let vertex = 0; vertex < this.ids.length; vertex++) this.vertexOf[this.ids[vertex]!] = vertex;
    memory.discard(all, starts);
  }

  /** How the ids sort the values, if they do. */
  get order(): Domain["order"] {
    return this.relations.find(({ order }) => order.length > 0)?.rows.attributes[0]?.column.domain.order;
  }

  get size(): number {
    return this.ids.length;
  }

  async adjacencyOf(rows: Rows): Promise<Adjacency> {
    const adjacency = this.adjacencies.get(rows) ?? (await this.index(rows));
    this.adjacencies.set(rows, adjacency);
    return adjacency;
  }

  /** The vertices in a column, with NO_VERTEX for the values that the graph lacks. The caller discards the array. */
  verticesIn(rows: Rows, position: number): Int32Array {
    const { vertexOf, memory } = this;
    const [{ ids }, vertices] = [rows.attributes[position]!, memory.integers(rows.size)];
    for (let row = 0; row < rows.size; row++)
      vertices[row] = ids[row]! < vertexOf.length ? vertexOf[ids[row]!]! : NO_VERTEX;
    memory.meter.spend(rows.size);
    return vertices;
  }

  /** Keeps a set of vertices, which are in rising order, as bitmaps of one row. */
  keep(members: Int32Array): number {
    return this.intern({ starts: Int32Array.of(0, members.length), members });
  }

  private async index(rows: Rows): Promise<Adjacency> {
    const { memory, size } = this;
    const [sources, targets] = [this.verticesIn(rows, 0), this.verticesIn(rows, 1)];
    const count = dropStrangers(sources, targets);
    const unsorted = listsOf(memory, sources.subarray(0, count), targets, size);
    memory.discard(sources, targets);
    // Reversing the edges sorts each list.
    await memory.meter.deadline.pause();
    const incoming = reversed(memory, unsorted);
    const backward = this.intern(incoming);
    await memory.meter.deadline.pause();
    const isSymmetric = holdsAll(this.bitmaps[backward]!, unsorted);
    const outgoing = isSymmetric ? undefined : reversed(memory, incoming);
    const forward = outgoing ? this.intern(outgoing) : backward;
    for (const lists of [unsorted, incoming, outgoing]) memory.discard(lists?.starts, lists?.members);
    const bitmaps = this.bitmaps[forward]!;
    return { forward, backward, hasLoops: this.ids.some((_, vertex) => rowHas(bitmaps, vertex, vertex)) };
  }

  private intern(lists: Lists): number {
    const made = bitmapsOf(this.memory, lists, this.size);
    const parts = ["starts", "words", "bits"] as const;
    const known = this.bitmaps.findIndex((other) => parts.every((part) => areEqual(made[part], other[part])));
    if (known < 0) return this.bitmaps.push(made) - 1;
    this.memory.discard(made.starts, made.words, made.bits, made.sizes, made.denseStarts, made.dense);
    return known;
  }
}

function countInto(counts: Int32Array, keys: Int32Array, size: number, offset: number): void {
  for (let at = 0; at < size; at++) counts[keys[at]! + offset]!++;
}

/** Where each key's list starts, one place to the right. Filling the lists then moves each start into place. */
function shiftedStarts(memory: RunMemory, keys: Int32Array, rows: number): Int32Array {
  const starts = memory.integers(rows + 2);
  countInto(starts, keys, keys.length, 2);
  for (let row = 2; row < starts.length; row++) starts[row]! += starts[row - 1]!;
  memory.meter.spend(keys.length + rows);
  return starts.subarray(0, rows + 1);
}

function listsOf(memory: RunMemory, keys: Int32Array, values: Int32Array, rows: number): Lists {
  const [starts, members] = [shiftedStarts(memory, keys, rows), memory.integers(keys.length)];
  for (let at = 0; at < keys.length; at++) members[starts[keys[at]! + 1]!++] = values[at]!;
  return { starts, members };
}

function reversed(memory: RunMemory, lists: Lists): Lists {
  const rows = lists.starts.length - 1;
  const [starts, members] = [shiftedStarts(memory, lists.members, rows), memory.integers(lists.members.length)];
  for (let row = 0; row < rows; row++) file(lists, row, starts, members);
  return { starts, members };
}

function file(lists: Lists, row: number, starts: Int32Array, members: Int32Array): void {
  for (let at = lists.starts[row]!, end = lists.starts[row + 1]!; at < end; at++) {
    members[starts[lists.members[at]! + 1]!++] = row;
  }
}

function holdsAll(bitmaps: Bitmaps, { starts, members }: Lists): boolean {
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let at = starts[row]!; at < starts[row + 1]!; at++) if (!rowHas(bitmaps, row, members[at]!)) return false;
  }
  return true;
}

/** Gives the number of pairs that remain. */
function dropStrangers(sources: Int32Array, targets: Int32Array): number {
  if (!sources.includes(NO_VERTEX) && !targets.includes(NO_VERTEX)) return sources.length;
  let count = 0;
  for (let at = 0; at < sources.length; at++) {
    if (sources[at] === NO_VERTEX || targets[at] === NO_VERTEX) continue;
    sources[count] = sources[at]!;
    targets[count++] = targets[at]!;
  }
  return count;
}

function areEqual(one: Int32Array, other: Int32Array): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}
