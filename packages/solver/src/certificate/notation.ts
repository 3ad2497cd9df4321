import type { Conditional, Names } from "#checker";

/** How formulas are spelt. */
export interface Notation {
  name(variable: string): string;
  fraction(text: string): string;
  readonly atMost: string;
  readonly becomes: string;
  readonly given: string;
  readonly times: string;
  readonly braces: readonly [string, string];
  /** A line of prose, with formulas at its odd positions. */
  line(depth: number, parts: readonly string[]): string;
}

export const PLAIN: Notation = {
  name: (variable) => variable,
  fraction: (text) => text,
  atMost: "<=",
  becomes: "->",
  given: "|",
  times: " ",
  braces: ["{", "}"],
  line: (depth, parts) => "  ".repeat(depth) + parts.join(""),
};

export const LATEX: Notation = {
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
  becomes: "\\to",
  given: "\\mid",
  times: "\\,",
  braces: ["\\{", "\\}"],
  line: (depth, parts) =>
    `\\noindent${"\\quad".repeat(depth)} ${parts.map((part, index) => (index % 2 === 1 ? `$${part}$` : part)).join("")}\\par`,
};

/** Spells sets and formulas in one notation. */
export function formulasIn(notation: Notation) {
  const list = (variables: Names) => variables.map(notation.name).join(",");
  const h = (variables: Names) => `h(${list(variables)})`;
  return {
    ...notation,
    list,
    h,
    set: (variables: Names) => notation.braces.join(list(variables)),
    conditional: ({ variables, given }: Conditional) =>
      given.length === 0 ? h(variables) : `h(${list(variables)} ${notation.given} ${list(given)})`,
    multiple: (times: number, formula: string) => (times === 1 ? formula : `${times}${notation.times}${formula}`),
  };
}

export type Formulas = ReturnType<typeof formulasIn>;
