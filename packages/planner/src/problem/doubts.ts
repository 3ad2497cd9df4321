import { type Expression, expressionOf, InputError, isOrdering, partsOf, type Query } from "#hypergraph";
import { type Doubt, explained } from "#values";

const CALCULATIONS = new Set("+ - * / % abs round floor ceil year month day extract date_trunc sum avg".split(" "));

/** `mayBeText` says that the query would have an answer if the column were text. */
export const refusal = (doubt: Doubt, mayBeText: boolean) =>
  new InputError(`the answer depends on a column's type: ${explained(doubt, mayBeText)}`);

/** Throws if the value of an expression depends on how a doubtful input is read. */
export function refuseDoubtsIn<Input>(whole: Expression<Input>, doubtOf: (input: Input) => Doubt | undefined): void {
  for (const part of partsOf(whole)) {
    const operands: readonly Expression<Input>[] = "operands" in part ? part.operands : [];
    for (const operand of operands) {
      const doubt = operand.kind === "input" && doubtOf(operand.input);
      if (doubt && dependsOn(doubt, part, operands)) throw refusal(doubt, !needsValues(part, operands));
    }
  }
}

/** All that a query computes from its variables. To sort by a value is as much as to ask for the least. */
export function computedBy({ predicates = [], select }: Query): Expression[] {
  const sorted = (select?.orderBy ?? []).map(
    ({ expression }): Expression => ({ kind: "aggregate", name: "min", operands: [expression] }),
  );
  const columns = select?.columns.map(expressionOf) ?? [];
  return [...predicates, ...columns, ...(select?.groupBy ?? []), ...sorted, ...(select?.having ? [select.having] : [])];
}

function needsValues<Input>(use: Expression<Input>, operands: readonly Expression<Input>[]): boolean {
  if (use.kind !== "call" && use.kind !== "aggregate") return true;
  const isTyped = (side: Expression<Input>) =>
    side.kind === "constant" ? typeof side.value !== "string" : side.kind !== "input";
  return CALCULATIONS.has(use.name) || operands.some(isTyped);
}

function dependsOn<Input>(doubt: Doubt, use: Expression<Input>, operands: readonly Expression<Input>[]): boolean {
  if (use.kind === "cast") return doubt.changesJoins && !/char|text/.test(use.type);
  if (use.kind !== "call" && use.kind !== "aggregate") return false;
  if (use.name === "min" || use.name === "max") return doubt.changesOrder;
  if (["=", "!=", "in"].includes(use.name)) return doubt.changesJoins;
  if (!isOrdering(use.name)) return CALCULATIONS.has(use.name);
  return doubt.changesOrder || operands.some((side) => side.kind === "constant" && typeof side.value !== "string");
}
