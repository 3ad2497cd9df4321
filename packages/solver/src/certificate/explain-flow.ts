import type { Certificate, Conditional, UpperBound } from "#checker";
import { parseFraction } from "#hypergraph";
import type { Formulas } from "./notation.js";
import { shannonFlowOf } from "./proof-sequence.js";

/** The lines that prove the bound of a disjunctive rule: a Shannon-flow inequality, and its proof sequence. */
export function explainFlow(
  formulas: Formulas,
  certificate: Certificate,
  { value, parts: [part] }: UpperBound,
): string[] {
  const { line, h, conditional, multiple, fraction, atMost, becomes } = formulas;
  const lemma = part?.lemmas.at(-1);
  if (!part || !lemma || "branches" in lemma) return [line(1, ["One head has no variables."])];
  const { heads, statistics, steps } = shannonFlowOf(certificate, part, lemma);
  const sum = (terms: readonly string[]) => terms.join(" + ") || "0";
  const count = lemma.terms.reduce((total, { times }) => total + times, 0);
  const opening = [
    line(1, ["Every polymatroid ", "h", " meets this Shannon-flow inequality:"]),
    line(2, [
      "",
      `${sum(heads.map(([times, head]) => multiple(times, h(head))))} ${atMost} ${sum(statistics.map(([times, term]) => multiple(times, conditional(term))))}`,
    ]),
    line(1, [
      "By the statistics, its right side is at most ",
      fraction(parseFraction(value).mul(count).toFraction()),
      ". So some head has the value ",
      fraction(value),
      " or less.",
    ]),
  ];
  if (!steps)
    return [...opening, line(1, ["Its proof sequence is too long to show. The certificate has a shorter proof."])];
  if (steps.length === 0) return [...opening, line(1, ["Its right side holds its left side as it is."])];
  return [
    ...opening,
    line(1, ["This proof sequence turns its right side into its left side, and no step raises the sum:"]),
    ...steps.map(({ kind, times, from, to }, at) => {
      const side = (terms: readonly Conditional[]) => sum(terms.map((term) => multiple(times, conditional(term))));
      return line(2, [`${at + 1}. `, `${side(from)} ${becomes} ${side(to)}`, `, by ${kind}`]);
    }),
  ];
}
