import type { VertexSet, Work } from "#hypergraph";
import type { Bounds } from "./bounds.js";
import { largest } from "./fraction.js";
import type { Measure } from "./measure.js";
import type { Problem } from "./problem.js";
import { together, turnOf, unlessTooLarge } from "./schedule.js";
import { type Arena, arenaOf } from "./search/arena.js";
import { lemmasUnder } from "./search/lemma.js";
import { masked } from "./search/masks.js";
import { type Functions, Refutation } from "./search/refutation.js";
import { shrink } from "./shrink.js";
import type { Structure } from "./structure.js";
import { fitSteps, valueAt } from "./witness.js";

/** The search among normal polymatroids goes first, for a limited time: it finds a good lower bound to start from. */
const NORMAL_TURNS = 100;
/** An exact search that takes longer than this shares its time with easier ones, which narrow the bounds meanwhile. */
const TURNS_ALONE = 60;
const TURNS_PER_EASIER_TURN = 4;

/** The lower bound from making all variables equal. */
export function raiseByDiagonal(problem: Problem, bounds: Bounds): void {
  const { primal, statistics, unit } = problem;
  const sizes = statistics.filter(({ given }) => given === 0n);
  if (sizes.length === 0) return;
  const weight = sizes.reduce((least, { low }) => Math.min(least, low), Infinity) / unit;
  const witness = fitSteps(problem, [{ set: primal.vertices, weight }]);
  const within = primal.vertices & -primal.vertices;
  bounds.raise({ value: valueAt(witness, within), within, witnesses: [witness] });
}

/** Narrows the bounds on the largest, over some functions, of the least width of a decomposition. */
export function* narrowSubmodularWidth(
  problem: Problem,
  structure: Structure,
  measure: Measure,
  functions: Functions,
  bounds: Bounds,
): Work {
  const pieces = yield* structure.pieces();
  for (const piece of pieces.toSorted((a, b) => bounds.upperOf(b).compare(bounds.upperOf(a)))) {
    if (!bounds.isOpen(piece)) continue;
    if (problem.primal.isClique(piece)) {
      const { lower, witness } = yield* measure.rate(piece);
      const isAllowed = witness && (functions !== "normal" || "steps" in witness);
      if (isAllowed) bounds.raise({ value: lower, within: piece, witnesses: [witness] });
      if (functions === "polymatroid") bounds.cap(piece, [yield* (yield* measure.rate(piece)).ceiling()]);
      if (functions === "polymatroid" || !bounds.isOpen(piece)) continue;
    }
    const part = masked(shrink(problem, piece, { toDecompose: true }));
    const arena = part && (yield* unlessTooLarge(arenaOf(problem, part, Number(bounds.upperOf(piece)))));
    if (arena) yield* searchPiece(arena, piece, functions, bounds);
  }
}

function* searchPiece(arena: Arena, piece: VertexSet, functions: Functions, bounds: Bounds): Work {
  function* search(kind: Functions, aim?: number): Work {
    const lemma = yield* unlessTooLarge(new Refutation(arena, kind, bounds, aim).run());
    if (!lemma || kind === "normal") return;
    const value = largest([...lemmasUnder(lemma)].flatMap((each) => ("proof" in each ? [each.proof.value] : [])));
    const argument = { part: arena.part.part, lemma, symmetries: arena.terms.symmetries };
    bounds.cap(piece, [{ bag: piece, value, argument }]);
  }
  function* halveTheGap(): Work {
    for (;;) yield* search(functions, (bounds.lower + Number(bounds.upperOf(piece))) / 2);
  }
  /** Gives whether the work has more to do. */
  function* advance(work: Work, turns: number): Work<boolean> {
    for (let turn = 0; turn < turns; turn++) if (!bounds.isOpen(piece) || (yield* turnOf(work)).done) return false;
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
