import {
  Deadline,
  expressionOf,
  formatExpression,
  InputError,
  inputsOf,
  LimitError,
  partsOf,
  type Query,
  type Select,
} from "#hypergraph";
import type { Match } from "../contract/engine.js";
import type { Store } from "../contract/store.js";
import { resolveBody } from "../problem/body.js";
import { variablesOfBody } from "../problem/numbering.js";
import { isGrouped, mindsRepeats } from "../problem/select-list.js";
import { PatternCatalog } from "./catalog.js";
import { Description } from "./describe.js";
import { comparisonOf, type Distinctions, distinctionsOf } from "./distinctions.js";
import { withEdgeEnds } from "./edge-ends.js";
import { type Pair, Pairs, pairsAmong } from "./pairs.js";
import { Symmetries } from "./symmetries.js";

export const MOST_PATTERN_VARIABLES = 128;

/** The query with the `!=` and `<` that a match stands for. docs/patterns.md says what each match means. */
export async function withMatch(
  store: Pick<Store, "shapeOf">,
  given: Query,
  match: Match = "any",
  deadline = new Deadline(),
): Promise<Query> {
  if (match === "any") return given;
  if (given.derived?.length)
    throw new InputError(`the match ${match} is for one join, and this query is several; write its != and < out`);
  await resolveBody(store, given, variablesOfBody(given));
  const catalog = await PatternCatalog.of(store, given);
  const query = withEdgeEnds(given, catalog);
  const parts = distinctionsOf(query, catalog, true);
  const { counted, names } = parts;
  // `parts` reads each `<=` as `<`, which it is only once its `!=` has been added.
  const { apart } = distinctionsOf(query, catalog);
  if (counted.length > MOST_PATTERN_VARIABLES) {
    throw new LimitError(
      "size",
      `the query has ${counted.length} variables, and the match ${match} allows at most ${MOST_PATTERN_VARIABLES}`,
    );
  }
  const orbits = match === "copies" ? await new Copies(parts, catalog, deadline).orbits() : [];
  const less = Pairs.closureOf(orbits.flatMap(([least = 0, ...others]) => others.map((other): Pair => [least, other])));
  const isImplied = ([first, second]: Pair) =>
    apart.has(first, second) || less.has(first, second) || less.has(second, first);
  const added = [
    ...less.list.map((pair) => comparisonOf(names, pair, "<")),
    ...pairsAmong(counted).flatMap((pair) => (isImplied(pair) ? [] : comparisonOf(names, pair, "!="))),
  ];
  return { ...query, comparisons: [...query.comparisons, ...added] };
}

/** Chooses one answer of each set that symmetries swap: the one in which the first of each orbit is its least. */
class Copies {
  private readonly description: Description;

  constructor(
    private readonly parts: Distinctions,
    catalog: PatternCatalog,
    private readonly deadline: Deadline,
  ) {
    this.description = new Description(catalog, parts.rest);
  }

  orbits(): Promise<number[][]> {
    const { select, head } = this.parts.rest;
    if (!select) return this.ofShown(head, false);
    if (isGrouped(select)) return this.ofGroups(select);
    return this.ofShown(select.columns.map(expressionOf).flatMap(inputsOf), mindsRepeats(select));
  }

  private symmetries(): Symmetries {
    return new Symmetries(this.description.structure.with(this.parts.less.asFacts("less")));
  }

  /** With `repeats`, the variables that are not shown still make rows. */
  private async ofShown(shownNames: readonly string[], repeats: boolean): Promise<number[][]> {
    const { counted, names } = this.parts;
    const shown = [...new Set(shownNames.map(this.description.numberOf))];
    const base = [...shown, ...counted.filter((variable) => repeats && !shown.includes(variable))];
    const symmetries = this.symmetries();
    const orbits = await symmetries.chain(base, this.deadline);
    for (const variable of shown.length < counted.length ? shown : []) {
      const hidden = symmetries.orbit(variable).find((other) => !shown.includes(other));
      await this.deadline.pause();
      if (hidden === undefined) continue;
      throw new InputError(
        `the match copies has no clear meaning here: a symmetry takes ${names[variable]}, which the answers show, ` +
          `to ${names[hidden]}, which they leave out; show both, count the copies by group, or use the match injective`,
      );
    }
    return orbits;
  }

  /** Symmetries keep each group. An aggregate must not depend on which answer stands for its copy. */
  private async ofGroups({ columns, groupBy = [], having, orderBy = [] }: Select): Promise<number[][]> {
    const { description, deadline } = this;
    for (const expression of groupBy) description.keep(expression);
    const orbits = await this.symmetries().chain(this.parts.counted, deadline);
    const computed = [
      ...columns.map(expressionOf),
      ...(having ? [having] : []),
      ...orderBy.map((key) => key.expression),
    ];
    for (const part of computed.flatMap(partsOf)) {
      if (part.kind !== "aggregate" || !part.operands[0]) continue;
      description.keep(part.operands[0]);
      const kept = await this.symmetries().chain(this.parts.counted, deadline);
      if (kept.every((orbit, at) => orbit.length === orbits[at]?.length)) continue;
      throw new InputError(
        `the match copies has no clear meaning here: ${formatExpression(part)} depends on which of its symmetric ` +
          "answers stands for a copy; group by that variable, or use the match injective",
      );
    }
    return orbits;
  }
}
