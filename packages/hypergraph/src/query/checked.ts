import { InputError } from "../base/errors.js";
import { excerpt } from "../base/names.js";
import { type DerivedTable, type Query, variablesOf } from "./query.js";
import { MIRRORED, valueOfCell } from "./value.js";

/** Gives the part of a query at a path, perhaps tidied, or throws. */
type PartCheck = (part: unknown, path: string) => unknown;

const MOST_NESTING = 1000;
const OPERATORS = Object.keys(MIRRORED);
const FUNCTIONS = [
  ...OPERATORS,
  "is null",
  ..."+ - * / % || and or not in like case coalesce nullif abs round floor ceil".split(" "),
  ..."lower upper length substring year month day extract date_trunc mean".split(" "),
];

/** A query built as plain data, in which each constant is what the same cell is in `add`. Throws if it is malformed. */
export function checkedQuery(given: Query): Query {
  const checked = checkedData(given);
  if (!checked.heads) return checked;
  throw new InputError(
    "a disjunctive rule has no one set of answers, and no decomposition; jaguar width gives its bound. Here, keep one head",
  );
}

/** The same for widths and decompositions, which are those of one join. */
export const checkedJoin = (given: Query): Query => oneJoin(checkedQuery(given));

/** The same, where a disjunctive rule will do too. */
export const checkedRule = (given: Query): Query => oneJoin(checkedData(given));

function oneJoin(query: Query): Query {
  if (!query.derived?.length) return query;
  throw new InputError("this query is several joins, each with widths of its own; read it with readBlocks");
}

function checkedData(given: Query): Query {
  if (typeof given === "string")
    throw new InputError("a query is an object; read its text with parseQuery or readQuery");
  const checked = query(given, "query") as Query;
  if (!checked.heads) return checked;
  const [head, body] = [[...new Set(checked.heads.flatMap(({ variables }) => variables))], variablesOf(checked)];
  if (checked.heads.length < 2) throw new InputError("query.heads must hold two heads or more; give one as query.head");
  const absent = head.find((name) => !body.includes(name));
  if (absent !== undefined) throw new InputError(`the head variable ${excerpt(absent)} is in no atom of the body`);
  return { ...checked, head };
}

function wrong(part: unknown, path: string, wanted: string): never {
  if (part === undefined) throw new InputError(`${path} is missing; it must be ${wanted}`);
  const kind = Array.isArray(part) ? "an array" : "an object";
  const found = typeof part === "string" ? `"${excerpt(part)}"` : Object(part) === part ? kind : String(part);
  throw new InputError(`${path} must be ${wanted}, not ${found}`);
}

const such =
  (wanted: string, fits: (part: unknown) => boolean): PartCheck =>
  (part, path) =>
    fits(part) ? part : wrong(part, path, wanted);
const oneOf = (choices: readonly string[]) =>
  such(`one of ${choices.join(", ")}`, (part) => choices.some((choice) => choice === part));
const optional =
  (check: PartCheck): PartCheck =>
  (part, path) =>
    part === undefined ? part : check(part, path);
const listOf =
  (check: PartCheck): PartCheck =>
  (part, path) =>
    Array.isArray(part) ? Array.from(part, (item, at) => check(item, `${path}[${at}]`)) : wrong(part, path, "an array");

let depth = 0;

/** Fields that are not listed pass as they are. */
const record =
  (fields: Record<string, PartCheck>): PartCheck =>
  (part, path) => {
    if (typeof part !== "object" || part === null || Array.isArray(part)) wrong(part, path, "an object");
    if (depth >= MOST_NESTING) throw new InputError(`the query holds itself, or is nested over ${MOST_NESTING} deep`);
    const checked: Record<string, unknown> = { ...part };
    depth++;
    try {
      for (const [name, check] of Object.entries(fields)) {
        const field = check(Reflect.get(part, name), `${path}.${name}`);
        if (field !== undefined) checked[name] = field;
      }
    } finally {
      depth--;
    }
    return checked;
  };

function byKind(kinds: Record<string, Record<string, PartCheck>>): PartCheck {
  const hasKind = record({ kind: oneOf(Object.keys(kinds)) });
  return (part, path) => record(kinds[(hasKind(part, path) as { kind: string }).kind] ?? {})(part, path);
}

