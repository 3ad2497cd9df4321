import type { VertexSet, Work } from "#hypergraph";
import type { Bounds } from "./bounds.js";
import { largest } from "./fraction.js";
import type { Measure } from "./measure.js";
import type { Problem } from "./problem.js";
import { turnOf, unlessTooLarge } from "./schedule.js";
import { type Arena, arenaOf } from "./search/arena.js";
import { type Lemma, lemmasUnder } from "./search/lemma.js";
import { masked } from "./search/masks.js";
import { type Functions, Refutation } from "./search/refutation.js";
import { shrink } from "./shrink.js";
import type { Structure } from "./structure.js";
import { fitSteps, valueAt } from "./witness.js";

/** The search among normal polymatroids only finds a good lower bound to start from, so it gets a limited time. */
const NORMAL_TURNS = 100;
/** A search that takes longer than this shares its time with easier ones, which lower the upper bound meanwhile. */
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
  const start = (kind: Functions, aim?: number) => unlessTooLarge(new Refutation(arena, kind, bounds, aim).run());
  const conclude = (lemma: Lemma | undefined) => {
    if (!lemma) return;
    const value = largest([...lemmasUnder(lemma)].flatMap((each) => ("proof" in each ? [each.proof.value] : [])));
    const argument = { part: arena.part.part, lemma, symmetries: arena.terms.symmetries };
    bounds.cap(piece, [{ bag: piece, value, argument }]);
  };

  const normal = start("normal");
  for (let turn = 0; (turn < NORMAL_TURNS || functions === "normal") && bounds.isOpen(piece); turn++) {
    if ((yield* turnOf(normal)).done) break;
  }
  if (functions === "normal") return;

  const exact = start(functions);
  let easier: Work<Lemma | undefined> | undefined;
  for (let turn = 1; bounds.isOpen(piece); turn++) {
    const step = yield* turnOf(exact);
    if (step.done) return conclude(step.value);
    if (turn < TURNS_ALONE || turn % TURNS_PER_EASIER_TURN !== 0) continue;
    easier ??= start(functions, (bounds.lower + Number(bounds.upperOf(piece))) / 2);
    const other = yield* turnOf(easier);
    if (!other.done) continue;
    conclude(other.value);
    easier = undefined;
  }
}
