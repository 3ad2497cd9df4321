import type { Work } from "../base/work.js";
import type { Component, PrimalGraph } from "../graph/primal-graph.js";
import { isSubset, membersOf, singleton, type VertexSet } from "../graph/vertex-set.js";
import { potentialBags } from "./potential-bags.js";

/** One way to decompose a block: a top bag, and the blocks left below it. Both are positions in the piece's lists. */
export interface Choice {
  readonly bag: number;
  readonly below: readonly number[];
}

/** A part of the graph that is decomposed on its own, under a bag that holds its border. */
export interface FullBlock {
  readonly border: VertexSet;
  readonly choices: readonly Choice[];
}

/** All minimal triangulations of a connected graph, shared. A block comes after those below it; the last is the whole. */
export interface PieceSpace {
  readonly vertices: VertexSet;
  readonly bags: readonly VertexSet[];
  readonly blocks: readonly FullBlock[];
}

const MOST_BAGS = 300_000;

/** Throws a LimitError if there are more than `mostBags` possible bags. */
export function* pieceSpace(graph: PrimalGraph, mostBags = MOST_BAGS): Work<PieceSpace> {
  const { vertices } = graph;
  if (graph.isClique(vertices)) {
    return { vertices, bags: [vertices], blocks: [{ border: vertices, choices: [{ bag: 0, below: [] }] }] };
  }
  const bags = yield* potentialBags(graph, mostBags);

  // Every triangulation has a bag around any clique, so only those bags need be tried at the root.
  const anchor = someMaximalClique(graph);
  const tops = new Map<VertexSet, number[]>([[vertices, []]]);
  const componentsOf: Component[][] = [];
  for (const [index, bag] of bags.entries()) {
    if (index % 64 === 0) yield;
    const components = graph.componentsWithout(bag);
    if (isSubset(anchor, bag)) tops.get(vertices)?.push(index);
    for (const border of new Set(components.map(({ border }) => border))) {
      let inside = vertices ^ border;
      for (const other of components) if (isSubset(other.border, border)) inside ^= other.inside;
      if (!tops.get(inside)?.push(index)) tops.set(inside, [index]);
    }
    componentsOf.push(components);
  }

  const blocks: FullBlock[] = [];
  const positions = new Map<VertexSet, number>();
  const positionOf = (inside: VertexSet, border: VertexSet): number => {
    let position = positions.get(inside);
    if (position === undefined) {
      const choices = (tops.get(inside) ?? []).map((bag) => {
        const parts = (componentsOf[bag] ?? []).filter((part) => isSubset(part.inside, inside));
        return { bag, below: parts.map((part) => positionOf(part.inside, part.border)) };
      });
      position = blocks.push({ border, choices }) - 1;
      positions.set(inside, position);
    }
    return position;
  };
  positionOf(vertices, anchor);
  return { vertices, bags, blocks };
}

function someMaximalClique(graph: PrimalGraph): VertexSet {
  let clique = 0n;
  for (const vertex of membersOf(graph.vertices)) {
    if (isSubset(clique, graph.around(vertex))) clique |= singleton(vertex);
  }
  return clique;
}

/** The bags, by position, of a triangulation whose largest cost is least. Each cost is asked for at most once. */
export function bestBags({ bags, blocks }: PieceSpace, costOf: (bag: number) => number) {
  const costs = new Float64Array(bags.length).fill(Number.NaN);
  const widths = new Float64Array(blocks.length);
  const best = blocks.map(({ choices }, block) => {
    let [chosen, least] = [choices[0], Number.POSITIVE_INFINITY];
    for (const choice of choices) {
      let width = Number.NEGATIVE_INFINITY;
      for (const below of choice.below) width = Math.max(width, widths[below] ?? 0);
      if (width >= least) continue;
      if (Number.isNaN(costs[choice.bag])) costs[choice.bag] = costOf(choice.bag);
      width = Math.max(width, costs[choice.bag] ?? 0);
      if (width < least) [chosen, least] = [choice, width];
    }
    widths[block] = least;
    return chosen;
  });

  const chosen = best.slice(-1);
  for (const choice of chosen) for (const below of choice?.below ?? []) chosen.push(best[below]);
  return { bags: chosen.map((choice) => choice?.bag ?? 0), width: widths.at(-1) ?? 0 };
}
