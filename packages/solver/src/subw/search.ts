import { largest, turnOf, unlessTooLarge, type VertexSet, type Work } from "#hypergraph";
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
const NORMAL_TURNS = 40;
/** An exact search that takes longer than this waits for easier ones, which halve the gap between the bounds. */
const TURNS_ALONE = 20;
/** A gap of this share of the width is no easier to halve than to close. */
const NARROW_GAP = 0.04;
const TURNS_PER_NORMAL_TURN = 5;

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
  // A high aim is quick to refute. And if it is too low, few polymatroids pass it, so the worst is quick to find.
  function* halveTheGap(): Work {
    for (let before = Infinity; ; ) {
      const gap = Number(interval.upperOf(piece)) - interval.lower;
      if (gap < NARROW_GAP * interval.lower || gap > 0.75 * before) return;
      before = gap;
      yield* search(functions, interval.lower + gap / 2);
    }
  }
  /** Gives whether the work has more to do. */
  function* advance(work: Work, turns: number): Work<boolean> {
    for (let turn = 0; turn < turns; turn++) if (!interval.isOpen(piece) || (yield* turnOf(work)).done) return false;
    return true;
  }

  const normal = search("normal");
  if (functions !== "normal") {
    yield* advance(normal, NORMAL_TURNS);
    const exact = search(functions);
    for (const work of (yield* advance(exact, TURNS_ALONE)) ? [halveTheGap(), exact] : []) {
      while (yield* advance(work, TURNS_PER_NORMAL_TURN)) yield* advance(normal, 1);
    }
  }
  // Where proofs fell short of the lower bound, a higher one may still close the gap.
  yield* advance(normal, Number.POSITIVE_INFINITY);
}
