import {
  type Aggregate,
  type Expression,
  expressionOf,
  inputsOf,
  partsOf,
  type Query,
  type Select,
  variablesIn,
} from "#hypergraph";

/** All that a select list computes, with its GROUP BY, HAVING and ORDER BY. */
export function expressionsOf({ columns, groupBy = [], having, orderBy = [] }: Select): Expression[] {
  return [
    ...columns.map(expressionOf),
    ...groupBy,
    ...(having ? [having] : []),
    ...orderBy.map(({ expression }) => expression),
  ];
}

export function aggregatesOf(select: Select): Aggregate[] {
  return expressionsOf(select)
    .flatMap(partsOf)
    .filter((part) => part.kind === "aggregate");
}

export function variablesRead(select: Select): string[] {
  return [...new Set(expressionsOf(select).flatMap(inputsOf))];
}

export function isGrouped(select: Select): boolean {
  return Boolean(select.groupBy?.length || select.having) || aggregatesOf(select).length > 0;
}

/** Whether an answer that is met twice changes the result, as it does for a sum and not for a maximum. */
export function mindsRepeats(select: Select): boolean {
  if (!isGrouped(select)) return !select.distinct;
  return aggregatesOf(select).some(({ name, distinct }) => !distinct && name !== "min" && name !== "max");
}

/** Whether each repeated row of a table gives its own answer, as in SQL without DISTINCT. */
export function keepsDuplicates({ select }: Query): boolean {
  return select !== undefined && !select.overAssignments && mindsRepeats(select);
}

/** The variables over whose values counts and sums range. */
export function countedVariables({ atoms, select }: Query): string[] {
  const ofRows = variablesIn(atoms.flatMap(({ terms, exists }) => (exists ? [] : terms)));
  return [...new Set([...ofRows, ...(select?.counted ?? [])])];
}

/** Whether it asks for the number of answers, and nothing else. */
export function isBareCount({ columns, groupBy, having, offset }: Select): boolean {
  const [first, second] = columns.map(expressionOf);
  return (
    first?.kind === "aggregate" && first.operands.length === 0 && !second && !groupBy?.length && !having && !offset
  );
}

/** The variable of whose values an expression gives one. */
export function copiedVariable(expression: Expression): string | undefined {
  const picksOne = expression.kind === "aggregate" && (expression.name === "min" || expression.name === "max");
  const source = picksOne ? expression.operands[0] : expression;
  return source?.kind === "input" ? source.input : undefined;
}
