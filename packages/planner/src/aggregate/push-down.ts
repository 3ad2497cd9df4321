import {
  type Aggregate,
  call,
  constant,
  type Expression,
  InputError,
  inputsOf,
  isSubset,
  keyOfData,
  rewritten,
  type Select,
  setOf,
  type VertexSet,
} from "#hypergraph";
import { compile } from "#values";
import type { Measure, Slot, Summary, Tally, VariableTypes } from "../contract/store.js";
import type { Body } from "../problem/body.js";
import { type Formula, kindOfNumbers } from "../problem/knowledge.js";
import { addendsOf, expand, type Joined, type Polynomial } from "./expansion.js";
import { summaryOf } from "./summary.js";

/**
 * Splits a grouped select list in two: the tally, which leaves compute inside the join, and the summary over their
 * groups. What cannot be pushed into the join makes its variables groups of the tally, and is left to the summary.
 * Without `join`, the summary is over the answers themselves.
 */
export function pushDown(select: Select, body: Body, join: Joined | undefined): { tally?: Tally; summary: Summary } {
  const groups = setOf((select.groupBy ?? []).flatMap(inputsOf).map(body.variables.numberOf));
  const builder = new TallyBuilder(join, body.types, groups);
  const summary = summaryOf(select, body, (expression) => builder.outside(expression));
  return {
    tally: join && { groups: builder.groups, measures: builder.measures, types: body.types, summary },
    summary,
  };
}

const over = (name: Aggregate["name"], operand: Expression<Slot>): Expression<Slot> => ({
  kind: "aggregate",
  name,
  operands: [operand],
});

/** Intervals are added up as seconds. */
function givesInterval(formula: Formula, types: VariableTypes): boolean {
  if (!inputsOf(formula).some((variable) => types[variable] === "timestamp" || types[variable] === "interval"))
    return false;
  try {
    return compile(formula, (variable) => ({ type: types[variable], read: () => null })).type === "interval";
  } catch (error) {
    // A database may know more of these types than we do.
    if (error instanceof InputError) return false;
    throw error;
  }
}

class TallyBuilder {
  readonly measures: Measure[] = [];
  private readonly hasKeys: boolean;
  private readonly positions = new Map<string, number>();

  constructor(
    private readonly join: Joined | undefined,
    private readonly types: VariableTypes,
    public groups: VertexSet,
  ) {
    this.hasKeys = groups !== 0n;
  }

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
    if (!operand) return call("coalesce", over("sum", this.answers()), constant(0));
    if (name === "min" || name === "max") {
      const factors =
        this.join && !isSubset(setOf(inputsOf(operand)), this.groups) ? addendsOf(operand, this.join) : undefined;
      // Floats would be added in another order.
      const isPushed = factors && this.join && (factors.length === 1 || kindOfNumbers(operand, this.join) === "exact");
      return over(name, isPushed ? this.slotOf({ kind: name, factors }) : this.kept(operand));
    }
    if (name !== "count" && givesInterval(operand, this.types))
      return call("seconds", this.aggregate({ ...aggregate, operands: [call("extract", constant("epoch"), operand)] }));
    if (distinct) return this.kept(aggregate);
    const count = () => call("coalesce", this.countOf(operand), constant(0));
    if (name === "count") return count();
    // Every key's group has an answer, so only a value that may be null needs a count.
    const { value = [], defined } = (this.join && expand(operand, this.join)) ?? {};
    const isDefined = value.length > 0 && defined?.length === 1 && defined[0]?.length === 0 && this.hasKeys;
    const sum = isDefined
      ? this.sumOf(operand)
      : call("case", call(">", count(), constant(0)), this.sumOf(operand), constant(null));
    return name === "sum" ? sum : call("mean", sum, count());
  }

  private countOf(operand: Formula): Expression<Slot> {
    const expansion = this.join && expand(operand, this.join);
    if (expansion) return this.total(expansion.defined);
    return over(
      "sum",
      call("*", call("case", call("is null", this.kept(operand)), constant(0), constant(1)), this.answers()),
    );
  }

  private sumOf(operand: Formula): Expression<Slot> {
    const expansion = this.join && expand(operand, this.join);
    return expansion ? this.total(expansion.value) : over("sum", call("*", this.kept(operand), this.answers()));
  }

  private total(polynomial: Polynomial): Expression<Slot> {
    const sums = polynomial.map((factors) => over("sum", this.slotOf({ kind: "sum", factors })));
    const [first = over("sum", call("*", constant(0), this.answers())), ...others] = sums;
    return others.reduce((sum, other) => call("+", sum, other), first);
  }

  private answers(): Expression<Slot> {
    return this.join ? this.slotOf({ kind: "sum", factors: [] }) : constant(1);
  }

  private kept(expression: Formula): Formula {
    this.groups |= setOf(inputsOf(expression));
    return expression;
  }

  private slotOf(measure: Measure): Expression<Slot> {
    const key = keyOfData(measure);
    const position = this.positions.get(key) ?? this.measures.push(measure) - 1;
    this.positions.set(key, position);
    return { kind: "input", input: { measure: position } };
  }
}
