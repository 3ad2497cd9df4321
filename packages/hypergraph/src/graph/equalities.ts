import { InputError } from "../base/errors.js";
import { rewritten } from "../query/expression.js";
import { type DegreeConstraint, type Operand, type Query, variablesIn, variablesOf } from "../query/query.js";
import { withKeysAsVariables } from "./computed-keys.js";

/** The variables of a query, where those that are compared as equal are one. */
export interface NumberedVariables {
  /** In order of first use. Each goes by its first name in the head, or else in the body. */
  readonly vertices: string[];
  /** The position of a variable in `vertices`, by any of its names. */
  numberOf(name: string): number;
}

export function numberVariables(query: Query): NumberedVariables {
  const names = variablesOf(query);
  const classes = new Map(names.map((name) => [name, [name]]));
  for (const { left, operator, right } of query.comparisons) {
    const [one, other] = variablesIn([left, right]).map((name) => classes.get(name));
    if (operator !== "=" || !one || !other || one === other) continue;
    one.push(...other);
    for (const name of other) classes.set(name, one);
  }
  const numbers = new Map<string, number>();
  const vertices: string[] = [];
  for (const name of names.filter((each) => each === earliest(classes.get(each) ?? [], names))) {
    const equals = classes.get(name) ?? [];
    for (const each of equals) numbers.set(each, vertices.length);
    vertices.push(earliest(equals, query.head) ?? name);
  }
  const numberOf = (name: string) => {
    const number = numbers.get(name);
    if (number === undefined) throw new InputError(`the variable ${name} is in no atom of the body`);
    return number;
  };
  return { vertices, numberOf };
}

function earliest(equals: readonly string[], order: readonly string[]): string | undefined {
  return equals.length === 1 ? equals[0] : order.find((name) => equals.includes(name));
}

/**
 * The query with its equalities put in place: `b = c` becomes one shared variable, and `x = 5` the constant. It has the
 * same shape and statistics, but is not for running: it drops the select list, and its head may be shorter.
 */
export function withoutEqualities(written: Query): Query {
  const query = withKeysAsVariables(written);
  if (query.comparisons.every(({ operator }) => operator !== "=")) return query;
  const { vertices, numberOf } = numberVariables(query);
  const operands = vertices.map((name): Operand => ({ kind: "variable", name }));
  for (const { left, operator, right } of query.comparisons) {
    if (operator !== "=") continue;
    if (left.kind === "variable" && right.kind === "constant") operands[numberOf(left.name)] = right;
    if (left.kind === "constant" && right.kind === "variable") operands[numberOf(right.name)] = left;
  }
  const byName = new Map(variablesOf(query).map((name) => [name, operands[numberOf(name)]]));
  const operandOf = (name: string): Operand => byName.get(name) ?? { kind: "variable", name };
  const put = (side: Operand) => (side.kind === "variable" ? operandOf(side.name) : side);
  const renamed = (names: readonly string[]) => variablesIn(names.map(operandOf));
  const conditional = <Each extends DegreeConstraint>(each: Each): Each => ({
    ...each,
    given: renamed(each.given),
    variables: renamed(each.variables),
  });
  return {
    ...query,
    select: undefined,
    head: renamed(query.head),
    heads: query.heads?.map(({ name, variables }) => ({ name, variables: renamed(variables) })),
    atoms: query.atoms.map((atom) => ({
      ...atom,
      terms: atom.terms.map((term) => (term.kind === "unnamed" ? term : put(term))),
    })),
    comparisons: query.comparisons
      .map((comparison) => ({ ...comparison, left: put(comparison.left), right: put(comparison.right) }))
      .filter(({ left, operator, right }) => operator !== "=" || left !== right),
    predicates: query.predicates?.map((predicate) =>
      rewritten(predicate, (part) => {
        const operand = part.kind === "input" ? operandOf(part.input) : undefined;
        return operand?.kind === "variable" ? { kind: "input", input: operand.name } : operand;
      }),
    ),
    negations: query.negations?.map(({ query: inner }) => ({ query: { ...inner, head: renamed(inner.head) } })),
    degrees: query.degrees.map(conditional),
    norms: query.norms?.map(conditional),
    moments: query.moments?.map((moment) => ({ ...moment, left: renamed(moment.left), right: renamed(moment.right) })),
  };
}
