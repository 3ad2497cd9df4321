import { isSubset, setOf, type VertexSet } from "#hypergraph";
import type { Condition } from "#planner";
import type { Dialect } from "../session/dialect.js";
import { commonColumn, compare, converted, DOUBLE, type Field } from "../session/values.js";
import { fieldFor, fieldsOf, groupBy, isKey, type Source, select, type VariableField, within } from "./source.js";

// A double holds the product of this many saturated weights, and any sum of such products.
const MOST_FACTORS = 16;

/** How weights are added and multiplied. */
export interface Arithmetic {
  readonly type: string;
  bounded(sql: string): string;
}

/** Fast, and exact below 2^53. What is larger stays at that. */
export const SATURATING: Arithmetic = { type: DOUBLE, bounded: (sql) => `LEAST(${sql}, ${2 ** 53})` };

/** A natural join, as a FROM clause in the making. The weight of a tuple is the product of its parts' weights. */
export class Join {
  private from = "";
  private fields: VariableField[] = [];
  private weights: string[] = [];
  private parts: Source[] = [];
  private keys: readonly VertexSet[] = [];
  private tests: string[] = [];
  variables = 0n;

  constructor(
    private readonly dialect: Dialect,
    sources: readonly Source[],
    private readonly arithmetic = SATURATING,
  ) {
    for (const source of sources) this.add(source);
  }

  add(source: Source): this {
    // The engine is free to join two later parts with each other first, which is quadratic if they only overlap.
    if (this.parts.slice(1).some((part) => overlap(part.variables, source.variables))) this.seal();
    const alias = `t${this.parts.length}`;
    const shared = source.variables & this.variables;
    const on = fieldsOf(source, alias, shared).map((field) => this.same(fieldFor(this.fields, field.variable), field));

    if (this.parts.length === 0) this.from = `${source.sql} ${alias}`;
    else if (on.length === 0) this.from += ` CROSS JOIN ${source.sql} ${alias}`;
    else this.from += ` JOIN ${source.sql} ${alias} ON ${on.join(" AND ")}`;
    if (this.weights.length === MOST_FACTORS) this.weights = [this.arithmetic.bounded(this.product)];
    if (source.weight) this.weights.push(`${alias}.n`);
    this.keys = this.parts.length === 0 ? source.keys : isKey(source, shared) ? this.keys : [];
    this.fields.push(...fieldsOf(source, alias, source.variables & ~shared));
    this.variables |= source.variables;
    this.parts.push(source);
    return this;
  }

  /** Applies those conditions whose variables are here. */
  where(conditions: readonly Condition[]): this {
    for (const { left, operator, right } of conditions) {
      if (!isSubset(setOf([left, right]), this.variables)) continue;
      this.tests.push(compare(fieldFor(this.fields, left), operator, fieldFor(this.fields, right)));
    }
    return this;
  }

  /** Makes the engine finish the joins so far before any that follow, and stop them at `limit` tuples. */
  seal(limit?: number): this {
    const sealed = this.tuples(`${limit === undefined ? "" : ` LIMIT ${limit}`}${this.dialect.fence}`);
    [this.fields, this.parts, this.tests, this.weights, this.variables] = [[], [], [], [], 0n];
    return this.add(sealed);
  }

  tuples(ending = ""): Source {
    return select({ fields: this.fields, weight: this.weight, rest: this.clauses + ending, keys: this.keys });
  }

  /** The values that these variables take. */
  projected(variables: VertexSet): Source {
    const fields = within(this.fields, variables);
    if (variables === 0n) return select({ fields, rest: `${this.clauses} LIMIT 1` });
    return select({ fields, distinct: !this.isKey(variables), rest: this.clauses, keys: this.keys });
  }

  /** The values that these variables take, each with the sum of its tuples' weights. */
  summed(variables: VertexSet): Source {
    const fields = within(this.fields, variables);
    if (this.isKey(variables)) return select({ fields, weight: this.weight, rest: this.clauses, keys: this.keys });
    const { type, bounded } = this.arithmetic;
    const sql = this.product ? bounded(`sum(${this.product})`) : `CAST(count(*) AS ${type})`;
    return select({ fields, weight: { sql, type }, rest: `${this.clauses} ${groupBy(fields)}` });
  }

  isKey(key: VertexSet): boolean {
    return isKey({ variables: this.variables, keys: this.keys }, key);
  }

  get clauses(): string {
    return `FROM ${this.from}${this.tests.length > 0 ? ` WHERE ${this.tests.join(" AND ")}` : ""}`;
  }

  private get product(): string {
    return this.weights.join(" * ");
  }

  private get weight() {
    const { type, bounded } = this.arithmetic;
    return this.product ? { sql: this.weights.length > 1 ? bounded(this.product) : this.product, type } : undefined;
  }

  /** Scans drop the nulls that a query would join. Those that are left meet only themselves, in a projection. */
  private same(left: Field, right: Field): string {
    if (!left.nullable || !right.nullable) return compare(left, "=", right);
    const column = commonColumn([left, right], this.dialect.wideInteger);
    return this.dialect.same(converted(left, column).sql, converted(right, column).sql);
  }
}

function overlap(left: VertexSet, right: VertexSet): boolean {
  return (left & right) !== 0n && !isSubset(left, right) && !isSubset(right, left);
}

/** Each tuple of sources that have the same variables, once. */
export function unionOfSources(dialect: Dialect, first: Source, others: readonly Source[]): Source {
  const sources = [first, ...others];
  const columns = first.columns.map(({ variable }) => {
    const alike = sources.map((source) => fieldFor(fieldsOf(source, "t"), variable));
    return { ...commonColumn(alike, dialect.wideInteger), variable };
  });
  const aligned = (source: Source) => {
    const own = fieldsOf(source, "t");
    const fields = columns.map((column) => ({ ...column, ...converted(fieldFor(own, column.variable), column) }));
    return select({ fields, rest: `FROM ${source.sql} t` });
  };
  const all = sources.map((source) => aligned(source).sql).join(" UNION ALL ");
  return select({ fields: fieldsOf(aligned(first), "t"), distinct: true, rest: `FROM (${all}) t` });
}
