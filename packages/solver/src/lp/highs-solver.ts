import type { Highs, ModelData } from "highs";
import type { LinearProgram, Solver } from "./program.js";

let wasmAddress: string | undefined;

/** Says where `highs.wasm` is served. A browser needs this before the first large program; Node does not. */
export function locateHighs(address: string): void {
  wasmAddress = address;
}

export async function loadHighs(): Promise<Highs> {
  const { default: load } = await import("highs");
  const address = wasmAddress;
  return (load as unknown as (options: object) => Promise<Highs>)(address ? { locateFile: () => address } : {});
}

/** A solve cannot be interrupted, so one that takes longer than this counts as failed. */
const MOST_SECONDS = 20;

/** HiGHS, in WebAssembly. It takes a while to load, and suits large sparse programs. */
export async function loadHighsSolver(): Promise<Solver> {
  const highs = await loadHighs();
  return (program) =>
    highs.withModel(highsModel(highs, program), (model) => {
      model.options.set({ output_flag: false, time_limit: MOST_SECONDS });
      model.run();
      if (model.getModelStatus() !== highs.constants.modelStatus.optimal) return undefined;
      const { colValue, rowDual } = model.getSolution();
      return { value: model.getObjectiveValue(), primal: colValue, dual: () => rowDual.map(Math.abs) };
    });
}

function highsModel(highs: Highs, { objective, rows }: LinearProgram): ModelData {
  const shape = { numCols: objective.length, numRows: rows.length };
  const starts = [0];
  for (const { columns } of rows) starts.push(starts.at(-1)! + columns.length);
  const [indices, values] = [rows.flatMap((row) => row.columns), rows.flatMap((row) => row.coefficients)];
  return {
    ...shape,
    sense: highs.constants.objectiveSense.maximize,
    colCost: objective,
    colLower: objective.map(() => 0),
    colUpper: objective.map(() => highs.infinity),
    rowLower: rows.map(() => -highs.infinity),
    rowUpper: rows.map(({ bound }) => bound),
    matrix: { ...shape, format: "csr", starts, indices, values },
  };
}
