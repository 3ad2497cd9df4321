import {
  type Bound,
  excerpt,
  exponentParametersOf,
  type Fraction,
  fraction,
  InputError,
  isSubset,
  parseFraction,
  type Query,
  setNamer,
  type VertexSet,
  variablesIn,
  variablesOf,
  withoutEqualities,
} from "#hypergraph";

/** The logarithm of a bound to the base N: a fraction where it is rational, and else a float. */
export type Exponent = Fraction | number;

/** Where a statistic stands in the query: in `atoms`, `degrees`, `norms` or `moments`. */
export interface ExponentSource {
  readonly kind: "size" | "degree" | "norm" | "moment";
  readonly position: number;
}

/** h(all) − h(given) ≤ exponent. */
export interface DegreeExponent {
  readonly given: VertexSet;
  readonly all: VertexSet;
  readonly exponent: Exponent;
  readonly source: ExponentSource;
}

/** h(left, right) + (p − 1) h(right | left) + (q − 1) h(left | right) ≤ exponent. */
export interface MomentExponent {
  readonly left: VertexSet;
  readonly right: VertexSet;
  readonly p: Fraction;
  readonly q: Fraction;
  readonly exponent: Exponent;
  readonly source: ExponentSource;
}

const SIZE_N: Bound = { factor: 1, exponent: "1" };
const LARGEST_ROOT = 64;
const HIGHEST_ORDER = 100;

/** The finite statistics of a query, over the vertices of its hypergraph. */
export function exponentsOf(written: Query): { degrees: DegreeExponent[]; moments: MomentExponent[] } {
  const [open] = exponentParametersOf(written);
  if (open !== undefined) {
    const name = excerpt(open);
    throw new InputError(
      `$${name} stands in an exponent and has no value; give --param ${name}=1/2, or the option parameters. For curves, give width --vary ${name}=0..1`,
    );
  }
  const query = withoutEqualities(written);
  const [setNamed, N] = [setNamer(variablesOf(query)), inputSize(query)];
  const from = <Each>(kind: ExponentSource["kind"], items: readonly Each[] = []) =>
    items.map((item, position) => ({ ...item, source: { kind, position } }));
  const sizes = query.atoms.map(({ terms, size = SIZE_N }) => ({
    given: [],
    variables: variablesIn(terms),
    bound: size,
  }));

  const degrees = [...from("size", sizes), ...from("degree", query.degrees)].flatMap((stated): DegreeExponent[] => {
    const [given, all] = [setNamed(stated.given), setNamed([...stated.given, ...stated.variables])];
    if (!Number.isFinite(stated.bound.factor) || given === all) return [];
    return [{ given, all, exponent: exponentOf(stated.bound, N), source: stated.source }];
  });
  // The p-th power of a p-norm is the moment with q = 1.
  const norms = query.norms?.map(({ given, variables, p, bound }) => ({
    left: given,
    right: variables,
    p,
    q: 1,
    bound,
  }));
  const moments = [...from("norm", norms), ...from("moment", query.moments)].flatMap((stated): MomentExponent[] => {
    const [left, right, p, q] = [setNamed(stated.left), setNamed(stated.right), orderOf(stated.p), orderOf(stated.q)];
    if (!Number.isFinite(stated.bound.factor) || (left | right) === 0n) return [];
    const exponent = exponentOf(stated.bound, N, stated.source.kind === "norm" ? p : undefined);
    return [{ left, right, p, q, exponent, source: stated.source }];
  });
  return { degrees: withImpliedSizes(degrees, moments), moments };
}

/** A moment bounds the number of its pairs too. That is spelt out where no size says as much. */
function withImpliedSizes(degrees: readonly DegreeExponent[], moments: readonly MomentExponent[]): DegreeExponent[] {
  const least = new Map<VertexSet, DegreeExponent>();
  for (const { left, right, exponent, source } of moments) {
    const all = left | right;
    if (Number(exponent) < Number(least.get(all)?.exponent ?? Infinity))
      least.set(all, { given: 0n, all, exponent, source });
  }
  const isNews = ({ all, exponent }: DegreeExponent) =>
    !degrees.some((size) => size.given === 0n && isSubset(all, size.all) && Number(size.exponent) <= Number(exponent));
  return [...degrees, ...[...least.values()].filter(isNews)];
}

/** The number that N stands for: as given, or the sum of the sizes where all are plain numbers. */
export function inputSize({ N, atoms }: Query): number | undefined {
  if (N !== undefined) return N;
  if (atoms.some(({ size }) => size?.exponent !== "0" || size.slopes)) return undefined;
  const finite = atoms.flatMap(({ size }) => (size && Number.isFinite(size.factor) ? [size.factor] : []));
  return finite.length === 0 ? undefined : finite.reduce((sum, size) => sum + size);
}

/** Of the bound to that power. */
function exponentOf({ factor, exponent }: Bound, N: number | undefined, power?: Fraction): Exponent {
  const raised = (value: Fraction) => (power ? value.mul(power) : value);
  // An empty relation meets any bound, and 1 is the least that has a logarithm.
  if (factor === 0) return fraction(0);
  if (factor === 1) return raised(parseFraction(exponent));
  if (N === undefined) {
    throw new InputError(`a bound has the plain number ${factor}, so N must be known; add a line such as "N = 1e6."`);
  }
  const base = N > 1 ? N : 2;
  const logarithm = Math.log(factor) / Math.log(base);
  const near = [factor, base].every(Number.isInteger) ? nearFraction(logarithm, LARGEST_ROOT) : undefined;
  if (near && BigInt(factor) ** near.d === BigInt(base) ** near.n) return raised(parseFraction(exponent).add(near));
  const whole = exponent === "0" ? logarithm : Number(parseFraction(exponent)) + logarithm;
  return Math.max(0, whole * Number(power ?? 1));
}

/** The order of a norm or moment, as a fraction. */
export function orderOf(order: number): Fraction {
  const near = order >= 1 && order <= HIGHEST_ORDER ? nearFraction(order, HIGHEST_ORDER) : undefined;
  if (near) return near;
  throw new InputError(
    `a norm or moment has the order ${order}; give one from 1 to ${HIGHEST_ORDER}, with at most two decimals`,
  );
}

function nearFraction(value: number, largestDenominator: number): Fraction | undefined {
  for (let denominator = 1; denominator <= largestDenominator; denominator++) {
    const numerator = Math.round(value * denominator);
    if (Math.abs(value - numerator / denominator) < 1e-12) return fraction(numerator, denominator);
  }
  return undefined;
}
