import type { Dialect, Field } from "#dialects";
import { commonColumn, compare, converted, ExpressionWriter, inColumn } from "#dialects";
import { call, input, isSubset, setOf, type VertexSet } from "#hypergraph";
import type { Check, Condition, Measure } from "#planner";
import { type Arithmetic, saturating } from "./arithmetic.js";
import { grouped, isGrouped, together } from "./placement.js";
import type { ScratchTables } from "./scratch-tables.js";
import type { MeasureField, Source, SqlRelation, VariableField } from "./source.js";
import { aliased, fieldFor, fieldsOf, groupBy, isKey, measuresOf, select, weightOf, within } from "./source.js";

// A double holds the product of this many saturated weights, and any sum of such products.
const MOST_WEIGHTS = 16;

/**
 * A natural join, as a FROM clause in the making. The weight of a tuple is the product of its parts' weights. So is each
 * measure that is a sum, where a part that lacks the measure stands in with its weight.
 */
export class Join {
  private from = "";
  private fields: VariableField[] = [];
  private parts: Source[] = [];
  private keys: readonly VertexSet[] = [];
  private tests: string[] = [];
  private factors = new Map<number, { readonly aggregate: Measure["kind"]; readonly fields: readonly Field[] }>();
  private readonly dialect: Dialect;
  variables = 0n;

  constructor(
    private readonly scratch: ScratchTables,
    sources: readonly Source[],
    private readonly arithmetic: Arithmetic = saturating(scratch.dialect),
  ) {
    this.dialect = scratch.dialect;
    for (const source of sources) this.add(source);
  }

  add(source: Source): this {
    if (this.dialect.joinsPairs && this.parts.length > 0) {
      return this.restart(...together(this.scratch, this.asSource(), source, true));
    }
    // The engine is free to join two later parts with each other first, which is quadratic if they only overlap.
    const mayMix = this.parts.slice(1).some((part) => overlap(part.variables, source.variables));
    if (mayMix || this.parts.filter(({ weight }) => weight).length === MOST_WEIGHTS) this.seal();
    return this.append(source);
  }

  /** Applies those conditions and checks whose variables are here. */
  where(conditions: readonly Condition[], checks: readonly Check<SqlRelation>[] = []): this {
    for (const { left, operator, right, type } of conditions) {
      if (!isSubset(setOf([left, right]), this.variables)) continue;
      // An order needs its type. For `!=`, the writer knows the engine's own casts.
      this.tests.push(
        operator === "!="
          ? this.writer.test(call(operator, input(left), input(right)))
          : compare(this.dialect, this.fieldFor(left), operator, this.fieldFor(right), type),
      );
    }
    for (const check of checks.filter(({ variables }) => isSubset(variables, this.variables))) {
      if (check.kind === "absent") this.exclude(check.relation);
      else this.tests.push(this.writer.test(check.expression));
    }
    return this;
  }

  /** Takes factors into a measure. They are written by `writer`, after the last `add` and `where`. */
  measure(position: number, aggregate: Measure["kind"], fields: readonly Field[]): void {
    this.factors.set(position, { aggregate, fields });
  }

  get writer(): ExpressionWriter<number> {
    return ExpressionWriter.over(this.dialect, (variable) => this.fieldFor(variable));
  }

  /** Makes the engine finish the joins so far before any that follow, and stop them at `limit` tuples on each shard. */
  seal(limit?: number): this {
    return this.restart(this.tuples(this.dialect.limit(limit, 0) + this.dialect.fence));
  }

  tuples(ending = ""): Source {
    const { fields, weight, measures, keys, home } = this;
    return select({ fields, weight, measures, rest: this.clauses + ending, keys, home });
  }

  /** The values that these variables take. Only a least or a greatest value can be measured without counting. */
  projected(variables: VertexSet): Source {
    return this.byGroup(variables, (join) => join.reduced(variables, false));
  }

  /** The values that these variables take, each with the sum of its tuples' weights, and with its measures. */
  summed(variables: VertexSet): Source {
    return this.byGroup(variables, (join) => join.reduced(variables, true));
  }

  /** As `projected` or `summed`, but each shard reduces only its own tuples, so a group may have a row on each. */
  reduced(variables: VertexSet, counts: boolean): Source {
    const { arithmetic, weight, measures, clauses, keys, home } = this;
    const fields = within(this.fields, variables);
    if (!counts && measures.length === 0) {
      if (variables === 0n) return select({ fields, rest: `${clauses} LIMIT 1`, keys, home });
      // ClickHouse 18 lets repeats through a DISTINCT that stands right over a join.
      const distinct = !this.dialect.joinsPairs;
      return select({ fields, distinct, rest: distinct ? clauses : `${clauses} ${groupBy(fields)}`, keys, home });
    }
    const total = (field: MeasureField) =>
      field.aggregate === "sum" ? arithmetic.sum(field).sql : `${field.aggregate}(${field.sql})`;
    return select({
      fields,
      weight: counts ? (weight ? arithmetic.sum(weight) : arithmetic.count) : undefined,
      measures: measures.map((field) => ({ ...field, sql: total(field) })),
      rest: `${clauses} ${groupBy(fields)}`,
      home,
    });
  }

  isKey(key: VertexSet): boolean {
    return isKey({ variables: this.variables, keys: this.keys }, key);
  }

  get clauses(): string {
    return `FROM ${this.from}${this.tests.length > 0 ? ` WHERE ${this.tests.join(" AND ")}` : ""}`;
  }

