import type {
  BranchingLemma,
  Certificate,
  CertifiedName,
  EmbeddingProof,
  ProvedPart,
  ShannonLemma,
  StatedTerm,
  UpperBound,
} from "#checker";
import { fraction as fractionOf, parseFraction } from "#hypergraph";
import type { Formulas } from "./notation.js";

const MOST_CASES_SHOWN = 200;

/** The lines that prove an upper bound. */
export function explainUpper(
  formulas: Formulas,
  certificate: Certificate,
  width: CertifiedName,
  upper: UpperBound,
): string[] {
  const { line, fraction } = formulas;
  const { parts, value } = upper;
  const opening: string[] = [];
  if (width === "emb") opening.push(line(1, ["In every decomposition, some bag meets all sets of an embedding."]));
  if (parts.some(({ lemmas }) => lemmas.length > 0)) {
    const taken = width === "sharp-subw" ? "such function " : "polymatroid ";
    opening.push(
      line(1, [
        `Take any ${taken}`,
        "h",
        " that meets the statistics. Call a value large if it is above ",
        fraction(value),
        ".",
      ]),
    );
  }
  if (parts.length > 1)
    opening.push(line(1, ["The sets below are the bags of a decomposition, so it is enough to treat each."]));
  return [...opening, ...parts.flatMap((part) => new PartWriter(formulas, certificate, part).lines())];
}

class PartWriter {
  constructor(
    private readonly formulas: Formulas,
    private readonly certificate: Certificate,
    private readonly part: ProvedPart,
  ) {}

  lines(): string[] {
    const { line, set, list } = this.formulas;
    const { bag, groups, lemmas, embeddings } = this.part;
    const merged = groups
      .filter(({ length }) => length > 1)
      .map((group) => line(2, ["Here ", list(group.slice(0, 1)), " stands for all of ", set(group), "."]));
    if (embeddings) {
      const cases = this.cases(embeddings, 2);
      const rest = cases.length > MOST_CASES_SHOWN ? [line(2, ["The other cases are in the certificate."])] : [];
      return [
        line(1, ["Suppose that all sets meet ", set(bag), "."]),
        ...merged,
        ...cases.slice(0, MOST_CASES_SHOWN),
        ...rest,
      ];
    }
    const isByCases = lemmas.length > 1;
    const heading = isByCases
      ? [
          "Suppose that every decomposition of ",
          set(bag),
          " has a bag with a large value. That leads to a contradiction.",
        ]
      : ["For the bag ", set(bag), ":"];
    const hasSums = lemmas.some(({ terms }) => terms.some(({ plus }) => plus !== "0"));
    const sums = [
      "A bag's value is at most ",
      "h(X) + c",
      " if atoms whose sizes add up to ",
      "c",
      " hold its variables outside ",
      "X",
      ".",
    ];
    const steps = lemmas.flatMap((lemma, position) => {
      const label = isByCases ? `(${position + 1}) ` : "";
      return "branches" in lemma ? this.branching(label, lemma) : this.shannon(label, lemma);
    });
    return [line(1, heading), ...merged, ...(hasSums ? [line(2, sums)] : []), ...steps];
  }

  private branching(label: string, { terms, branches }: BranchingLemma): string[] {
    const { line, h, list } = this.formulas;
    const heading =
      terms.length === 0
        ? [`${label}This decomposition has no such bag, which is the contradiction:`]
        : this.notAllLarge(label, terms, " Otherwise this decomposition would have no such bag:");
    const leaders = this.part.groups.map(([first = ""]) => first);
    const reasons = branches.map(({ bag, lemma, symmetry }) => {
      const images = this.part.symmetries[symmetry ?? -1];
      const reason = ` is not large, by (${lemma + 1})`;
      if (!images) return line(3, ["", h(bag), reason]);
      return line(3, ["", h(bag), `${reason} with `, list(images), " in place of ", list(leaders)]);
    });
    return [line(2, heading), ...reasons];
  }

