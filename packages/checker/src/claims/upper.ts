import { isSubset, type VertexSet, type Work } from "#hypergraph";
import type { CertifiedName, UpperBound } from "../statement/format.js";
import { demand, readFraction, type StatedQuery, within } from "../statement/statement.js";
import { checkDecomposition } from "./decomposition.js";
import { checkEmbeddingProof } from "./embedding.js";
import { Lemmas } from "./lemmas.js";
import { readPart } from "./part.js";

/** With `heads`, the claim is about the least of those sets. Otherwise the parts must be a decomposition. */
export function* checkUpper(
  statement: StatedQuery,
  width: CertifiedName,
  bound: UpperBound,
  heads?: readonly VertexSet[],
): Work {
  const value = readFraction(bound.value);
  const bags = bound.parts.map(({ bag }) => statement.variables.read(bag));
  if (!heads) checkDecomposition(bags, statement.edges, statement.variables);
  else
    demand(
      heads.some((head) => head === 0n || bags.some((bag) => isSubset(head, bag))),
      "no part holds the head",
    );

  for (const [position, stated] of bound.parts.entries()) {
    // What a part shares with another must stay together when its bag is decomposed.
    const together = [...statement.edges, ...bags.toSpliced(position, 1)];
    const part = within(`part ${position}`, () => readPart(statement, width, stated, together));
    if (width === "emb" && stated.embeddings) {
      yield* checkEmbeddingProof(part, stated.embeddings, value);
      continue;
    }
    const lemmas = new Lemmas(part, value);
    const mayBranch = width !== "fhw" && !heads;
    for (const [index, lemma] of stated.lemmas.entries()) {
      demand(mayBranch || !("branches" in lemma), "only subw may choose its decomposition by cases");
      within(`part ${position}, lemma ${index}`, () => lemmas.add(lemma));
      yield;
    }
    const bounded = statement.heads?.flatMap((head) => part.groupsHolding(head) ?? []) ?? [part.inside];
    demand(lemmas.isConcluded(bounded), `part ${position}: its last lemma still assumes something`);
  }
}
