import { entryAt, type PlanBlock, type PlanJoin, type PlanNode } from "../format/plan.js";
import type { PushedFigure } from "../shape/figures.js";
import { heavyKeysOf, type SplitSide } from "./atoms.js";
import { From, fieldOfSql, type Passed, readableStep, type Writing } from "./from.js";
import { type AnswerRows, LeafWriter } from "./leaf.js";
import { stemOf } from "./names.js";
import type { Lines } from "./steps.js";

/** The answers of a block's join, or of the sum that stands for it. */
export function rowsOfBlock(
  writing: Writing,
  { terms, divisor }: PlanBlock,
  figures: readonly PushedFigure[],
): AnswerRows {
  const [first] = terms;
  if (first && terms.length === 1 && first.coefficient === divisor) return rowsOfJoin(writing, first.join, figures);

  const { target, steps } = writing;
  const { wide } = target.types;
  const variables = first?.join.outputs ?? [];
  const grouped = (from: From) =>
    variables.length > 0 ? [`GROUP BY ${variables.map((each) => from.column(each)).join(", ")}`] : [];
  const parts = terms.map(({ coefficient, join }) => {
    const { from, count = one(writing) } = rowsOfJoin(writing, join, []);
    return [...from.select({ variables, count: `${coefficient} * ${target.sum(count, wide)}` }), ...grouped(from)];
  });
  const comment = [
    "The answers whose variables differ are all answers, less those in which some are equal.",
    "Each term counts one way of being equal, times the number that Möbius inversion gives it.",
  ];
  const passed = { variables, count: "" };
  const sum = new From(writing, [
    readableStep(writing, steps.add("signed_counts", unionOf(parts), { comment }), passed),
  ]);
  const total = `sum(${sum.items[0]?.count})`;
  const lines = [
    ...sum.select({ variables, count: target.quotient(total, String(divisor)) }),
    ...grouped(sum),
    `HAVING ${total} > 0`,
  ];
  const symmetries = divisor > 1 ? [`Each copy was counted once for each of its ${divisor} symmetries.`] : [];
  return rowsOfStep(writing, steps.add("match_counts", lines, { isGrouped: true, comment: symmetries }), passed);
}

function rowsOfJoin(writing: Writing, join: PlanJoin, figures: readonly PushedFigure[]): AnswerRows {
  const { steps } = writing;
  const excluded = join.negations.map(({ join: negated }) => {
    const { from, variables } = rowsOfJoin(writing, negated, []);
    return steps.add(`excluded_by_${stemOf(negated.atoms[0]?.table ?? "")}`, from.select({ variables }));
  });
  const visit = (
    node: PlanNode,
    sides: readonly SplitSide[],
  ): (AnswerRows & { readonly sides: readonly SplitSide[] })[] => {
    if (node.kind === "leaf")
      return [{ ...new LeafWriter(writing, { join, leaf: node, figures, excluded, sides }).rows(), sides }];
    const heavyKeys = heavyKeysOf(writing, node, entryAt(join.atoms, node.atom), sides);
    return (["light", "heavy"] as const).flatMap((name) =>
      visit(node[name], [...sides, { name, key: node.key, heavyKeys }]),
    );
  };
  const leaves = visit(join.tree, []);
  const first = entryAt(leaves, 0);
  if (leaves.length === 1) return first;

  const count = join.way === "tally" && join.repeats ? one(writing) : undefined;
  const parts = leaves.map((leaf) => [
    `-- ${leaf.sides.map(({ name, key }) => `${name} ${key.map(stemOf).join(" and ")}`).join(", ")}`,
    ...leaf.from.select({ variables: first.variables, count: leaf.count ?? count, figures: leaf.figures }),
  ]);
  const step = steps.add("all_leaves", unionOf(parts), { comment: ["Each answer is on just one side of each split."] });
  return rowsOfStep(writing, step, { ...first, count });
}

function rowsOfStep(writing: Writing, step: string, passed: Passed): AnswerRows {
  const from = new From(writing, [readableStep(writing, step, passed)]);
  const { count, figures } = entryAt(from.items, 0);
  return { from, variables: passed.variables, count, figures };
}

const one = ({ target }: Writing) => target.cast({ ...fieldOfSql("1"), nullable: false }, target.types.wide);

export const unionOf = (parts: readonly Lines[]): Lines =>
  parts.flatMap((lines, at) => (at > 0 ? ["UNION ALL", ...lines] : lines));
