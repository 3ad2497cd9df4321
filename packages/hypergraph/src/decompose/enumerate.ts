import type { Hypergraph } from "../graph/hypergraph.js";
import { isSubset, type VertexSet } from "../graph/vertex-set.js";
import { type Decomposition, decompositionOf } from "./decomposition.js";
import type { PieceSpace } from "./piece-space.js";
import { decompositionSpace, type SpaceOptions } from "./space.js";

/** Starts a listing of sets of bags afresh. */
type Enumerated = () => Iterable<VertexSet[]>;

/** A bag that was put on top of a block. No bag of an earlier position may hold the same border below it. */
interface Top {
  readonly border: VertexSet;
  readonly bag: number;
}

/** Every free-connex decomposition that no other dominates, once each, found as they are read. */
export function* decompositions(graph: Hypergraph, options?: SpaceOptions): Generator<Decomposition> {
  yield* decompositionsOfPieces(decompositionSpace(graph, options).pieces, graph.free);
}

export function* decompositionsOfPieces(pieces: readonly PieceSpace[], free: VertexSet): Generator<Decomposition> {
  const listings = pieces.map((piece) => () => triangulations(piece, piece.blocks.length - 1, []));
  for (const cliques of product(listings)) yield decompositionOf(cliques, free);
}

// Several bags of one triangulation may hold a block's border. Only the first may be its top, so none comes twice.
function* triangulations(piece: PieceSpace, position: number, above: readonly Top[]): Generator<VertexSet[]> {
  const { border = 0n, choices = [] } = piece.blocks[position] ?? {};
  const tops = above.filter((top) => isSubset(top.border, border));
  for (const { bag, below } of choices) {
    if (tops.some((top) => bag < top.bag)) continue;
    const listings = below.map((block) => () => triangulations(piece, block, [...tops, { border, bag }]));
    for (const rest of product(listings)) yield [piece.bags[bag] ?? 0n, ...rest];
  }
}

/** Turns the listings like the wheels of an odometer. */
function* product(listings: readonly Enumerated[]): Generator<VertexSet[]> {
  const start = (listing: Enumerated) => {
    const rest = listing()[Symbol.iterator]();
    return { listing, rest, current: rest.next() };
  };
  const wheels = listings.map(start);
  if (wheels.some(({ current }) => current.done)) return;
  const turn = (wheel: (typeof wheels)[number]) => {
    wheel.current = wheel.rest.next();
    if (!wheel.current.done) return true;
    Object.assign(wheel, start(wheel.listing));
    return false;
  };
  do yield wheels.flatMap(({ current }) => current.value);
  while (wheels.some(turn));
}
