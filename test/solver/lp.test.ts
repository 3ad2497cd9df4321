import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Deadline, finish } from "#hypergraph";
import { exactDual, exactPrimal } from "../../packages/solver/src/lp/exact.js";
import { loadHighsSolver } from "../../packages/solver/src/lp/highs-solver.js";
import { rowOf } from "../../packages/solver/src/lp/program.js";
import { Simplex } from "../../packages/solver/src/lp/simplex.js";
import { loadSmallSolver } from "../../packages/solver/src/lp/small-solver.js";
import { solve } from "../../packages/solver/src/lp/solve.js";
import { Tableau } from "../../packages/solver/src/lp/tableau.js";

const [small, highs] = [await loadSmallSolver(), await loadHighsSolver()];
const run = (work) => finish(work, new Deadline());
const near = (one, other) => assert.ok(Math.abs(one - other) < 1e-6, `${one} is not ${other}`);

/** Programs that maximise column 0, with many ties, as the searches' have. The first row keeps them finite. */
const programs = fc.integer({ min: 2, max: 12 }).chain((count) => {
  const row = fc.tuple(fc.array(fc.integer({ min: -3, max: 7 }), { minLength: count, maxLength: count }), fc.nat(9));
  return fc.array(row, { minLength: count, maxLength: 25 }).map((rows) => ({
    objective: Array.from({ length: count }, (_, column) => Number(column === 0)),
    rows: [rowOf([[0, 1]], 50), ...rows.map(([entries, bound]) => rowOf(entries.entries(), bound))],
  }));
});
const samples = fc.sample(fc.noBias(programs), { seed: 1, numRuns: 100 });

test("both libraries and the tableau agree, and their multipliers prove the value", async () => {
  for (const program of samples) {
    const tableau = new Tableau(50, program.objective.length);
    for (const row of program.rows.slice(1)) tableau.addRow(row);
    const solutions = [highs(program), small(program), await run(tableau.solve())];
    for (const { value, dual } of solutions) {
      const multipliers = dual();
      near(value, solutions[0].value);
      near(
        value,
        program.rows.reduce((sum, { bound }, row) => sum + bound * multipliers[row], 0),
      );
    }
  }
});

test("a table that gets half of its columns late has the same value", () => {
  for (const program of samples) {
    const { objective, rows } = program;
    const entry = (row, column) => rows[row].coefficients[rows[row].columns.indexOf(column)] ?? 0;
    const [table, late] = [new Simplex(50), Math.ceil(objective.length / 2)];
    for (let column = 1; column < late; column++) table.addColumn(column);
    for (let row = 1; row < rows.length; row++) table.addRow(row, rows[row].bound, (column) => entry(row, column));
    while (table.step(false) === "pivoted");
    for (let column = late; column < objective.length; column++) table.addColumn(column, (row) => entry(row, column));
    while (table.step(true) === "pivoted");
    const values = new Map();
    table.eachValue((column, value) => values.set(column, value));
    near(values.get(0) ?? 0, highs(program).value);
  }
});

test("floats become fractions whose primal and dual values are equal", () => {
  let large = 0;
  for (const program of samples) {
    const solution = highs(program);
    const [primal, dual] = [exactPrimal(program, solution.primal, 1), exactDual(program, solution.dual())];
    const bound = program.rows.reduce((sum, row, at) => sum + BigInt(row.bound * dual.numerators[at]), 0n);
    assert.is(BigInt(primal.numerators[0]) * BigInt(dual.denominator), bound * BigInt(primal.denominator));
    if (dual.denominator > 1000) large++;
  }
  assert.ok(large >= 5, `${large}`);
});

test("a solver that gives up, throws or lies is followed by the other", async () => {
  const program = { objective: [1, 1], rows: [rowOf([2, 1].entries(), 3), rowOf([1, 2].entries(), 3)] };
  const sourceOf = (solver) =>
    function* () {
      yield;
      return solver;
    };
  const valueBy = (...solvers) => run(solve(program, ({ value }) => value, solvers.map(sourceOf)));
  const broken = [
    () => undefined,
    () => assert.unreachable(),
    () => ({ value: 6, primal: [3, 3] }),
    () => ({ value: 6, primal: [1, 1] }),
  ];
  for (const solver of broken) near(await valueBy(solver, highs), 2);
  assert.is(await valueBy(...broken), undefined);
});

test.run();
