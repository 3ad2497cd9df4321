import { fraction, LimitError, type VertexSet } from "#hypergraph";
import type { FractionText, Polymatroid } from "../statement/format.js";
import { demand, readFraction, type StatedQuery } from "../statement/statement.js";

/** A set function: whole numbers over one denominator. */
export interface ClaimedFunction {
  readonly denominator: bigint;
  at(set: VertexSet): bigint;
}

const MOST_FOR_ALL_PAIRS = 15;

/** Demands a polymatroid that meets the statistics. If `isSharp`, the weaker kind that #subw allows will do. */
export function readPolymatroid(statement: StatedQuery, stated: Polymatroid, isSharp = false): ClaimedFunction {
  const { variables, atoms, statistics, moments } = statement;
  const { numerators, denominator } = overOneDenominator(
    "steps" in stated ? stated.steps.map(({ weight }) => weight) : stated.values,
  );
  let at: ClaimedFunction["at"];
  if ("steps" in stated) {
    // Each step is a polymatroid, and so is their sum.
    const sets = stated.steps.map((step) => variables.read(step.variables));
    at = (set) =>
      numerators.reduce((sum, weight, step) => (((sets[step] ?? 0n) & set) === 0n ? sum : sum + weight), 0n);
  } else {
    const bits = stated.variables.map((name) => variables.read([name]));
    demand(numerators.length === 2 ** bits.length, "it does not have a value for each subset");
    const positionOf = (set: VertexSet) =>
      bits.reduce((sum, bit, place) => ((set & bit) === 0n ? sum : sum + 2 ** place), 0);
    checkMonotone(numerators);
    if (isSharp) checkSubmodularWithin(atoms.map(positionOf), numerators);
    else checkSubmodular(numerators);
    at = (set) => numerators[positionOf(set)] ?? 0n;
  }
  for (const { given, all, low } of statistics) {
    const holds = fraction(at(all) - at(given), denominator).lte(low);
    if (!holds) demand(false, `it breaks the statistic on ${variables.show(all)} given ${variables.show(given)}`);
  }
  for (const [position, { left, right, p, q, low }] of moments.entries()) {
    const whole = at(left | right);
    const [givenLeft, givenRight] = [p.sub(1).mul(whole - at(left)), q.sub(1).mul(whole - at(right))];
    demand(givenLeft.add(givenRight).add(whole).lte(low.mul(denominator)), `it breaks moment ${position}`);
  }
  return { denominator, at };
}

function overOneDenominator(texts: readonly FractionText[]) {
  const fractions = new Map([...new Set(texts)].map((text) => [text, readFraction(text)]));
  const denominator = [...fractions.values()].reduce((common, each) => common * each.mul(common).d, 1n);
  const scaled = new Map([...fractions].map(([text, each]) => [text, each.mul(denominator).n]));
  return { numerators: texts.map((text) => scaled.get(text) ?? 0n), denominator };
}

function checkMonotone(table: readonly bigint[]): void {
  demand(table[0] === 0n, "it is not 0 on the empty set");
  for (let bit = 1; bit < table.length; bit *= 2) {
    demand(
      table.every((value, set) => value <= (table[set | bit] ?? 0n)),
      "it is not monotone",
    );
  }
}

function checkPair(table: readonly bigint[], one: number, other: number): void {
  const [union, meet] = [table[one | other] ?? 0n, table[one & other] ?? 0n];
  demand(union + meet <= (table[one] ?? 0n) + (table[other] ?? 0n), "it is not submodular");
}

/** Pairs that differ in one variable each imply all others. */
function checkSubmodular(table: readonly bigint[]): void {
  for (let set = 0; set < table.length; set++) {
    for (let one = 1; one < table.length; one *= 2) {
      for (let other = 1; other < one; other *= 2) if (!(set & (one | other))) checkPair(table, set | one, set | other);
    }
  }
}

/** Every pair whose intersection lies in an atom. */
function checkSubmodularWithin(atoms: readonly number[], table: readonly bigint[]): void {
  if (table.length > 2 ** MOST_FOR_ALL_PAIRS) {
    throw new LimitError("size", `a table for sharp-subw is limited to ${MOST_FOR_ALL_PAIRS} variables`);
  }
  for (const meet of table.keys()) {
    if (!atoms.some((atom) => (meet & ~atom) === 0)) continue;
    const rest = (table.length - 1) ^ meet;
    for (let one = rest; one !== 0; one = (one - 1) & rest) {
      // The highest variable outside the intersection goes to the first set.
      const left = rest & ~one & (2 ** (31 - Math.clz32(one)) - 1);
      for (let other = left; other !== 0; other = (other - 1) & left) checkPair(table, meet | one, meet | other);
    }
  }
}
