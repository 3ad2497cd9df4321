import { type Fraction, fraction, membersOf, type VertexSet } from "#hypergraph";
import type { Certificate } from "./format.js";
import type { StatedLimit, StatedQuery } from "./statement.js";

/** What is proved of a width, exactly. Without `upper`, the width is infinite. */
export interface Enclosure {
  readonly lower: Fraction;
  readonly upper?: Fraction;
}

/** The rule that a certificate is about, and every bound other than a size of N. Different statements read differently. */
export function describeStatement(
  certificate: Certificate,
  { variables, comparisons, statistics, moments }: StatedQuery,
) {
  const show = nameShower();
  const list = (names: readonly string[]) => names.map(show).join(", ");
  const set = (members: VertexSet) => list(membersOf(members).map((vertex) => variables.names[vertex] ?? ""));
  const conditional = (all: VertexSet, given: VertexSet) =>
    set(all & ~given) + (given === 0n ? "" : ` | ${set(given)}`);
  const { heads = [{ name: certificate.name, variables: certificate.free }] } = certificate;
  const head = heads.map(({ name, variables: names }) => `${show(name)}(${list(names)})`).join(" | ");
  const atoms = certificate.atoms.map(({ relation, variables: names }) => `${show(relation)}(${list(names)})`);

  // An atom has the size N unless a line names it. So where one does, every size of such an atom is spelt out.
  const isN = ({ low, high }: StatedLimit) => low.equals(1) && high.equals(1);
  const sized = new Set(statistics.map(({ atom }) => atom));
  const unsized = atoms.filter((_, atom) => certificate.atoms[atom]?.variables.length && !sized.has(atom));
  const unusual = new Set([...unsized, ...statistics.filter((each) => !isN(each)).map(({ atom = -1 }) => atoms[atom])]);
  return [
    `${head} :- ${[...atoms, ...comparisons.map((compared) => `a condition on {${set(compared)}}`)].join(", ")}.`,
    ...statistics.flatMap((statistic) => {
      const { given, all, atom } = statistic;
      if (atom === undefined) return `deg(${conditional(all, given)}) <= ${power(statistic)}.`;
      return unusual.has(atoms[atom]) ? `size(${atoms[atom]}) <= ${power(statistic)}.` : [];
    }),
    ...unsized.map((atom) => `size(${atom}) <= inf.`),
    ...moments.map(({ left, right, p, q, low, high }) =>
      q.equals(1)
        ? `norm(${p.toFraction()}, ${conditional(right, left)}) <= ${power({ low: low.div(p), high: high.div(p) })}.`
        : `moment(${p.toFraction()}, ${q.toFraction()}, ${set(left)}; ${set(right)}) <= ${power({ low, high })}.`,
    ),
  ];
}

function power({ low, high }: Pick<StatedLimit, "low" | "high">): string {
  if (low.equals(high)) return `N^(${high.toFraction()})`;
  const hint = isNarrow(low, high) ? `, about ${decimal(high, 6, "round")}` : "";
  return `N^x, for an x from ${low.toFraction()} to ${high.toFraction()}${hint}`;
}

/** As `jaguar width` prints it, but with no double on the way. */
export function describeEnclosure({ lower, upper }: Enclosure): string {
  if (!upper) return "unbounded";
  if (lower.equals(upper)) return upper.toFraction();
  if (isNarrow(lower, upper)) return `about ${decimal(upper, 4, "round")}`;
  const ends = [decimal(lower, 4, "floor"), decimal(upper, 4, "ceil")];
  return `between ${ends.map((end) => end.replace(/\.?0+$/, "")).join(" and ")}`;
}

function isNarrow(low: Fraction, high: Fraction): boolean {
  return high.sub(low).lt(fraction(1, 10 ** 7));
}

function decimal({ n, d }: Fraction, places: number, way: "floor" | "round" | "ceil"): string {
  const lift = { floor: 0n, round: d / 2n, ceil: d - 1n }[way];
  const digits = String((n * 10n ** BigInt(places) + lift) / d).padStart(places + 1, "0");
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** Spells out what cannot be seen. Letters of different scripts can look alike, so names beyond ASCII are numbered. */
function nameShower(): (name: string) => string {
  const numbers = new Map<string, number>();
  return (name) => {
    if (/^[A-Za-z_]\w*$/.test(name) && name !== "_") return name;
    const visible = name
      .replaceAll("`", "``")
      .replace(
        /(?! )[\\\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]/gu,
        (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`,
      );
    if (/^[ -~]*$/.test(visible)) return `\`${visible}\``;
    if (!numbers.has(name)) numbers.set(name, numbers.size + 1);
    return `\`${visible}\`#${numbers.get(name)}`;
  };
}
