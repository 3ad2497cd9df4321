import {
  type Aggregate,
  call,
  constant,
  type Expression,
  inputsOf,
  isSubset,
  rewritten,
  type Select,
  setOf,
  type VertexSet,
} from "#hypergraph";
import type { Measure, Relation, Slot, Summary, Tally } from "../contract/store.js";
import type { Problem } from "../problem/problem.js";
import { expand, type Joined, joinOf, type Polynomial } from "./expansion.js";
import { summaryOf } from "./summary.js";

/**
 * Splits a grouped select list in two: the tally, which leaves compute inside the join, and the summary over their
 * groups. What cannot be pushed into the join makes its variables groups of the tally, and is left to the summary.
 */
export function pushDown(select: Select, problem: Problem<Relation>): { tally: Tally; summary: Summary } {
  const { atoms, types, numberOf, conditions, checks } = problem;
  const join = joinOf(
    atoms.map(({ relation }) => relation.variables),
    problem,
    conditions.length + checks.length > 0,
  );
  const builder = new TallyBuilder(join, setOf((select.groupBy ?? []).flatMap(inputsOf).map(numberOf)));
  const summary = summaryOf(select, problem, (expression) => builder.outside(expression));
  return { tally: { groups: builder.groups, measures: builder.measures, types }, summary };
}

type Formula = Expression<number>;

const over = (name: Aggregate["name"], operand: Expression<Slot>): Expression<Slot> => ({
  kind: "aggregate",
  name,
  operands: [operand],
});

class TallyBuilder {
  readonly measures: Measure[] = [];
  private readonly positions = new Map<string, number>();

  constructor(
    private readonly join: Joined,
    public groups: VertexSet,
  ) {}

  /** The expression over the tally's rows. */
  outside(expression: Formula): Expression<Slot> {
    return rewritten<Slot>(expression, (part) => {
      if (part.kind === "input") return this.kept(part as Formula);
      return part.kind === "aggregate" ? this.aggregate(part as Aggregate<number>) : undefined;
    });
  }

  private aggregate(aggregate: Aggregate<number>): Expression<Slot> {
    const {
      name,
      distinct,
      operands: [operand],
    } = aggregate;
    if (!operand) return call("coalesce", this.total([[]]), constant(0));
    if (name === "min" || name === "max") {
      const variables = setOf(inputsOf(operand));
      const isPushed = this.join.isLocal(operand) && !isSubset(variables, this.groups);
      return over(name, isPushed ? this.slotOf({ kind: name, factors: [operand] }) : this.kept(operand));
    }
    if (distinct) return this.kept(aggregate);
    const count = () => call("coalesce", this.countOf(operand), constant(0));
    if (name === "count") return count();
    const sum = call("case", call(">", count(), constant(0)), this.sumOf(operand), constant(null));
    return name === "sum" ? sum : call("mean", sum, count());
  }

  private countOf(operand: Formula): Expression<Slot> {
    const expansion = expand(operand, this.join);
    if (expansion) return this.total(expansion.defined);
    return over("sum", call("case", call("is null", this.kept(operand)), constant(0), this.answers()));
  }

  private sumOf(operand: Formula): Expression<Slot> {
    const expansion = expand(operand, this.join);
    return expansion ? this.total(expansion.value) : over("sum", call("*", this.kept(operand), this.answers()));
  }

  private total(polynomial: Polynomial): Expression<Slot> {
    const sums = polynomial.map((factors) => over("sum", this.slotOf({ kind: "sum", factors })));
    const [first = over("sum", call("*", constant(0), this.answers())), ...others] = sums;
    return others.reduce((sum, other) => call("+", sum, other), first);
  }

  private answers(): Expression<Slot> {
    return this.slotOf({ kind: "sum", factors: [] });
  }

  private kept(expression: Formula): Formula {
    this.groups |= setOf(inputsOf(expression));
    return expression;
  }

  private slotOf(measure: Measure): Expression<Slot> {
    const key = JSON.stringify(measure, (_, part: unknown) =>
      typeof part === "bigint" ? { bigint: String(part) } : part,
    );
    const position = this.positions.get(key) ?? this.measures.push(measure) - 1;
    this.positions.set(key, position);
    return { kind: "input", input: { measure: position } };
  }
}
