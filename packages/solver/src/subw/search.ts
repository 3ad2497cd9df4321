import { largest, together, turnOf, unlessTooLarge, type VertexSet, type Work } from "#hypergraph";
import type { BagCost } from "../least-width/bag-cost.js";
import { masked } from "../problem/masks.js";
import { shrink } from "../problem/part.js";
import type { Problem } from "../problem/problem.js";
import type { SharedDecompositions } from "../problem/shared-decompositions.js";
import { fitSteps, valueAt } from "../problem/witness.js";
import { lemmasUnder } from "../proof/lemma.js";
import type { ProvedInterval } from "../proof/proved-interval.js";
import { type Arena, arenaOf } from "./arena.js";
import { type Functions, Refutation } from "./refutation.js";

/** The search among normal polymatroids goes first, for a limited time: it finds a good lower bound to start from. */
const NORMAL_TURNS = 100;
/** An exact search that takes longer than this shares its time with easier ones, which narrow the bounds meanwhile. */
const TURNS_ALONE = 60;
const TURNS_PER_EASIER_TURN = 4;

/** The lower bound from making all variables equal. */
export function raiseByDiagonal(problem: Problem, interval: ProvedInterval): void {
  const { primal, statistics, unit } = problem;
  const sizes = statistics.filter(({ given }) => given === 0n);
  if (sizes.length === 0) return;
  const weight = sizes.reduce((least, { low }) => Math.min(least, low), Infinity) / unit;
  const witness = fitSteps(problem, [{ set: primal.vertices, weight }]);
  const within = primal.vertices & -primal.vertices;
  interval.raise({ value: valueAt(witness, within), within, witnesses: [witness] });
}

/** Narrows the bounds on the largest, over some functions, of the least width of a decomposition. */
export function* narrowSubmodularWidth(
  problem: Problem,
  decompositions: SharedDecompositions,
  bagCost: BagCost,
  functions: Functions,
  interval: ProvedInterval,
): Work {
  const pieces = yield* decompositions.pieces();
  for (const piece of pieces.toSorted((a, b) => interval.upperOf(b).compare(interval.upperOf(a)))) {
    if (!interval.isOpen(piece)) continue;
    if (problem.primal.isClique(piece)) {
      const { lower, witness } = yield* bagCost.rate(piece);
      const isAllowed = witness && (functions !== "normal" || "steps" in witness);
      if (isAllowed) interval.raise({ value: lower, within: piece, witnesses: [witness] });
      if (functions === "polymatroid") interval.cap(piece, [yield* (yield* bagCost.rate(piece)).ceiling()]);
      if (functions === "polymatroid" || !interval.isOpen(piece)) continue;
    }
    const part = masked(shrink(problem, piece, { toDecompose: true }));
    const arena = part && (yield* unlessTooLarge(arenaOf(problem, part, Number(interval.upperOf(piece)))));
    if (arena) yield* searchPiece(arena, piece, functions, interval);
  }
}

function* searchPiece(arena: Arena, piece: VertexSet, functions: Functions, interval: ProvedInterval): Work {
  function* search(kind: Functions, aim?: number): Work {
    const lemma = yield* unlessTooLarge(new Refutation(arena, kind, interval, aim).run());
    if (!lemma || kind === "normal") return;
    const value = largest([...lemmasUnder(lemma)].flatMap((each) => ("proof" in each ? [each.proof.value] : [])));
    const argument = { part: arena.part.part, lemma, symmetries: arena.terms.symmetries };
    interval.cap(piece, [{ bag: piece, value, argument }]);
  }
  function* halveTheGap(): Work {
    for (;;) yield* search(functions, (interval.lower + Number(interval.upperOf(piece))) / 2);
  }
  /** Gives whether the work has more to do. */
  function* advance(work: Work, turns: number): Work<boolean> {
    for (let turn = 0; turn < turns; turn++) if (!interval.isOpen(piece) || (yield* turnOf(work)).done) return false;
    return true;
  }

  const normal = search("normal");
  if (functions !== "normal") {
    yield* advance(normal, NORMAL_TURNS);
    const [exact, easier] = [search(functions), together([normal, halveTheGap()])];
    for (let turns = TURNS_ALONE; yield* advance(exact, turns); turns = TURNS_PER_EASIER_TURN)
      yield* advance(easier, 1);
  }
  // Where proofs fell short of the lower bound, a higher one may still close the gap.
  yield* advance(normal, Number.POSITIVE_INFINITY);
}
