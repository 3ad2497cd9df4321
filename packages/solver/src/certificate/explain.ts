import type {
  Certificate,
  Claim,
  Conditional,
  LowerBound,
  Names,
  Polymatroid,
  ProvedPart,
  ShannonLemma,
  StatedTerm,
} from "#checker";

/** How formulas are spelt. */
interface Notation {
  name(variable: string): string;
  fraction(text: string): string;
  readonly atMost: string;
  readonly given: string;
  readonly times: string;
  readonly min: string;
  readonly braces: readonly [string, string];
  /** A line of prose, with formulas at its odd positions. */
  line(depth: number, parts: readonly string[]): string;
}

const PLAIN: Notation = {
  name: (variable) => variable,
  fraction: (text) => text,
  atMost: "<=",
  given: "|",
  times: " ",
  min: "min",
  braces: ["{", "}"],
  line: (depth, parts) => "  ".repeat(depth) + parts.join(""),
};

const LATEX: Notation = {
  name(variable) {
    const [, letter, digits] = /^([A-Za-z])(\d*)$/.exec(variable) ?? [];
    if (letter) return digits ? `${letter}_{${digits}}` : letter;
    const escaped = variable.replace(/[^\p{L}\p{N}.]/gu, (sign) =>
      sign === "_" ? "\\_" : `\\symbol{${sign.codePointAt(0)}}`,
    );
    return `\\texttt{${escaped}}`;
  },
  fraction: (text) => text.replace(/^(\d+)\/(\d+)$/, "\\frac{$1}{$2}"),
  atMost: "\\le",
  given: "\\mid",
  times: "\\,",
  min: "\\min",
  braces: ["\\{", "\\}"],
  line: (depth, parts) =>
    `\\noindent${"\\quad".repeat(depth)} ${parts.map((part, index) => (index % 2 === 1 ? `$${part}$` : part)).join("")}\\par`,
};

const MOST_VARIABLES_TABULATED = 10;

/** The worst-case polymatroids and the proofs of a certificate, to be read or to be pasted into a paper. */
export function explain(certificate: Certificate, format: "text" | "latex" = "text"): string {
  const writer = new Writer(format === "latex" ? LATEX : PLAIN);
  return certificate.claims.map((claim) => `${writer.claim(claim).join("\n")}\n`).join("\n");
}

class Writer {
  constructor(private readonly notation: Notation) {}

  claim({ width, lower, upper, unbounded }: Claim): string[] {
    const { line, fraction } = this.notation;
    if (unbounded) return [line(0, [`${width} is infinite: no statistic interval `, this.set(unbounded), "."])];
    const isOfHead = width === "agm" || width === "polymatroid";
    const title = isOfHead ? `The ${width === "agm" ? "AGM" : width} bound` : width;
    const lines: string[] = [];
    if (lower && lower.polymatroids.length > 0) {
      const why = isOfHead ? "the head reaches that" : "every decomposition has a bag that reaches that";
      const under = lower.polymatroids.length === 1 ? "this polymatroid" : "one of these polymatroids";
      lines.push(
        line(0, [`${title} is at least `, fraction(lower.value), `: ${why} under ${under}.`]),
        ...this.lower(lower),
      );
    }
    if (upper) {
      lines.push(line(0, [`${title} is at most `, fraction(upper.value), "."]));
      lines.push(...upper.parts.flatMap((part) => this.part(part, upper.value)));
    }
    return lines;
  }

  private lower({ polymatroids }: LowerBound): string[] {
    return polymatroids.flatMap((polymatroid) => this.polymatroid(polymatroid));
  }

  private polymatroid(polymatroid: Polymatroid): string[] {
    const { line, fraction } = this.notation;
    if ("steps" in polymatroid) {
      const step = ({ variables, weight }: (typeof polymatroid.steps)[number]) =>
        line(2, ["", fraction(weight), " if ", "X", " meets ", this.set(variables)]);
      return [line(1, ["", "h(X)", " is the sum of"]), ...polymatroid.steps.map(step)];
    }
    const { variables, values } = polymatroid;
    if (variables.length > MOST_VARIABLES_TABULATED)
      return [line(1, [`Its ${values.length} values are in the certificate.`])];
    // A set that can grow at no cost is left out, since a larger one gives its value.
    const isClosed = (set: number) =>
      variables.every((_, bit) => set & (1 << bit) || values[set | (1 << bit)] !== values[set]);
    const rows = values.flatMap((value, set) => {
      const members = variables.filter((_, bit) => set & (1 << bit));
      return isClosed(set) ? [line(2, ["", `${this.h(members)} = ${fraction(value)}`])] : [];
    });
    return [
      line(1, ["", "h(X)", " is the least of these values on a superset; other variables add nothing."]),
      ...rows,
    ];
  }

