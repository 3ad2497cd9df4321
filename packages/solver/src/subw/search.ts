import { largest, turnOf, unlessTooLarge, type VertexSet, type Work } from "#hypergraph";
import type { BagRating } from "../least-width/bag-cost.js";
import { masked } from "../problem/masks.js";
import { shrink } from "../problem/part.js";
import type { Problem } from "../problem/problem.js";
import type { SharedDecompositions } from "../problem/shared-decompositions.js";
import { fitSteps, valueAt } from "../problem/witness.js";
import { ChainPool } from "../proof/chain-pool.js";
import { lemmasUnder } from "../proof/lemma.js";
import type { ProvedInterval } from "../proof/proved-interval.js";
import { type Arena, arenaOf } from "./arena.js";
import { raiseByLocalSearch } from "./local-search.js";
import { type Functions, Refutation } from "./refutation.js";
import { raiseBySymmetric } from "./symmetric.js";

/** Sums of steps go first, for a limited time: they give a good lower bound to start from. */
const FIRST_TURNS = 40;
/** The two searches among them alternate by counted work, so that what they find does not depend on the clock. */
const [NORMAL_YIELDS, LOCAL_YIELDS] = [40, 100];
/** An exact search that takes longer than this waits for easier ones, which halve the gap between the bounds. */
const TURNS_ALONE = 20;
/** A gap of this share of the width is little easier to halve than to close. */
const NARROW_GAP = 0.04;
const TURNS_PER_SIDE_TURN = 5;
/** The lower bound is seldom raised late, so the share of that work falls: by half after this many rounds. */
const PATIENCE = 250;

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
  bagCost: BagRating,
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
  const pool = new ChainPool();
  function* search(kind: Functions, aim?: number): Work {
    const lemma = yield* unlessTooLarge(new Refutation(arena, kind, interval, aim, pool).run());
    if (!lemma || kind === "normal") return;
    const value = largest([...lemmasUnder(lemma)].flatMap((each) => ("proof" in each ? [each.proof.value] : [])));
    const argument = { part: arena.part.part, lemma, symmetries: arena.terms.symmetries };
    interval.cap(piece, [{ bag: piece, value, argument }]);
  }
  const gap = () => Number(interval.upperOf(piece)) - interval.lower;
  // A high aim is quick to refute. And if it is too low, few polymatroids pass it, so the worst is quick to find.
  function* halveTheGap(): Work {
    for (let before = Infinity; gap() <= 0.75 * before; ) {
      before = gap();
      yield* search(functions, interval.lower + before / 2);
    }
  }
  /** Gives whether the work has more to do. */
  function* advance(work: Work, turns: number): Work<boolean> {
    for (let turn = 0; turn < turns; turn++) if (!interval.isOpen(piece) || (yield* turnOf(work)).done) return false;
    return true;
  }

  const [normal, local] = [search("normal"), raiseByLocalSearch(arena, interval)];
  // Once all sums of steps are ruled out, the local search among them is of no use.
  function* amongSteps(): Work {
    while (yield* proceed(normal, NORMAL_YIELDS)) yield* proceed(local, LOCAL_YIELDS);
  }
  const steps = amongSteps();
  if (functions !== "normal") {
    yield* advance(steps, FIRST_TURNS);
    const [exact, halving, symmetric] = [search(functions), halveTheGap(), raiseBySymmetric(arena, interval)];
    let [isRunning, isHalving] = [yield* advance(exact, TURNS_ALONE), true];
    for (let round = 0; isRunning && interval.isOpen(piece); round++) {
      const turns = TURNS_PER_SIDE_TURN * (1 + round / PATIENCE);
      const isWide = gap() > NARROW_GAP * interval.lower;
      if (isHalving) isHalving = yield* advance(halving, isWide ? turns : Math.floor(turns / TURNS_PER_SIDE_TURN));
      if (!isHalving || !isWide) isRunning = yield* advance(exact, turns);
      if (!(yield* advance(symmetric, TURNS_PER_SIDE_TURN))) yield* advance(steps, 1);
    }
  }
  // Where proofs fell short of the lower bound, a higher one may still close the gap.
  yield* advance(steps, Number.POSITIVE_INFINITY);
}

/** Lets work yield so many times. Gives whether it has more to do. */
function* proceed(work: Work, times: number): Work<boolean> {
  for (let count = 0; count < times; count++) {
    const step = work.next();
    if (step.done) return false;
    yield step.value;
  }
  return true;
}
