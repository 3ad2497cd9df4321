import type { ModelDefinition, SolverAPI } from "javascript-lp-solver";
import type { LinearProgram, Solver } from "./program.js";

const PRECISION = 1e-11;

/** javascript-lp-solver. It loads quickly and suits programs of a few dozen rows. */
export async function loadSmallSolver(): Promise<Solver> {
  // Its types describe the CommonJS build, where the default export lies one level deeper.
  const library = (await import("javascript-lp-solver")).default as unknown as SolverAPI;

  const optimum = (model: ModelDefinition, count: number) => {
    const found = library.Solve({ ...model, options: { exitOnCycles: true, presolve: false } }, PRECISION);
    const { feasible, bounded, result, ...values } = found as Record<string, number>;
    if (!feasible || !bounded) return undefined;
    return { value: result!, point: Array.from({ length: count }, (_, index) => values[`x${index}`] ?? 0) };
  };
  return (program) => {
    const primal = optimum(primalModel(program), program.objective.length);
    // The library gives no multipliers, so they come from the dual program.
    const dual = () => optimum(dualModel(program), program.rows.length)?.point;
    return primal && { value: primal.value, primal: primal.point, dual };
  };
}

function primalModel({ objective, rows }: LinearProgram): ModelDefinition {
  const variables = objective.map((goal): Record<string, number> => ({ goal }));
  for (const [row, { columns, coefficients }] of rows.entries()) {
    for (const [entry, column] of columns.entries()) variables[column]![`c${row}`] = coefficients[entry]!;
  }
  const constraints = named(
    "c",
    rows.map(({ bound }) => ({ max: bound })),
  );
  return { optimize: "goal", opType: "max", constraints, variables: named("x", variables) };
}

function dualModel({ objective, rows }: LinearProgram): ModelDefinition {
  const variables = rows.map(({ columns, coefficients, bound }) => ({
    goal: bound,
    ...Object.fromEntries(columns.map((column, entry) => [`c${column}`, coefficients[entry]!])),
  }));
  const constraints = named(
    "c",
    objective.map((gain) => ({ min: gain })),
  );
  return { optimize: "goal", opType: "min", constraints, variables: named("x", variables) };
}

function named<Item>(prefix: string, items: readonly Item[]): Record<string, Item> {
  return Object.fromEntries(items.map((item, index) => [prefix + index, item]));
}
