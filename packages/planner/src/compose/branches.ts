import {
  call,
  conjunctsOf,
  constant,
  type Expression,
  expressionOf,
  inputsOf,
  keyEqualityOf,
  type Query,
  withInputs,
} from "#hypergraph";
import { joinOf } from "../aggregate/expansion.js";
import type { Store } from "../contract/store.js";
import { MOST_BRANCHES } from "../plan/thresholds.js";
import { columnFactsOf, resolveBody } from "../problem/body.js";
import { isTotal } from "../problem/knowledge.js";
import { countedVariables, mindsRepeats } from "../problem/select-list.js";
import { inTwoStages, secondStage } from "./two-stages.js";
import { type Define, fitsViews, notesFor, variable } from "./view.js";

/**
 * An OR of equalities as a union of joins: one query for each way to meet it. With `disjoint`, an answer is in the first
 * of them alone. Undefined if the query has no such condition.
 */
export async function branchesOf(store: Store, query: Query, disjoint: boolean): Promise<Query[] | undefined> {
  const conditions = (query.predicates ?? []).flatMap(conjunctsOf);
  const joins = (way: Expression) => conjunctsOf(way).some((part) => keyEqualityOf(query, part));
  // An answer that only tests for a row could find one in each branch.
  const mayPart = (condition: Expression) =>
    !disjoint || inputsOf(condition).every((name) => countedVariables(query).includes(name));
  const choices = conditions
    .map((condition) => ({ condition, ways: disjunctsOf(query, condition) }))
    .filter(({ condition, ways }) => ways.length > 1 && ways.some(joins) && mayPart(condition));
  if (choices.length === 0 || choices.reduce((product, { ways }) => product * ways.length, 1) > MOST_BRANCHES)
    return undefined;

  const body = await resolveBody(store, query);
  if (!fitsViews(body)) return undefined;
  const join = joinOf(body, store.hasTotalArithmetic ?? false);
  const isLocal = (part: Expression) => join.isLocal(withInputs(part, body.variables.numberOf));
  // A branch tests its other conditions on rows that an earlier branch would have settled.
  const isSafe = (part: Expression) =>
    keyEqualityOf(query, part) || isTotal(withInputs(part, body.variables.numberOf), join);
  const chosen = choices.find(({ ways }) => ways.every((way) => conjunctsOf(way).every(joins(way) ? isSafe : isLocal)));
  const { facts, types, variables } = body;
  return chosen?.ways.map((way, at) => {
    const [comparisons, predicates] = [
      [...query.comparisons],
      [...conditions.filter((other) => other !== chosen.condition), ...conjunctsOf(way)],
    ];
    for (const earlier of disjoint ? chosen.ways.slice(0, at) : []) {
      // A comparison of two variables can be counted around, and a test cannot.
      const pair =
        earlier.kind === "call" && earlier.name === "="
          ? earlier.operands.flatMap((side) => (side.kind === "input" ? side.input : []))
          : [];
      const [one, other] = pair
        .map(variables.numberOf)
        .map(
          (number) =>
            facts[number]?.isNeverNull &&
            types[number] &&
            `${types[number]} ${columnFactsOf(body, number)[0]?.comparesAs}`,
        );
      const [left, right] = pair.map(variable);
      if (left && right && one && one === other) comparisons.push({ left, operator: "!=", right });
      else predicates.push(call("=", call("case", earlier, constant(1), constant(0)), constant(0)));
    }
    return { ...query, comparisons, predicates };
  });
}

function disjunctsOf(query: Query, condition: Expression): Expression[] {
  if (condition.kind !== "call" || keyEqualityOf(query, condition)) return [condition];
  const [first, ...list] = condition.operands;
  if (condition.name === "in" && first) return list.map((item) => call("=", first, item));
  return condition.name === "or" ? condition.operands.flatMap((part) => disjunctsOf(query, part)) : [condition];
}

/** A query over the union of its branches. Undefined if it has none. */
export async function overBranches(store: Store, query: Query, define: Define): Promise<Query | undefined> {
  const { select } = query;
  const branches = query.predicates?.length
    ? await branchesOf(store, query, select !== undefined && mindsRepeats(select))
    : undefined;
  if (!branches) return undefined;
  const stages = inTwoStages(query);
  const notes = notesFor(stages.part.columns.map(expressionOf), await resolveBody(store, query));
  const parts = branches.map((branch) => ({ ...branch, select: stages.part }));
  return secondStage(query, await define({ stem: "union", parts, notes }), stages);
}
