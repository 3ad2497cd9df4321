import type { Node, SubLink } from "@pgsql/types";
import type { Operator, Place } from "#hypergraph";
import { allOf, selectOf } from "../syntax/tree.js";
import type { ResolveContext } from "./context.js";
import { flatten } from "./flatten.js";
import { comparisonOf, OPPOSITE, symbolOf } from "./operators.js";
import type { ColumnFormula, FromWhere } from "./selection.js";

/** EXISTS, IN, ANY or ALL: whether some row of a join passes some comparisons. With `isAll`, whether none does. */
export interface Quantifier {
  readonly inner: FromWhere;
  readonly operator: Operator;
  /** EXISTS has none. */
  readonly pairs: readonly (readonly [outer: ColumnFormula, inner: ColumnFormula])[];
  readonly isAll: boolean;
  readonly place: Place;
}

/** What stands before IN, ANY or ALL. */
export const testedBy = ({ testexpr }: SubLink): Node[] =>
  testexpr ? (allOf("RowExpr", [testexpr])[0]?.args ?? [testexpr]) : [];

/** Undefined for any other subquery. */
export function readQuantifier(
  link: SubLink,
  context: ResolveContext,
  readSides: () => readonly ColumnFormula[],
): Quantifier | undefined {
  const { subLinkType, subselect, operName } = link;
  const [isExists, isAll] = [subLinkType === "EXISTS_SUBLINK", subLinkType === "ALL_SUBLINK"];
  const written = comparisonOf(operName ? symbolOf(operName) : "=");
  if (!written || !(isExists || isAll || subLinkType === "ANY_SUBLINK")) return undefined;
  // `x < ALL (…)` is `NOT x >= ANY (…)`, with nulls too.
  const operator = isAll ? OPPOSITE[written] : written;
  if (testedBy(link).length > 1 && operator !== "=") return undefined;

  const sides = readSides();
  const { body, outputs } = flatten(selectOf(subselect) ?? {}, "subquery", context, isExists ? "existence" : "values");
  if (!isExists && outputs.length !== sides.length)
    context.syntax.fail(`this compares ${sides.length} with a subquery of ${outputs.length} columns`, link);
  const pairs = sides.map((side, at) => [side, outputs[at]?.formula ?? side] as const);
  return { inner: body, operator, pairs, isAll, place: context.syntax.place(link) };
}
