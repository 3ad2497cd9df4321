import type { Work } from "#hypergraph";
import type { Mask, MaskedPart } from "../problem/masks.js";
import type { Problem } from "../problem/problem.js";
import { type Witness, witnessOfSteps, witnessOfTable } from "../problem/witness.js";
import { NormalProgram } from "./normal-program.js";
import type { Proof } from "./proof.js";
import { prove } from "./prover.js";
import { isPolymatroid } from "./violations.js";

/**
 * The largest, over polymatroids, of the least h of some sets: a witness from below and a proof from above. The proof
 * is not sought if a sum of steps reaches `known`, which bounds the result. `meets` is as in a `Goal`.
 */
export function* maximiseLeast(
  problem: Problem,
  small: MaskedPart,
  sets: readonly Mask[],
  known: number,
  meets?: readonly Mask[],
): Work<{ witness: Witness; proof?: Proof } | undefined> {
  const { part } = small;
  const terms = sets.map((set) => ({ set, plus: 0 }));
  const hint = yield* new NormalProgram(small, known + 1).maximise(terms);
  if (!hint) return undefined;
  // Along keys, one chain is usually the whole proof.
  const isTight = known <= hint.value + 1e-12;
  const { proof, table } = isTight ? {} : yield* prove(small, { value: hint.value, terms, hint, meets });
  const steps = hint.steps.map(({ set, weight }) => ({ set: BigInt(set), weight }));
  const tabulated = table && witnessOfTable(problem, part, table, (values) => isPolymatroid(values, meets));
  return { witness: tabulated ?? witnessOfSteps(problem, part, steps), proof };
}