  private part(part: ProvedPart, value: string): string[] {
    const { line, fraction, atMost } = this.notation;
    const merged = part.groups.filter(({ length }) => length > 1);
    const lines = [line(1, [part.lemmas.length > 1 ? "Decomposing " : "The bag ", this.set(part.bag), ":"])];
    const leaders = this.list(part.groups.map(([first = ""]) => first));
    if (part.symmetries.length > 0)
      lines.push(line(2, ["Each lemma is stated for ", leaders, " and holds for their images under a symmetry."]));
    for (const group of merged)
      lines.push(line(2, ["", this.list(group.slice(0, 1)), " stands for ", this.set(group), "."]));
    for (const [position, lemma] of part.lemmas.entries()) {
      const label = part.lemmas.length > 1 ? `(${position + 1}) ` : "";
      const claim = `${this.least(lemma.terms)} ${atMost} ${fraction(value)}`;
      if (!("branches" in lemma)) {
        lines.push(line(2, [label, claim, ", because"]), ...this.shannon(lemma, part));
        continue;
      }
      const premise = lemma.terms.length === 0 ? [`${label}Hence`] : [`${label}Unless `, claim, ","];
      const conclusion = [
        `${premise.pop()} some decomposition is within `,
        fraction(value),
        ": this one, or one that a lemma gives.",
      ];
      lines.push(line(2, [...premise, ...conclusion]));
      for (const { bag, lemma: used, symmetry } of lemma.branches) {
        const images = symmetry === undefined ? undefined : part.symmetries[symmetry];
        const reason = images ? [` by (${used + 1}) for `, this.list(images)] : [` by (${used + 1})`];
        lines.push(line(3, ["", this.set(bag), ...reason]));
      }
    }
    return lines;
  }

  private shannon({ terms, statistics, inequalities }: ShannonLemma, part: ProvedPart): string[] {
    const { line, atMost } = this.notation;
    const left = terms.map((term) => this.multiple(term.times, this.h(term.variables)));
    const right = statistics.map(({ times, statistic }) =>
      this.multiple(times, this.conditional(part.statistics[statistic])),
    );
    const steps = inequalities.flatMap(({ times, variables, links }) => {
      const [side, chain] = [this.h(variables), links.map((link) => this.conditional(link)).join(" + ") || "0"];
      return side === chain ? [] : [line(4, [times === 1 ? "" : `${times} times `, `${side} ${atMost} ${chain}`])];
    });
    const sum = `${left.join(" + ")} ${atMost} ${right.join(" + ") || "0"}`;
    return [line(3, ["", sum, steps.length > 0 ? ", by adding" : ""]), ...steps];
  }

  private least(terms: readonly StatedTerm[]): string {
    const { min, fraction } = this.notation;
    const each = terms.map(({ variables, plus }) => this.h(variables) + (plus === "0" ? "" : ` + ${fraction(plus)}`));
    return each.length === 1 ? each.join() : `${min}(${each.join(", ")})`;
  }

  private multiple(times: number, formula: string): string {
    return times === 1 ? formula : `${times}${this.notation.times}${formula}`;
  }

  private conditional({ variables, given }: Conditional = { variables: [], given: [] }): string {
    return given.length === 0
      ? this.h(variables)
      : `h(${this.list(variables)} ${this.notation.given} ${this.list(given)})`;
  }

  private h(variables: Names): string {
    return `h(${this.list(variables)})`;
  }

  private set(variables: Names): string {
    return this.notation.braces.join(this.list(variables));
  }

  private list(variables: Names): string {
    return variables.map(this.notation.name).join(",");
  }
}