const text = such("a string", (part) => typeof part === "string");
const names = listOf(text);
const amount = such("a number of at least 0", (part) => typeof part === "number" && part >= 0);
const operator = oneOf(OPERATORS);
// Text stays as it is written, until it meets a column.
const value: PartCheck = (part, path) => {
  const constant = typeof part === "string" ? part : valueOfCell(part);
  return constant === undefined ? wrong(part, path, "a number, text, a Boolean, a date or null") : constant;
};

const operands = listOf((part, path) => expression(part, path));
const expression: PartCheck = byKind({
  input: { input: text },
  constant: { value },
  call: { name: oneOf(FUNCTIONS), operands },
  cast: { type: text, operands },
  aggregate: { name: oneOf(["count", "sum", "avg", "min", "max"]), operands },
});

const innerFilter: PartCheck = (part, path) => filter(part, path);
const filter: PartCheck = byKind({
  and: { filters: listOf(innerFilter) },
  or: { filters: listOf(innerFilter) },
  not: { filter: innerFilter },
  compare: { column: text, operator, value },
  compareColumns: { column: text, operator, other: text },
  in: { column: text, values: listOf(value) },
  like: { column: text, pattern: text, escape: optional(text) },
  null: { column: text },
});

const operand = byKind({ variable: { name: text }, constant: { value } });
const slope = such(
  'a fraction such as "-1/2"',
  (part) => typeof part === "string" && /^-?\d+(?:\/[1-9]\d*)?$/.test(part),
);
const bound = record({
  factor: amount,
  exponent: such('a fraction such as "1/2"', (part) => /^-?\d+(?:\.\d+)?(?:\/0*[1-9]\d*)?$/.test(String(part))),
  slopes: optional(listOf(record({ name: text, slope }))),
});
const atomFields = record({
  relation: text,
  terms: listOf(byKind({ variable: { name: text }, constant: { value }, unnamed: {} })),
  columns: optional(names),
  filter: optional(filter),
  test: optional(expression),
  size: optional(bound),
});
const atom: PartCheck = (part, path) => {
  const checked = atomFields(part, path) as Query["atoms"][number];
  if (!checked.columns || checked.columns.length === checked.terms.length) return checked;
  throw new InputError(`${path} names ${checked.columns.length} columns for ${checked.terms.length} terms`);
};

const ofVariable = { name: text, variable: text };
const sortKeys = (key: PartCheck) => listOf(record({ expression: key, nulls: optional(oneOf(["first", "last"])) }));
const select = record({
  columns: listOf(
    byKind({
      value: ofVariable,
      min: ofVariable,
      max: ofVariable,
      count: { name: text },
      expression: { name: text, expression },
    }),
  ),
  groupBy: optional(operands),
  having: optional(expression),
  orderBy: optional(sortKeys(expression)),
  offset: optional(amount),
  limit: optional(amount),
});

const derivedFields = record({
  name: text,
  columns: names,
  parts: listOf((part, path) => query(part, path)),
  rows: optional(listOf(operands)),
  numbering: optional(record({ within: amount, orderBy: sortKeys(byKind({ input: { input: amount } })) })),
  singleWithin: optional(amount),
});
const derivedTable: PartCheck = (part, path) => {
  const table = derivedFields(part, path) as DerivedTable;
  const width = table.columns.length - (table.numbering ? 1 : 0);
  const lists = [...table.parts.map((each) => each.select?.columns), ...(table.rows ?? [])];
  if (width > 0 && lists.length > 0 && lists.every((list) => list?.length === width)) return table;
  throw new InputError(`${path} must have parts or rows, each with a select list or values for its ${width} columns`);
};

const degree = { variables: names, given: names, bound };
const query: PartCheck = record({
  head: names,
  heads: optional(listOf(record({ name: text, variables: names }))),
  atoms: listOf(atom),
  comparisons: listOf(record({ left: operand, operator, right: operand })),
  predicates: optional(operands),
  negations: optional(listOf(record({ query: (part, path) => query(part, path), compared: optional(text) }))),
  degrees: listOf(record(degree)),
  norms: optional(listOf(record({ ...degree, p: amount }))),
  moments: optional(listOf(record({ left: names, right: names, p: amount, q: amount, bound }))),
  N: optional(amount),
  select: optional(select),
  derived: optional(listOf(derivedTable)),
});
