import type { FuncCall } from "@pgsql/types";
import { excerpt, type FunctionName } from "#hypergraph";
import { allOf, wordsOf } from "../syntax/tree.js";
import { leaveOut, type ResolveContext } from "./context.js";
import type { Read } from "./operators.js";
import { type ColumnFormula, call, constant, hasAggregate, unknown } from "./selection.js";

const AGGREGATES = ["count", "sum", "avg", "min", "max"] as const;
/** A run lacks these, but widths must know that they group. */
const OTHER_AGGREGATES =
  /^(?:stddev|var|covar|regr|percentile|quantile|approx|arg|bool)(?:_\w+)?$|_agg$|^(?:variance|corr|median|mode|every|any_value|bit_(?:and|x?or)|list|listagg|group_concat|first|last|count_if)$/;
const DATE_PARTS = ["year", "month", "day"] as const;
const FIELD_FUNCTIONS = [...DATE_PARTS, "quarter", "hour", "minute", "second"];
const UNITS = [...FIELD_FUNCTIONS, ..."week decade century millennium millisecond microsecond".split(" ")];
const FIELDS = [
  ...UNITS,
  ..."dow isodow doy isoyear yearweek epoch julian era timezone timezone_hour timezone_minute".split(" "),
];
const FIELD_NAMES = new Map(
  Object.entries({ dayofweek: "dow", weekday: "dow", dayofyear: "doy", dayofmonth: "day", weekofyear: "week" }),
);
/** Each function, by its names, with the least and the most operands. */
const FUNCTIONS: readonly (readonly [names: [FunctionName, ...string[]], least: number, most: number])[] = [
  [["abs"], 1, 1],
  [["round"], 1, 2],
  [["floor"], 1, 1],
  [["ceil", "ceiling"], 1, 1],
  [["lower"], 1, 1],
  [["upper"], 1, 1],
  [["length", "char_length", "character_length"], 1, 1],
  [["substring", "substr"], 2, 3],
  [["%", "mod"], 2, 2],
  [["coalesce", "ifnull"], 2, 2],
];

/** `readParts` reads all that a call holds, for one that only widths take. */
export function readCall(
  node: FuncCall,
  context: ResolveContext,
  read: Read,
  readParts: () => ColumnFormula[],
): ColumnFormula {
  const name = wordsOf(node.funcname)
    .filter((word) => word !== "pg_catalog")
    .join(".")
    .toLowerCase();
  const { args = [], over, agg_order, agg_filter, agg_distinct, agg_star } = node;
  const shown = excerpt(name.toUpperCase());
  const leftOut = (what: string) => {
    leaveOut(context, what, node);
    return unknown(readParts());
  };
  if (over) return leftOut("a window function (OVER)");

  const aggregate = AGGREGATES.find((known) => known === name);
  if (aggregate && !agg_order) return readAggregate(aggregate, node, context, read);
  if (aggregate || agg_order || agg_filter || agg_distinct || agg_star || OTHER_AGGREGATES.test(name)) {
    return {
      kind: "aggregate",
      name: "sum",
      operands: [leftOut(aggregate ? "ORDER BY in an aggregate" : `the aggregate ${shown}`)],
    };
  }
  if (name === "extract" || name === "date_part" || name === "date_trunc") {
    const written = allOf("A_Const", args.slice(0, 1))[0]?.sval?.sval?.toLowerCase();
    if (written === undefined || args.length !== 2)
      return leftOut(`${shown} of anything but a field's name and a value`);
    const field = [FIELD_NAMES.get(written), written, written.replace(/s$/, "")].find(
      (word) => word && FIELDS.includes(word),
    );
    if (!field || (name === "date_trunc" && !UNITS.includes(field)))
      return leftOut(`${shown} with ${excerpt(written)}`);
    return name === "date_trunc" ? call(name, [constant(field), read(args[1])]) : fieldOf(field, read(args[1]));
  }
  if (FIELD_FUNCTIONS.includes(name) && args.length === 1) return fieldOf(name, read(args[0]));
  const [[known] = [], least = 0, most = 0] = FUNCTIONS.find(([names]) => names.includes(name)) ?? [];
  if (!known) return leftOut(`the function ${shown}`);
  if (args.length >= least && args.length <= most) return call(known, args.map(read));
  return leftOut(`${shown} with ${args.length} operand${args.length === 1 ? "" : "s"}`);
}

function fieldOf(field: string, value: ColumnFormula): ColumnFormula {
  const part = DATE_PARTS.find((known) => known === field);
  return part ? call(part, [value]) : call("extract", [constant(field), value]);
}

function readAggregate(
  name: (typeof AGGREGATES)[number],
  node: FuncCall,
  { syntax, scope }: ResolveContext,
  read: Read,
): ColumnFormula {
  const { args = [], agg_star, agg_distinct, agg_filter } = node;
  if (agg_star ? name !== "count" : args.length !== 1) syntax.fail(`${name.toUpperCase()} takes one operand`, node);
  const [row] = allOf("ColumnRef", args).filter(({ fields }) => name === "count" && allOf("A_Star", fields).length > 0);
  const table = row && !agg_distinct ? syntax.names(wordsOf(row.fields), row).at(-1) : undefined;
  const written = agg_star ? constant(1) : table ? scope.presence(table) : read(args[0]);
  const operand = agg_filter ? call("case", [read(agg_filter), written, constant(null)]) : written;
  if (hasAggregate(operand)) syntax.fail("an aggregate cannot stand inside another", node);
  const distinct = agg_distinct && name !== "min" && name !== "max";
  if (distinct) return { kind: "aggregate", name, operands: [operand], distinct };
  const countsRows = name === "count" && operand.kind === "constant" && operand.value !== null;
  return { kind: "aggregate", name, operands: countsRows ? [] : [operand] };
}