  private shannon(label: string, lemma: ShannonLemma): string[] {
    const { line, atMost, fraction, multiple, conditional, h } = this.formulas;
    const left = lemma.terms.map(({ times, variables }) => multiple(times, h(variables)));
    const used = this.statisticsOf(lemma);
    const steps = lemma.inequalities.flatMap(({ times, variables, links }) => {
      const [side, chain] = [h(variables), links.map(conditional).join(" + ") || "0"];
      return side === chain ? [] : [line(4, [times === 1 ? "" : `${times} times `, `${side} ${atMost} ${chain}`])];
    });
    const sum = [left.join(" + "), used.formula, fraction(used.total.toFraction())].join(` ${atMost} `);
    return [
      line(2, this.notAllLarge(label, lemma.terms, " By the statistics,")),
      line(3, ["", sum]),
      ...(steps.length > 0 ? [line(3, ["Its first step follows by adding these Shannon inequalities:"])] : []),
      ...steps,
    ];
  }

  /** The sum of the statistics and moments that a lemma uses, and of their bounds. */
  private statisticsOf({ statistics, moments = [] }: Pick<ShannonLemma, "statistics" | "moments">) {
    const { multiple, conditional, h } = this.formulas;
    const terms: string[] = [];
    let total = fractionOf(0);
    for (const { times, statistic } of statistics) {
      const { from = -1, variables = [], given = [] } = this.part.statistics[statistic] ?? {};
      terms.push(multiple(times, conditional({ variables, given })));
      total = total.add(parseFraction(this.certificate.statistics[from]?.bound ?? "0").mul(times));
    }
    for (const { times, moment } of moments) {
      const { left = [], right = [], p = "1", q = "1", bound = "0" } = this.certificate.moments?.[moment] ?? {};
      const link = (order: string, variables: readonly string[], given: readonly string[]) =>
        order === "1"
          ? []
          : [multiple(Number(parseFraction(order).sub(1).mul(times)), conditional({ variables, given }))];
      const links = [
        multiple(times, h([...new Set([...left, ...right])])),
        ...link(p, right, left),
        ...link(q, left, right),
      ];
      terms.push(`(${links.join(" + ")})`);
      total = total.add(parseFraction(bound).mul(times));
    }
    return { formula: terms.join(" + ") || "0", total };
  }

  /** Prose, with formulas at the odd positions. */
  private notAllLarge(label: string, terms: readonly StatedTerm[], sequel: string): string[] {
    const { h, fraction } = this.formulas;
    const each = terms.map(({ variables, plus }) => h(variables) + (plus === "0" ? "" : ` + ${fraction(plus)}`));
    const verdict = ["is not", "are not both", "are not all"][Math.min(2, each.length - 1)];
    const joined = each.flatMap((term, at) => [at === 0 ? label : at === each.length - 1 ? " and " : ", ", term]);
    return [...joined, ` ${verdict} large.${sequel}`];
  }

  private cases(proof: EmbeddingProof, depth: number): string[] {
    const { line, set, fraction, multiple } = this.formulas;
    if ("separator" in proof) {
      return proof.cases.flatMap(({ side, proof: next }) => [
        line(depth, ["If the sets that miss ", set(proof.separator), " lie in ", set(side), ":"]),
        ...this.cases(next, depth + 1),
      ]);
    }
    const atoms = proof.statistics.map(({ times, statistic }) =>
      multiple(times, set(this.part.statistics[statistic]?.variables ?? [])),
    );
    const bound = fraction(this.statisticsOf(proof).total.div(proof.count).toFraction());
    const often = proof.count === 1 ? "once" : `${proof.count} times`;
    return [
      line(depth, [
        "Each set meets the atoms ",
        atoms.join(" + "),
        ` at least ${often}, so they weigh at most `,
        bound,
        ".",
      ]),
    ];
  }
}
