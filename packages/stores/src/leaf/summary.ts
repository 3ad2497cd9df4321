// The end of a SELECT, as the engine computes it from the leaves' rows. Each stage is a subquery of the next: operands,
// groups, the select list, and the order. So no expression is written twice, and none must be recognized as a group's.

import type { Dialect, Field } from "#dialects";
import { aggregateOf, castAs, ExpressionWriter, NULL } from "#dialects";
import { type Aggregate, type Expression, partsOf } from "#hypergraph";
import type { Selected, Slot } from "#planner";
import { grouped } from "../relations/placement.js";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { allOf, fieldFor, groupBy, type Source, select } from "../relations/source.js";
import { withTypes } from "../relations/types.js";
import { stacked, unionOf } from "../relations/union.js";
import type { SqlLeaf } from "./leaf.js";

type SlotFormula = Expression<Slot>;

/** A FROM clause, and the expressions that can be read from it. */
interface Subquery {
  readonly rest: string;
  readonly writer: ExpressionWriter<Slot>;
}

/** A select list's fields, and all that follows them from FROM on. `count` is the number of rows, if that is known. */
interface SelectedRows {
  readonly fields: readonly Field[];
  readonly rest: string;
  readonly count?: bigint;
}

/** Undefined if there is no row. On a cluster, the server that we entered by does this part. */
export async function summaryOf(
  scratch: ScratchTables,
  { leaves, summary, disjoint }: Selected<SqlLeaf>,
): Promise<SelectedRows | undefined> {
  const { dialect } = scratch;
  const { columns, groupBy: keys = [], having, orderBy = [], distinct, offset = 0, limit } = summary;
  const wanted = [...columns, ...orderBy.map(({ expression }) => expression)];
  const aggregates = [...wanted, ...(having ? [having] : [])]
    .flatMap(partsOf)
    .filter((part) => part.kind === "aggregate");
  const isGrouped = keys.length > 0 || having !== undefined || aggregates.length > 0;

  const parts = leaves.flatMap(({ rows }) => rows ?? []);
  const overlaps = !disjoint && parts.length > 1 && !parts[0]?.isTally;
  const rows = merged(
    scratch,
    parts.map(({ source }) => source),
    overlaps,
  );
  if (!rows && (!isGrouped || keys.length > 0)) return undefined;
  const input = rows && inputOf(dialect, rows);
  const { writer, rest } = !input
    ? emptyGroup(dialect)
    : isGrouped
      ? groupsOf(dialect, input, keys, aggregates)
      : input;

  const passing = having ? `${rest} WHERE ${writer.test(having)}` : rest;
  const typed = await withTypes(
    scratch,
    wanted.map((expression) => writer.value(expression)),
    rest,
  );
  const result = subquery(dialect, typed, passing, distinct);
  const order = orderBy.map(({ descending, nulls }, at) => {
    const key = result.fields[columns.length + at]?.sql;
    return `${key}${descending ? " DESC" : ""}${nulls ? ` NULLS ${nulls === "first" ? "FIRST" : "LAST"}` : ""}`;
  });
  const sql = `${result.rest}${order.length > 0 ? ` ORDER BY ${order.join(", ")}` : ""}${dialect.limit(limit, offset)}`;
  const count = isGrouped || distinct || overlaps ? undefined : countWithin(parts, offset, limit);
  return { fields: result.fields.slice(0, columns.length), rest: sql, count };
}

function merged(scratch: ScratchTables, sources: readonly Source[], overlaps: boolean): Source | undefined {
  const gathered = (source: Source) => grouped(scratch, source, 0n);
  const [first, ...others] = sources;
  if (!first) return undefined;
  return overlaps
    ? gathered(unionOf(scratch, first, others))
    : stacked(scratch.dialect, gathered(first), others.map(gathered));
}

function inputOf(dialect: Dialect, rows: Source): Subquery {
  const { fields, measures, rest } = allOf(dialect, rows);
  const fieldOf = (slot: Slot) => {
    if (typeof slot === "number") return fieldFor(fields, slot);
    const field = measures.find(({ measure }) => measure === slot.measure);
    if (field?.aggregate !== "sum" || !field.nullable || field.kind === "other") return field;
    return { ...field, sql: `coalesce(${field.sql}, ${dialect.cast(dialect.number(0), field.type)})` };
  };
  return {
    rest,
    writer: new ExpressionWriter(dialect, (part) => (part.kind === "input" ? fieldOf(part.input) : undefined)),
  };
}

function groupsOf(
  dialect: Dialect,
  input: Subquery,
  keys: readonly SlotFormula[],
  aggregates: readonly Aggregate<Slot>[],
): Subquery {
  const read = [...keys, ...aggregates.flatMap(({ operands }) => operands)];
  const { fields, rest } = subquery(
    dialect,
    read.map((expression) => input.writer.value(expression)),
    input.rest,
  );
  const operandOf = ({ operands: [operand] }: Aggregate<Slot>) => operand && fields[read.indexOf(operand)];
  const keyFields = fields.slice(0, keys.length);
  const totals = aggregates.map((aggregate) => aggregateOf(dialect, aggregate, operandOf(aggregate)));
  const outputs = [...keyFields, ...totals, aggregateOf(dialect, { kind: "aggregate", name: "count", operands: [] })];
  const groups = subquery(dialect, outputs, keys.length > 0 ? `${rest} ${groupBy(keyFields)}` : rest);
  const computed = new Map([...keys, ...aggregates].map((expression, at) => [textOf(expression), groups.fields[at]]));
  // A constant stays one, so that it can still take the type of what it meets.
  const fieldOf = (part: SlotFormula) => (part.kind === "constant" ? undefined : computed.get(textOf(part)));
  return { rest: groups.rest, writer: new ExpressionWriter(dialect, fieldOf) };
}

/** The one group of a join that has no answer. */
function emptyGroup(dialect: Dialect): Subquery {
  const zero = castAs(dialect, dialect.number(0), dialect.types.bigint);
  const fieldOf = (part: SlotFormula) => (part.kind !== "aggregate" ? undefined : part.name === "count" ? zero : NULL);
  return { rest: subquery(dialect, [], "").rest, writer: new ExpressionWriter(dialect, fieldOf) };
}

/** Selects fields, each different one once. Gives the FROM clause of that, and the same fields as it holds them. */
function subquery(dialect: Dialect, given: readonly Field[], from: string, distinct = false) {
  const different = [...new Map(given.map((field) => [field.sql, field])).values()];
  const selected = different.map((field, variable) => ({ ...field, variable }));
  const { fields, rest } = allOf(dialect, select({ fields: selected, distinct, rest: from }));
  return {
    rest,
    fields: given.map(({ sql }) =>
      fieldFor(
        fields,
        different.findIndex((field) => field.sql === sql),
      ),
    ),
  };
}

function countWithin(parts: readonly { count: bigint }[], offset: number, limit: number | undefined): bigint {
  const rows = parts.reduce((sum, { count }) => sum + count, 0n) - BigInt(offset);
  return rows < 0n ? 0n : limit !== undefined && rows > limit ? BigInt(limit) : rows;
}

/** Equal for equal expressions, whatever the order of their properties. */
function textOf(part: SlotFormula): string {
  if (part.kind === "input") return JSON.stringify(part.input);
  if (part.kind === "constant") return `${typeof part.value} ${JSON.stringify(String(part.value))}`;
  const head =
    part.kind === "cast" ? part.type : `${part.name}${"distinct" in part && part.distinct ? " distinct" : ""}`;
  return `${part.kind} ${head}(${part.operands.map(textOf).join(", ")})`;
}
