import { type Fraction, fraction, isSubset, LimitError, unionOf, type VertexSet, type Work } from "#hypergraph";
import type { EmbeddingProof, LowerBound } from "../statement/format.js";
import { demand, itemAt, readFraction, readTimes, type StatedQuery } from "../statement/statement.js";
import type { ClaimedPart } from "./part.js";
import { readPolymatroid } from "./polymatroid.js";

const MOST_GROUPS = 20;

/** The steps are an embedding: connected sets that touch one another, keep the sizes, and weigh the value in all. */
export function checkEmbedding(statement: StatedQuery, { value, polymatroids: [stated] }: LowerBound): void {
  if (readFraction(value).equals(0)) return;
  demand(stated && "steps" in stated, "its lower bound has no steps");
  const { variables, atoms } = statement;
  const sets = stated.steps.map((step) => variables.read(step.variables));
  for (const set of sets) {
    demand(set !== 0n && isConnected(set, atoms), `${variables.show(set)} is not connected`);
    const near = around(set, atoms);
    const far = sets.find((other) => other !== 0n && (other & near) === 0n);
    demand(far === undefined, `${variables.show(set)} does not touch ${variables.show(far ?? 0n)}`);
  }
  const { at, denominator } = readPolymatroid(statement, stated);
  demand(fraction(at(unionOf(sets)), denominator).gte(readFraction(value)), `its sets weigh less than ${value}`);
}

/** No embedding whose sets all meet the part's bag weighs more than the value. */
export function* checkEmbeddingProof(part: ClaimedPart, whole: EmbeddingProof, value: Fraction): Work {
  const { names, inside, edges } = part;
  if (names.names.length > MOST_GROUPS)
    throw new LimitError("size", `a proof for emb is limited to ${MOST_GROUPS} groups`);
  const connected: number[] = [];
  for (let set = inside; set !== 0n; set = (set - 1n) & inside) {
    if (isConnected(set, edges) && connected.push(Number(set)) % 1024 === 0) yield;
  }

  function* check(proof: EmbeddingProof, possible: readonly number[]): Work {
    yield;
    if (!("separator" in proof)) return checkCover(part, proof, possible, value);
    const separator = names.read(proof.separator);
    const sides = proof.cases.map(({ side }) => names.read(side));
    demand(sides.length > 0 && isSubset(inside, separator | unionOf(sides)), "a side of a separator has no case");
    for (const { side: members, proof: next } of proof.cases) {
      const side = names.read(members);
      demand(
        isSubset(around(side, edges), side | separator),
        `${names.show(separator)} does not cut off ${names.show(side)}`,
      );
      const near = Number(side | separator);
      yield* check(
        next,
        possible.filter((set) => set & near),
      );
    }
  }
  yield* check(whole, connected);
}

function checkCover(
  part: ClaimedPart,
  proof: Extract<EmbeddingProof, { count: number }>,
  possible: readonly number[],
  value: Fraction,
): void {
  const count = readTimes(proof.count);
  let total = fraction(0);
  const sizes = proof.statistics.map(({ times, statistic }) => {
    const { given, all, high } = itemAt(part.statistics, statistic, "statistic");
    demand(given === 0n, "a cover uses a degree");
    total = total.add(high.mul(readTimes(times)));
    return { all: Number(all), times };
  });
  const timesMet = (set: number) => sizes.reduce((sum, { all, times }) => (all & set ? sum + times : sum), 0);
  const missed = possible.find((set) => timesMet(set) < proof.count);
  demand(missed === undefined, `the sizes meet ${part.names.show(BigInt(missed ?? 0))} too seldom`);
  demand(count > 0n, "a cover counts nothing");
  demand(total.lte(value.mul(count)), `a cover proves only ${total.div(count).toFraction()}`);
}

/** The set, and all that shares an edge with it. */
function around(set: VertexSet, edges: readonly VertexSet[]): VertexSet {
  return edges.reduce((near, edge) => ((edge & set) === 0n ? near : near | edge), set);
}

function isConnected(set: VertexSet, edges: readonly VertexSet[]): boolean {
  let [reached, before] = [set & -set, 0n];
  while (reached !== before) [reached, before] = [around(reached, edges) & set, reached];
  return reached === set;
}
