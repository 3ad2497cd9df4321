import type { Work } from "#hypergraph";
import { loadHighsSolver } from "./highs-solver.js";
import { isFeasible, type LinearProgram, type Solution, type Solver } from "./program.js";
import { loadSmallSolver } from "./small-solver.js";

/** Gives a solver, waiting for it the first time. One that cannot be loaded fails every program. */
export type SolverSource = () => Work<Solver>;

function onDemand(load: () => Promise<Solver>): SolverSource {
  let [solver, loading]: [Solver?, Promise<void>?] = [];
  return function* () {
    loading ??= load()
      .catch((): Solver => () => undefined)
      .then((loaded) => {
        solver = loaded;
      });
    while (!solver) yield loading;
    return solver;
  };
}

const small = onDemand(loadSmallSolver);
const highs = onDemand(loadHighsSolver);

const MOST_CELLS_WHEN_SMALL = 10_000;
const MOST_CELLS_ON_RETRY = 300_000;

function solversFor({ objective, rows }: LinearProgram): SolverSource[] {
  const cells = objective.length * rows.length;
  if (cells <= MOST_CELLS_WHEN_SMALL) return [small, highs];
  return cells <= MOST_CELLS_ON_RETRY ? [highs, small] : [highs];
}

/** Tries the solver that suits the program, then the other, until `use` can make something of a solution. */
export function* solve<Result>(
  program: LinearProgram,
  use: (solution: Solution) => Result | undefined,
  sources: readonly SolverSource[] = solversFor(program),
): Work<Result | undefined> {
  for (const source of sources) {
    const solution = attempt(yield* source(), program);
    const result = solution && isFeasible(program, solution) ? use(solution) : undefined;
    if (result !== undefined) return result;
    yield;
  }
  return undefined;
}

function attempt(solver: Solver, program: LinearProgram): Solution | undefined {
  try {
    return solver(program);
  } catch {
    return undefined;
  }
}
