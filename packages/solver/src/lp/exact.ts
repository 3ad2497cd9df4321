import { fraction } from "#hypergraph";
import { type LinearProgram, type ProgramRow, TOLERANCE } from "./program.js";
import { type CommonFractions, LARGEST_DENOMINATOR, snap } from "./snap.js";

/** Fractions with a larger denominator lie so close together that a guess may be the wrong one. */
const LARGEST_GUESSED = 1000;
const MOST_STEPS = 3_000_000;

/**
 * The vertex that a solver's floats stand for, in fractions. The coefficients are whole, and the bounds are whole
 * multiples of 1 / `unit`. Like a guess of `snap`, it is never trusted.
 */
export function exactPrimal(
  { rows }: LinearProgram,
  primal: ArrayLike<number>,
  unit: number,
): CommonFractions | undefined {
  return exactVertex(Array.from(primal), unit, () => rows);
}

/** The same for the multipliers of the rows. */
export function exactDual({ objective, rows }: LinearProgram, dual: ArrayLike<number>): CommonFractions | undefined {
  return exactVertex(Array.from(dual), 1, () => {
    const transposed = objective.map((bound) => ({ columns: [] as number[], coefficients: [] as number[], bound }));
    for (const [row, { columns, coefficients }] of rows.entries()) {
      for (const [entry, column] of columns.entries()) {
        transposed[column]!.columns.push(row);
        transposed[column]!.coefficients.push(coefficients[entry]!);
      }
    }
    return transposed;
  });
}

/** The rows that are tight at a vertex fix its coordinates that are not 0. */
function exactVertex(
  point: readonly number[],
  unit: number,
  rowsOf: () => readonly ProgramRow[],
): CommonFractions | undefined {
  const guess = snap(point, unit);
  if (guess && guess.denominator <= LARGEST_GUESSED * unit) return guess;

  const unknowns = [...point.keys()].filter((column) => point[column]! > TOLERANCE);
  const tight = rowsOf().filter(({ columns, coefficients, bound }) => {
    const used = columns.reduce((sum, column, entry) => sum + coefficients[entry]! * point[column]!, 0);
    return Math.abs(used - bound) < TOLERANCE;
  });
  if (unknowns.length ** 2 * tight.length > MOST_STEPS) return guess;
  const equations = tight.map(({ columns, coefficients, bound }) =>
    [...unknowns.map((column) => coefficients[columns.indexOf(column)] ?? 0), Math.round(bound * unit)].map(BigInt),
  );
  const determinant = eliminate(equations, unknowns.length);
  if (determinant === 0n) return guess;

  const values = point.map(() => fraction(0));
  for (const [at, column] of unknowns.entries()) {
    values[column] = fraction(equations[at]!.at(-1)!, determinant * BigInt(unit));
  }
  const denominator = values.reduce((common, value) => common * value.mul(common).d, 1n);
  if (denominator > LARGEST_DENOMINATOR || values.some((value) => value.lt(0))) return guess;
  return { numerators: values.map((value) => Number(value.mul(denominator))), denominator: Number(denominator) };
}

/** Bareiss's elimination in whole numbers. Equation i ends as: determinant · unknown i = its last entry. */
function eliminate(equations: bigint[][], unknowns: number): bigint {
  let determinant = 1n;
  for (let column = 0; column < unknowns; column++) {
    const found = equations.findIndex((equation, at) => at >= column && equation[column] !== 0n);
    if (found < 0) return 0n;
    const pivot = equations[found]!;
    [equations[found], equations[column]] = [equations[column]!, pivot];
    for (const [at, equation] of equations.entries()) {
      if (at === column) continue;
      const scaled = (entry: bigint, place: number) => entry * pivot[column]! - pivot[place]! * equation[column]!;
      equations[at] = equation.map((entry, place) => scaled(entry, place) / determinant);
    }
    determinant = pivot[column]!;
  }
  return determinant;
}