  get home(): VertexSet | undefined {
    return this.parts[0]?.home;
  }

  /** Each shard reduces its own tuples first, so that a heavy key moves once from each, and not once for each tuple. */
  private byGroup(variables: VertexSet, reduce: (join: Join) => Source): Source {
    const { scratch, weight, measures, clauses, keys, home } = this;
    if (this.isKey(variables)) {
      return select({ fields: within(this.fields, variables), weight, measures, rest: clauses, keys, home });
    }
    if (isGrouped(scratch, this, variables)) return reduce(this);
    return reduce(new Join(scratch, [grouped(scratch, reduce(this), variables)], this.arithmetic));
  }

  private append(source: Source): this {
    const alias = `t${this.parts.length}`;
    const shared = source.variables & this.variables;
    const [item, on] = [aliased(this.dialect, source, alias), this.equalityWith(fieldsOf(source, alias, shared))];
    if (this.parts.length === 0) this.from = item;
    else this.from += shared === 0n ? ` CROSS JOIN ${item}` : ` ${this.dialect.join} ${item} ON ${on}`;
    this.keys = this.parts.length === 0 ? source.keys : isKey(source, shared) ? this.keys : [];
    this.fields.push(...fieldsOf(source, alias, source.variables & ~shared));
    this.variables |= source.variables;
    this.parts.push(source);
    return this;
  }

  private restart(...sources: readonly Source[]): this {
    [this.fields, this.parts, this.tests, this.factors, this.variables] = [[], [], [], new Map(), 0n];
    for (const source of sources) this.append(source);
    return this;
  }

  private asSource(): Source {
    const [only, second] = this.parts;
    return only && !second && this.tests.length === 0 && this.factors.size === 0 ? only : this.tuples();
  }

  private exclude(relation: Source): void {
    const { dialect } = this;
    const right = dialect.joinsPairs ? this.broughtNear(relation) : relation;
    const inner = fieldsOf(right, "x");
    const pairs = inner.map((field) => inOneType(dialect, this.fieldFor(field.variable), field));
    this.tests.push(dialect.absent(pairs, aliased(dialect, right, "x"), this.equalityWith(inner)));
  }

  /** Tuples move by their values in a common type. Where ours would lose their own by that, the relation is copied. */
  private broughtNear(relation: Source): Source {
    const { scratch, dialect } = this;
    const keepsTypes = relation.columns.every((column) => {
      const own = this.fieldFor(column.variable);
      return own.type === column.type || commonColumn(dialect, [own, column]).kind === "integer";
    });
    if (!keepsTypes) return scratch.shards > 1 ? scratch.copied(relation) : relation;
    const [left, right] = together(scratch, this.asSource(), relation, false);
    this.restart(left);
    return right;
  }

  /** Scans drop the nulls that a query would join. Those that are left meet only themselves, as in a projection. */
  private equalityWith(others: readonly VariableField[]): string {
    const { dialect } = this;
    const same = (left: Field, right: Field) => {
      if (!left.nullable || !right.nullable) return compare(dialect, left, "=", right);
      const comparedAs = left.type !== right.type && !dialect.isForRule && dialect.comparedAs([left, right]);
      if (comparedAs) return dialect.same(inColumn(dialect, left, comparedAs), inColumn(dialect, right, comparedAs));
      const [one, other] = inOneType(dialect, left, right);
      // Only the engine knows how two such types compare.
      if (one.kind === "text" && left.kind !== "text" && right.kind !== "text" && !dialect.isForRule) {
        return `(${compare(dialect, left, "=", right)} OR (${left.sql} IS NULL AND ${right.sql} IS NULL))`;
      }
      return dialect.same(one, other);
    };
    return others.map((field) => same(this.fieldFor(field.variable), field)).join(" AND ") || dialect.truth(true);
  }

  private get weight(): Field | undefined {
    const weights = this.parts.flatMap((part, at) => weightOf(part, `t${at}`) ?? []);
    return weights.length > 0 ? this.arithmetic.product(weights) : undefined;
  }

  private get measures(): MeasureField[] {
    const parts = this.parts.map((part, at) => ({ weight: weightOf(part, `t${at}`), own: measuresOf(part, `t${at}`) }));
    const aggregates = new Map(parts.flatMap(({ own }) => own.map(({ measure, aggregate }) => [measure, aggregate])));
    for (const [measure, { aggregate }] of this.factors) aggregates.set(measure, aggregate);
    return [...aggregates].flatMap(([measure, aggregate]) => {
      const factors = parts.flatMap(
        ({ weight, own }) =>
          own.find((field) => field.measure === measure) ?? (aggregate === "sum" && weight ? weight : []),
      );
      factors.push(...(this.factors.get(measure)?.fields ?? []));
      const field = aggregate === "sum" ? this.arithmetic.product(factors) : factors[0];
      return field ? { ...field, measure, aggregate } : [];
    });
  }

  private fieldFor(variable: number): VariableField {
    return fieldFor(this.fields, variable);
  }
}

function inOneType(dialect: Dialect, left: Field, right: Field): [Field, Field] {
  const column = commonColumn(dialect, [left, right]);
  return [converted(dialect, left, column), converted(dialect, right, column)];
}

function overlap(left: VertexSet, right: VertexSet): boolean {
  return (left & right) !== 0n && !isSubset(left, right) && !isSubset(right, left);
}
