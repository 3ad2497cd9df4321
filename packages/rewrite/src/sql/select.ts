import { type Aggregate, call, type Expression, input, inputsOf, keyOfData, partsOf } from "#hypergraph";
import type { PlanBlock } from "../format/plan.js";
import type { Pushed, PushedFigure, Recipe } from "../shape/figures.js";
import { type Writing, writerOf } from "./from.js";
import { rowsOfBlock } from "./join.js";
import type { AnswerRows } from "./leaf.js";

const LONGEST_LINE = 100;

/** Adds a block's steps, and gives its own SELECT. `pushed` serves a plan that tallies. */
export function selectOfBlock(
  writing: Writing,
  block: PlanBlock,
  given: Pushed | undefined,
  aliases?: readonly string[],
): string[] {
  const { target, names } = writing;
  const { columns, groupBy, having, distinct, orderBy, limit, offset } = block.select;
  const pushed = block.terms.every(({ join }) => join.way === "tally") ? given : undefined;
  const rows = rowsOfBlock(writing, block, pushed?.figures ?? []);
  const writer = writerOf<string>(target, (part) => {
    if (part.kind === "input") return rows.from.column(part.input);
    if (part.kind !== "aggregate") return undefined;
    return aggregateOver(writing, rows, part, pushed?.recipes.get(keyOfData(part)), sqlOf);
  });
  const sqlOf = (expression: Expression): string => writer.write(expression).sql;
  if (columns.length === 0)
    return [`SELECT ${target.truth(true)} AS ${names.users(block.name)}`, ...rows.from.lines, "LIMIT 1"];

  // A number in GROUP BY or ORDER BY would be read as a position.
  const varies = (expression: Expression) =>
    inputsOf(expression).length > 0 || partsOf(expression).some(({ kind }) => kind === "aggregate");
  const keys = groupBy.filter(varies).map(sqlOf);
  const tests = [
    ...(keys.length === 0 && groupBy.length > 0 ? ["count(*) > 0"] : []),
    ...(having ? [writer.test(having)] : []),
  ];
  const order = orderBy.filter(({ expression }) => varies(expression));
  const outputs = columns.map(
    ({ name, expression }, at) => `${sqlOf(expression)} AS ${aliases?.[at] ?? names.users(name)}`,
  );
  const opening = `SELECT${distinct ? " DISTINCT" : ""}`;
  const clause = (word: string, parts: readonly string[], between = ", ") =>
    parts.length > 0 ? [`${word} ${parts.join(between)}`] : [];
  return [
    ...(outputs.join(", ").length < LONGEST_LINE
      ? clause(opening, outputs)
      : [opening, ...outputs.map((output, at) => `  ${output}${at < outputs.length - 1 ? "," : ""}`)]),
    ...rows.from.lines,
    ...clause("GROUP BY", keys),
    ...clause("HAVING", tests, " AND "),
    ...clause(
      "ORDER BY",
      order.map(({ expression, descending = false, nulls }) => target.sortKey(sqlOf(expression), descending, nulls)),
    ),
    ...[target.cut(limit && sqlOf(limit), offset && sqlOf(offset))].filter(Boolean),
  ];
}

function aggregateOver(
  { target }: Writing,
  { count, figures }: AnswerRows,
  { name, distinct, operands: [operand] }: Aggregate,
  recipe: Recipe | undefined,
  sqlOf: (expression: Expression) => string,
): string {
  if (!recipe || recipe.kind === "itself" || (recipe.kind === "weighted" && !count))
    return `${name}(${distinct ? "DISTINCT " : ""}${operand ? sqlOf(operand) : "*"})`;
  if (recipe.kind === "extreme") return `${name}(${figures?.get(recipe.figure)})`;

  const { wide } = target.types;
  const sumOf = (figure: PushedFigure) =>
    figure.factors.length > 0 ? `sum(${figures?.get(figure)})` : target.sum(count ?? "1", wide);
  const total = (sums: readonly string[]) => {
    const terms = sums.map((sum) => `coalesce(${sum}, 0)`);
    return terms.length > 1 ? `(${terms.join(" + ")})` : (terms[0] ?? "0");
  };
  let [sum, counted] = ["", ""];
  if (recipe.kind === "sums") {
    const value = recipe.value.map(sumOf);
    counted = total(recipe.defined.map(sumOf));
    sum = recipe.isProduct ? value.join() : `CASE WHEN ${counted} > 0 THEN ${total(value)} END`;
  } else {
    counted = total([
      target.sum(operand ? `CASE WHEN ${sqlOf(operand)} IS NOT NULL THEN ${count} END` : `${count}`, wide),
    ]);
    sum = `sum(${count} * ${operand && sqlOf(operand)})`;
  }
  if (name !== "avg") return name === "sum" ? sum : target.narrowed(counted);
  const written = writerOf<string>(target, (part) => (part.kind === "input" ? part.input : undefined));
  return written.write(call("mean", input(sum), input(target.narrowed(counted)))).sql;
}
