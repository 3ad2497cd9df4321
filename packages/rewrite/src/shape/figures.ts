// Which aggregates go into the bags. A factor is computed on rows that may join nothing, so only one that cannot fail does.
import type { TargetEngine } from "#dialects";
import { type Aggregate, type Expression, inputsOf, keyOfData, MIRRORED, partsOf, withInputs } from "#hypergraph";
import { expand, type Formula, type Joined, kindOfNumbers, type Polynomial } from "#planner";
import type { PlanSelect } from "../format/plan.js";
import { isOpen } from "./constants.js";
import { computedIn } from "./select.js";

/** A column that the bags pass up: for each of their tuples, the sum of some factors' product, or one factor's extreme. */
export interface PushedFigure {
  readonly kind: "sum" | "min" | "max";
  readonly factors: readonly Expression[];
}

/** How an aggregate is made from the root's rows. Its lists are figures to add up. */
export type Recipe =
  /** The rows hold its variables, and their counts do not matter to it. */
  | { readonly kind: "itself" }
  /** The rows hold its variables, and each stands for as many answers as its count says. */
  | { readonly kind: "weighted" }
  | { readonly kind: "extreme"; readonly figure: PushedFigure }
  /** Unless `value` is a single product, it says 0 where the sum is null. `defined` counts the operands that are not null. */
  | {
      readonly kind: "sums";
      readonly value: readonly PushedFigure[];
      readonly isProduct: boolean;
      readonly defined: readonly PushedFigure[];
    };

/** What one pass up the bags must deliver. */
export interface Pushed {
  /** The variables that reach the root. */
  readonly carried: readonly string[];
  readonly figures: readonly PushedFigure[];
  /** By `keyOfData` of each aggregate. */
  readonly recipes: ReadonlyMap<string, Recipe>;
}

/** The join as an expansion sees it, with its variables both ways. */
export interface NumberedJoin extends Joined {
  readonly names: readonly string[];
}

const TRUTHS = [...Object.keys(MIRRORED), "and", "or", "not", "is null", "in", "like"];

/** Undefined if some sum cannot be multiplied by a count, or would then be divided otherwise than the query asks. */
export function pushed(
  select: PlanSelect,
  join: NumberedJoin,
  { minds, mayBeDivided }: Pick<TargetEngine, "minds"> & { readonly mayBeDivided: boolean },
): Pushed | undefined {
  const parts = computedIn(select).flatMap(partsOf);
  const aggregates = parts.filter((part) => part.kind === "aggregate");
  const numbered = (expression: Expression) => withInputs(expression, (name) => join.names.indexOf(name));
  const isAmount = (operand: Expression) =>
    operand.kind === "input"
      ? (join.types[join.names.indexOf(operand.input)] ?? "number") === "number"
      : operand.kind !== "call" || !TRUTHS.includes(operand.name);
  const summed = aggregates.flatMap(({ name, operands, distinct }) =>
    /sum|avg/.test(name) && !distinct ? operands : [],
  );
  const divided = mayBeDivided ? parts : parts.filter(isQuotient).flatMap(partsOf);
  const isMinded = minds === "divided sums" ? divided.some(isSum) : minds && summed.flatMap(partsOf).some(isQuotient);
  if (isMinded || !summed.every(isAmount)) return undefined;

  const figures = new Map<string, PushedFigure>();
  const figureOf = (kind: PushedFigure["kind"], factors: readonly Formula[]): PushedFigure => {
    const figure = { kind, factors: factors.map((factor) => withInputs(factor, (at) => join.names[at] ?? "")) };
    if (!figures.has(keyOfData(figure))) figures.set(keyOfData(figure), figure);
    return figures.get(keyOfData(figure)) ?? figure;
  };
  const sums = (polynomial: Polynomial) => polynomial.map((factors) => figureOf("sum", factors));
  const grouped = select.groupBy.flatMap(inputsOf);
  const recipeOf = ({ name, distinct, operands: [given] }: Aggregate): Recipe => {
    const isExtreme = name === "min" || name === "max";
    const kept = { kind: isExtreme || distinct ? "itself" : "weighted" } as const;
    if (!given || isOpen(given) || inputsOf(given).every((variable) => grouped.includes(variable))) return kept;
    const operand = numbered(given);
    if (isExtreme) return join.isLocal(operand) ? { kind: "extreme", figure: figureOf(name, [operand]) } : kept;
    const expansion = distinct ? undefined : expand(operand, join);
    if (!expansion) return kept;
    const product = factorsOf(operand, join);
    return {
      kind: "sums",
      value: name === "count" ? [] : sums(product ? [product] : expansion.value),
      isProduct: product !== undefined,
      defined: name === "sum" && product ? [] : sums(expansion.defined),
    };
  };
  const recipes = new Map(aggregates.map((aggregate) => [keyOfData(aggregate), recipeOf(aggregate)]));
  const isKept = (aggregate: Aggregate) => /itself|weighted/.test(recipes.get(keyOfData(aggregate))?.kind ?? "");
  return {
    carried: [...new Set([...grouped, ...aggregates.filter(isKept).flatMap(inputsOf)])],
    figures: [...figures.values()].filter(({ factors }) => factors.length > 0),
    recipes,
  };
}

/** A product is null just where a factor is, so its sums need no count beside them. */
function factorsOf(formula: Formula, join: Joined): Formula[] | undefined {
  if (join.isLocal(formula)) return [formula];
  if (formula.kind !== "call" || formula.name !== "*" || !kindOfNumbers(formula, join)) return undefined;
  const sides = formula.operands.map((operand) => factorsOf(operand, join));
  return sides.every((side) => side !== undefined) ? sides.flat() : undefined;
}

const isQuotient = (part: Expression) => part.kind === "call" && part.name === "/";

const isSum = (part: Expression) => part.kind === "aggregate" && part.name === "sum" && !part.distinct;
