import { Deadline, type StopOptions } from "../base/deadline.js";
import { finish } from "../base/work.js";
import { type Hypergraph, hypergraphOf, namesOf } from "../graph/hypergraph.js";
import { checkedJoin } from "../query/checked.js";
import type { Query } from "../query/query.js";
import type { Decomposition } from "./decomposition.js";
import { decompositionsOfPieces } from "./enumerate.js";
import { pieceSpaces } from "./space.js";

/** A free-connex tree decomposition. The root comes first, with the parent −1, and parents before their children. */
export interface TreeDecomposition {
  readonly bags: readonly (readonly string[])[];
  readonly parents: readonly number[];
}

export function withNames(graph: Hypergraph, { bags, parents }: Decomposition): TreeDecomposition {
  return { bags: bags.map((bag) => namesOf(graph, bag)), parents };
}

/** Each free-connex decomposition that no other dominates, found as it is read. Throws a LimitError when stopped. */
export async function* allDecompositions(query: Query, options: StopOptions = {}): AsyncGenerator<TreeDecomposition> {
  const [graph, deadline] = [hypergraphOf(checkedJoin(query)), new Deadline(options)];
  for (const decomposition of decompositionsOfPieces(await finish(pieceSpaces(graph), deadline), graph.free)) {
    yield withNames(graph, decomposition);
    await deadline.pause();
  }
}
