import type { Certificate, LowerBound, Polymatroid } from "#checker";

/** An exact fraction. The page only adds and compares a few, which is not worth the weight of mathjs. */
export type Ratio = readonly [numerator: bigint, denominator: bigint];

export function ratioOf(text: string): Ratio {
  const [numerator = "", denominator = "1"] = text.split("/");
  return [BigInt(numerator), BigInt(denominator)];
}

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));
export const plus = ([a, b]: Ratio, [c, d]: Ratio): Ratio => (b === d ? [a + c, b] : [a * d + c * b, b * d]);
export const minus = (one: Ratio, [c, d]: Ratio): Ratio => plus(one, [-c, d]);

export const times = ([a, b]: Ratio, [c, d]: Ratio): Ratio => [a * c, b * d];

export function ratioText([numerator, denominator]: Ratio): string {
  const common = gcd(numerator < 0n ? -numerator : numerator, denominator);
  return common === denominator ? String(numerator / common) : `${numerator / common}/${denominator / common}`;
}

export function valueOn(polymatroid: Polymatroid, set: readonly string[]): Ratio {
  if ("steps" in polymatroid) {
    const met = polymatroid.steps.filter(({ variables }) => variables.some((name) => set.includes(name)));
    return met.map(({ weight }) => ratioOf(weight)).reduce(plus, [0n, 1n]);
  }
  const position = polymatroid.variables.reduce((sum, name, bit) => (set.includes(name) ? sum + 2 ** bit : sum), 0);
  return ratioOf(polymatroid.values[position] ?? "0");
}

export type Tabulated = Exclude<Polymatroid, { steps: unknown }>;

/** The sets to which no variable can be added for free, by value, the least first. They determine all the others. */
export function levelsOf({ variables, values }: Tabulated): { value: string; sets: string[][] }[] {
  const levels = new Map<string, string[][]>();
  for (const [set, value] of values.entries()) {
    const holds = (bit: number) => (set & (1 << bit)) !== 0;
    if (variables.some((_, bit) => !holds(bit) && values[set | (1 << bit)] === value)) continue;
    if (!levels.has(value)) levels.set(value, []);
    levels.get(value)?.push(variables.filter((_, bit) => holds(bit)));
  }
  return [...levels]
    .map(([value, sets]) => ({ value, sets }))
    .sort((one, other) => Number(minus(ratioOf(one.value), ratioOf(other.value))[0]));
}

/** The lower bound on subw, or on the bound of a disjunctive rule, which holds its worst-case polymatroids. */
export function worstCaseOf(certificate: Certificate | undefined): LowerBound | undefined {
  const lower = certificate?.claims.find(({ width }) => width === (certificate.heads ? "polymatroid" : "subw"))?.lower;
  return lower?.polymatroids.length ? lower : undefined;
}

export function reaches({ value, polymatroids }: LowerBound, bag: readonly string[]): boolean {
  return polymatroids.some((polymatroid) => minus(valueOn(polymatroid, bag), ratioOf(value))[0] >= 0n);
}
