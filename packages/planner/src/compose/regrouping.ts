import { type Aggregate, type Expression, expressionOf, input, keyOfData, rewritten, type Select } from "#hypergraph";
import { columnsFor } from "./view.js";

/** Takes a grouped select list apart: into columns that earlier blocks compute, and a select list over those. */
export class Regrouping {
  readonly keys: Expression[] = [];
  readonly aggregates: Aggregate[] = [];
  private readonly names = new Map<string, string>();

  constructor(private readonly select: Select) {}

  /** The variable that holds a key or an aggregate. */
  nameOf(computed: Expression): string {
    const name = this.names.get(keyOfData(computed)) ?? `column${this.names.size}`;
    this.names.set(keyOfData(computed), name);
    return name;
  }

  key(expression: Expression): Expression {
    if (!this.names.has(keyOfData(expression))) this.keys.push(expression);
    return input(this.nameOf(expression));
  }

  column(aggregate: Aggregate): Expression {
    if (!this.names.has(keyOfData(aggregate))) this.aggregates.push(aggregate);
    return input(this.nameOf(aggregate));
  }

  /** The select list over those columns, with what `merged` gives in place of each aggregate. */
  selectOver(merged: (aggregate: Aggregate) => Expression): Select {
    const { columns, having, orderBy, distinct, offset, limit } = this.select;
    const keys = (this.select.groupBy ?? []).map(keyOfData);
    const groupBy = this.select.groupBy?.map((key) => this.key(key));
    const outside = (expression: Expression) =>
      rewritten(expression, (part) => {
        if (part.kind !== "constant" && keys.includes(keyOfData(part))) return this.key(part);
        // A variable that is no key has one value in each group, or the query leaves open which.
        if (part.kind === "input") return merged({ kind: "aggregate", name: "min", operands: [part] });
        return part.kind === "aggregate" ? merged(part) : undefined;
      });
    return {
      columns: columns.map((column) => ({
        kind: "expression",
        name: column.name,
        expression: outside(expressionOf(column)),
      })),
      having: having && outside(having),
      orderBy: orderBy?.map((key) => ({ ...key, expression: outside(key.expression) })),
      ...{ groupBy, distinct, offset, limit },
    };
  }

  /** The select list of an earlier block: the keys, and some of the aggregates. */
  partWith(aggregates: readonly Aggregate[]): Select {
    const { overAssignments, counted } = this.select;
    const computed = [...this.keys, ...aggregates];
    const columns = columnsFor(computed.length > 0 ? computed : [{ kind: "aggregate", name: "count", operands: [] }]);
    return { columns, groupBy: this.keys, distinct: false, overAssignments, counted };
  }
}
