import { readColumns } from "./columns.js";
import type { Contender } from "./workload.js";

interface AdjacencyArrays {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
}

/** The two counts as one would write them by hand, building of adjacency arrays included. */
export const loops: Contender = async ({ name, files }) => {
  const [sources, targets] = readColumns(files.E!) as [Int32Array, Int32Array];
  const vertices = 1 + Math.max(...[sources, targets].map((ends) => ends.reduce((most, end) => Math.max(most, end))));
  const forward = () => adjacency(sources, targets, vertices);
  return async () =>
    name === "triangle"
      ? triangles(forward(), vertices)
      : fourCycles(forward(), adjacency(targets, sources, vertices), vertices);
};

function adjacency(sources: Int32Array, targets: Int32Array, vertices: number): AdjacencyArrays {
  const starts = new Int32Array(vertices + 2);
  for (let edge = 0; edge < sources.length; edge++) starts[sources[edge]! + 2]!++;
  for (let vertex = 2; vertex < starts.length; vertex++) starts[vertex]! += starts[vertex - 1]!;
  const neighbours = new Int32Array(sources.length);
  for (let edge = 0; edge < sources.length; edge++) neighbours[starts[sources[edge]! + 1]!++] = targets[edge]!;
  return { starts, neighbours };
}

function triangles(out: AdjacencyArrays, vertices: number): number {
  const { starts, neighbours } = out;
  const isNeighbour = new Int32Array(vertices);
  let count = 0;
  for (let a = 0; a < vertices; a++) {
    for (let ab = starts[a]!; ab < starts[a + 1]!; ab++) isNeighbour[neighbours[ab]!] = 1;
    count += sumTwoHopsAway(out, a, isNeighbour);
    for (let ab = starts[a]!; ab < starts[a + 1]!; ab++) isNeighbour[neighbours[ab]!] = 0;
  }
  return count;
}

function fourCycles({ starts, neighbours }: AdjacencyArrays, into: AdjacencyArrays, vertices: number): number {
  const [paths, reached] = [new Int32Array(vertices), new Int32Array(vertices)];
  let count = 0;
  for (let a = 0; a < vertices; a++) {
    let reachedCount = 0;
    for (let ab = starts[a]!; ab < starts[a + 1]!; ab++) {
      const b = neighbours[ab]!;
      for (let bc = starts[b]!, end = starts[b + 1]!; bc < end; bc++) {
        const c = neighbours[bc]!;
        if (paths[c]!++ === 0) reached[reachedCount++] = c;
      }
    }
    count += sumTwoHopsAway(into, a, paths);
    for (let at = 0; at < reachedCount; at++) paths[reached[at]!] = 0;
  }
  return count;
}

function sumTwoHopsAway({ starts, neighbours }: AdjacencyArrays, a: number, weights: Int32Array): number {
  let sum = 0;
  for (let ab = starts[a]!; ab < starts[a + 1]!; ab++) {
    const b = neighbours[ab]!;
    for (let bc = starts[b]!, end = starts[b + 1]!; bc < end; bc++) sum += weights[neighbours[bc]!]!;
  }
  return sum;
}
