import type { Mask } from "../problem/masks.js";
import type { Proof } from "./proof.js";
import type { ShannonTerm } from "./terms.js";

/** No polymatroid has all of these terms above the target, unless one of its decompositions is within the target. */
export type Lemma = { readonly terms: readonly ShannonTerm[] } & (
  | { readonly proof: Proof }
  | { readonly branches: readonly Branch[] }
);

/** A lemma, as one symmetry maps it. */
export interface LemmaInstance {
  readonly lemma: Lemma;
  readonly symmetry: number;
  readonly terms: readonly ShannonTerm[];
}

/** Why one bag of a decomposition cannot be above the target too. */
export interface Branch {
  readonly bag: Mask;
  readonly instance: LemmaInstance;
}

/** The lemma and all that it rests on, each after its premises. */
export function lemmasUnder(lemma: Lemma, found = new Set<Lemma>()): Set<Lemma> {
  if (found.has(lemma)) return found;
  if ("branches" in lemma) for (const { instance } of lemma.branches) lemmasUnder(instance.lemma, found);
  return found.add(lemma);
}
