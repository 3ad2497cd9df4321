import { turnOf, unlessTooLarge, type Work } from "#hypergraph";
import type { BagRating } from "../least-width/bag-cost.js";
import { masked } from "../problem/masks.js";
import { shrink } from "../problem/part.js";
import type { Problem } from "../problem/problem.js";
import type { SharedDecompositions } from "../problem/shared-decompositions.js";
import type { ProvedInterval } from "../proof/proved-interval.js";
import { EmbeddingSearch } from "./embedding-search.js";

const MOST_VARIABLES = 20;

/** Narrows the bounds on emb, piece by piece. It takes turns with the work on subw, whose upper bound may end it early. */
export function* narrowEmbeddingPower(
  problem: Problem,
  decompositions: SharedDecompositions,
  bagCost: BagRating,
  subw: Work,
  interval: ProvedInterval,
): Work {
  const pieces = yield* decompositions.pieces();
  for (const piece of pieces.toSorted((a, b) => interval.upperOf(b).compare(interval.upperOf(a)))) {
    // In a clique all sets touch, so the worst polymatroid is an embedding. In any piece, so is that of one variable.
    const clique = problem.primal.isClique(piece) ? piece : piece & -piece;
    if (!interval.isOpen(piece)) continue;
    const { lower, witness, ceiling } = yield* bagCost.rate(clique);
    if (witness) interval.raise({ value: lower, within: piece, witnesses: [witness] });
    if (clique === piece) interval.cap(piece, [yield* ceiling()]);

    const part = masked(shrink(problem, piece, { toDecompose: true }));
    if (clique === piece || !part || part.count > MOST_VARIABLES) continue;
    const search = unlessTooLarge(new EmbeddingSearch(problem, part, interval).run());
    while (interval.isOpen(piece) && !(yield* turnOf(search)).done) yield* turnOf(subw);
  }
}
