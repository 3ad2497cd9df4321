import type { Certificate, CertifiedName, Claim, LowerBound, Polymatroid } from "#checker";
import { explainUpper } from "./explain-upper.js";
import { type Formulas, formulasIn, LATEX, PLAIN } from "./notation.js";

const MOST_VARIABLES_TABULATED = 10;

const TITLES: Partial<Record<CertifiedName, string>> = { agm: "The AGM bound", polymatroid: "The polymatroid bound" };

/** The worst-case polymatroids and the proofs of a certificate, to be read or to be pasted into a paper. */
export function explain(certificate: Certificate, format: "text" | "latex" = "text"): string {
  const formulas = formulasIn(format === "latex" ? LATEX : PLAIN);
  return certificate.claims.map((claim) => `${explainClaim(formulas, certificate, claim).join("\n")}\n`).join("\n");
}

function explainClaim(
  formulas: Formulas,
  certificate: Certificate,
  { width, lower, upper, unbounded }: Claim,
): string[] {
  const { line, fraction, set } = formulas;
  const title = TITLES[width] ?? width;
  if (unbounded) return [line(0, [`${title} is infinite: no statistic bounds `, set(unbounded), "."])];
  const lines: string[] = [];
  if (lower && lower.polymatroids.length > 0) {
    lines.push(line(0, [`${title} is at least `, fraction(lower.value), "."]), ...explainLower(formulas, width, lower));
  }
  if (upper) {
    lines.push(line(0, [`${title} is at most `, fraction(upper.value), "."]));
    lines.push(...explainUpper(formulas, certificate, width, upper));
  }
  return lines;
}

function explainLower(formulas: Formulas, width: CertifiedName, { value, polymatroids }: LowerBound): string[] {
  const { line, fraction, set } = formulas;
  const [first] = polymatroids;
  if (width === "emb" && first && "steps" in first) {
    return [
      line(1, ["Each set below is connected, and any two overlap or meet one atom."]),
      line(1, ["Those that meet an atom weigh at most its size, and all together weigh ", fraction(value), "."]),
      ...first.steps.map(({ variables, weight }) => line(2, ["", set(variables), " weighs ", fraction(weight)])),
    ];
  }
  const kind = width === "sharp-subw" ? "function" : "polymatroid";
  const isOne = polymatroids.length === 1;
  const where = width in TITLES ? "the head has" : "every decomposition has a bag with";
  return [
    line(1, [`${isOne ? "The" : "Each"} ${kind} `, "h", " below meets the statistics."]),
    ...(kind === "function"
      ? [line(1, ["It is submodular on every two sets whose intersection lies in an atom."])]
      : []),
    line(1, [`Under ${isOne ? "it" : "one of them"}, ${where} the value `, fraction(value), " or more."]),
    ...polymatroids.flatMap((polymatroid) => explainPolymatroid(formulas, polymatroid)),
  ];
}

function explainPolymatroid({ line, fraction, set: braced, h }: Formulas, polymatroid: Polymatroid): string[] {
  if ("steps" in polymatroid) {
    const steps = polymatroid.steps.map(({ variables, weight }) =>
      line(2, ["", fraction(weight), " if ", "X", " meets ", braced(variables)]),
    );
    return [line(1, ["For a set ", "X", " of variables, ", "h(X)", " is the sum of"]), ...steps];
  }
  const { variables, values } = polymatroid;
  if (variables.length > MOST_VARIABLES_TABULATED)
    return [line(1, [`Its ${values.length} values are in the certificate.`])];
  // A set that can grow at no cost is left out, since a larger one gives its value.
  const isClosed = (set: number) =>
    variables.every((_, bit) => set & (1 << bit) || values[set | (1 << bit)] !== values[set]);
  const rows = values.flatMap((value, set) => {
    const members = variables.filter((_, bit) => set & (1 << bit));
    return isClosed(set) ? [line(2, ["", `${h(members)} = ${fraction(value)}`])] : [];
  });
  return [line(1, ["A set has the least value of a set below that holds it. Other variables add nothing."]), ...rows];
}
