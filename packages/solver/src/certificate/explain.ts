import {
  type Certificate,
  type CertifiedName,
  type Claim,
  type LowerBound,
  type Order,
  type Polymatroid,
  staticWidthOf,
  type UpperBound,
} from "#checker";
import { largest, parseFraction } from "#hypergraph";
import { explainFlow } from "./explain-flow.js";
import { explainUpper } from "./explain-upper.js";
import { type Formulas, formulasIn, LATEX, PLAIN } from "./notation.js";

const MOST_VARIABLES_TABULATED = 10;
const MOST_ORDERS_SHOWN = 30;

const TITLES: Partial<Record<CertifiedName, string>> = { agm: "The AGM bound", polymatroid: "The polymatroid bound" };

/** The worst-case polymatroids and the proofs of a certificate, to be read or to be pasted into a paper. */
export function explain(certificate: Certificate, format: "text" | "latex" = "text"): string {
  const formulas = formulasIn(format === "latex" ? LATEX : PLAIN);
  return certificate.claims.map((claim) => `${explainClaim(formulas, certificate, claim).join("\n")}\n`).join("\n");
}

function explainClaim(
  formulas: Formulas,
  certificate: Certificate,
  { width, lower, upper, unbounded, added = [] }: Claim,
): string[] {
  const { line, fraction, set } = formulas;
  const title = TITLES[width] ?? width;
  if (unbounded) return [line(0, [`${title} is infinite: no statistic bounds `, set(unbounded), "."])];
  const lines: string[] = [];
  const plain = staticWidthOf(width);
  const queryOf = (order: Order) =>
    order
      .map((at, place) => {
        const { relation = "", variables = [] } = certificate.atoms[at] ?? {};
        return `${formulas.name(relation)}(${formulas.list([...variables, ...added.slice(0, place + 1)])})`;
      })
      .join(", ");
  if (lower && lower.polymatroids.length > 0) {
    lines.push(line(0, [`${title} is at least `, fraction(lower.value), "."]));
    if (lower.order) lines.push(line(1, ["One order of the atoms gives the query ", queryOf(lower.order), "."]));
    else if (plain) lines.push(line(1, [`It is no less than ${plain}.`]));
    lines.push(...explainLower(formulas, width, lower, certificate.heads !== undefined));
  }
  if (upper) {
    lines.push(line(0, [`${title} is at most `, fraction(upper.value), "."]));
    if (plain) return lines.concat(explainUpdates(formulas, certificate, plain, upper, queryOf));
    return lines.concat(
      certificate.heads ? explainFlow(formulas, certificate, upper) : explainUpper(formulas, certificate, width, upper),
    );
  }
  return lines;
}

function explainUpdates(
  formulas: Formulas,
  certificate: Certificate,
  width: "fhw" | "subw",
  { value, parts, orders }: UpperBound,
  queryOf: (order: Order) => string,
): string[] {
  const { line, fraction } = formulas;
  if (!orders) {
    const size = largest(certificate.statistics.map(({ bound }) => parseFraction(bound)));
    const rest = parseFraction(value).sub(size).toFraction();
    return [
      line(1, [
        "In any order, the last atom holds all new variables. In a bag they add at most ",
        fraction(size.toFraction()),
        ".",
      ]),
      line(1, [`So it is enough that ${width} is at most `, fraction(rest), "."]),
      ...explainUpper(formulas, certificate, width, { value: rest, parts }),
    ];
  }
  return [
    line(1, [`Up to the names of its variables, each order of the atoms gives one of the queries below.`]),
    ...orders
      .slice(0, MOST_ORDERS_SHOWN)
      .flatMap(({ order, parts }) => [
        line(0, [`${width} of `, queryOf(order), " is at most ", fraction(value), "."]),
        ...explainUpper(formulas, certificate, width, { value, parts }),
      ]),
    ...(orders.length > MOST_ORDERS_SHOWN ? [line(0, [`The certificate has all ${orders.length} of them.`])] : []),
  ];
}

function explainLower(
  formulas: Formulas,
  width: CertifiedName,
  { value, polymatroids }: LowerBound,
  isDisjunctive: boolean,
): string[] {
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
  const where =
    width in TITLES
      ? isDisjunctive
        ? "every head that has a bound has"
        : "the head has"
      : "every decomposition has a bag with";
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
