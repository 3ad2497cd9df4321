// Executes a plan as docs/plans.md defines it, and uses nothing of the project's. Of the functions it has those of logic and
// of simple arithmetic. A table is a list of records, and so is a relation, whose tuples repeat as often as they count.

export class Unknown extends Error {}

const strict =
  (operation) =>
  (...values) =>
    values.includes(null) ? null : operation(...values);
// Sums of decimals must be equal where SQL's are.
const exact = (number) => Math.round(number * 1e8) / 1e8;
const some = (values, wanted) => (values.includes(wanted) ? wanted : values.includes(null) ? null : !wanted);
const choice = (...values) =>
  values.length < 2 ? (values[0] ?? null) : values[0] ? values[1] : choice(...values.slice(2));
const CALLS = {
  "=": strict((a, b) => a === b),
  "!=": strict((a, b) => a !== b),
  "<": strict((a, b) => a < b),
  "<=": strict((a, b) => a <= b),
  ">": strict((a, b) => a > b),
  ">=": strict((a, b) => a >= b),
  "+": strict((a, b) => exact(a + b)),
  "-": strict((a, b) => (b === undefined ? -a : exact(a - b))),
  "*": strict((a, b) => exact(a * b)),
  "%": strict((a, b) => a % b),
  and: (...values) => some(values, false),
  or: (...values) => some(values, true),
  not: strict((a) => !a),
  "is null": (a) => a === null,
  in: (a, ...list) =>
    some(
      list.map((b) => CALLS["="](a, b)),
      true,
    ),
  case: choice,
  coalesce: (...values) => values.find((value) => value !== null) ?? null,
  abs: strict(Math.abs),
  floor: strict(Math.floor),
  lower: strict((text) => text.toLowerCase()),
  upper: strict((text) => text.toUpperCase()),
};
const total = (values) => exact(values.reduce((sum, value) => sum + value, 0));
const AGGREGATES = {
  sum: total,
  avg: (values) => total(values) / values.length,
  min: (values) => values.reduce((a, b) => (CALLS["<"](b, a) ? b : a)),
  max: (values) => values.reduce((a, b) => (CALLS[">"](b, a) ? b : a)),
};
const CASTS = { boolean: (text) => String(text) === "true", date: String };

function evaluate(expression, record, group) {
  const { kind, name, operands, type } = expression;
  if (kind === "input") return record[expression.input];
  if (kind === "constant") return expression.value;
  if (kind === "aggregate") {
    const all = group.map((row) => (operands[0] ? evaluate(operands[0], row) : 1)).filter((value) => value !== null);
    const values = expression.distinct ? [...new Set(all)] : all;
    return name === "count" ? values.length : values.length > 0 ? AGGREGATES[name](values) : null;
  }
  const operation = kind === "cast" ? CASTS[type] && strict(CASTS[type]) : CALLS[name];
  if (!operation) throw new Unknown(name ?? type);
  return operation(...operands.map((operand) => evaluate(operand, record, group)));
}

const keyOf = (record, names) => JSON.stringify(names.map((name) => record[name]));
const only = (record, names) => Object.fromEntries(names.map((name) => [name, record[name]]));

function groupsOf(items, key) {
  const groups = new Map();
  for (const item of items) groups.get(key(item))?.push(item) ?? groups.set(key(item), [item]);
  return groups;
}

const distinctOn = (records, names) =>
  [...groupsOf(records, (record) => keyOf(record, names)).values()].map(([first]) => only(first, names));

function tuplesOf({ table, undirected: [one, other] = [], filters, columns, distinct }, tables) {
  const swapped = tables[table]
    .filter((row) => row[one] !== row[other])
    .map((row) => ({ ...row, [one]: row[other], [other]: row[one] }));
  const tuples = [...tables[table], ...swapped]
    .filter((row) => filters.every((filter) => evaluate(filter, row)))
    .map((row) => Object.fromEntries(columns.map(({ column, variable }) => [variable, row[column]])));
  return distinct
    ? distinctOn(
        tuples,
        columns.map(({ variable }) => variable),
      )
    : tuples;
}

function answersOf(join, tables) {
  const variablesOf = (atom) => join.atoms[atom].columns.map(({ variable }) => variable);
  const tests = join.negations.map(({ join: negated, keys, compared }) => {
    const answers = distinctOn(answersOf(negated, tables), negated.outputs);
    const agree = (tuple, answer) =>
      keys.every(
        ({ outer, inner, matchesNull }) => tuple[outer] === answer[inner] && (matchesNull || tuple[outer] !== null),
      ) &&
      (!compared || CALLS["="](tuple[compared.outer], answer[compared.inner]) !== false);
    return (tuple) => !answers.some((answer) => agree(tuple, answer));
  });

  const passes = (tuple, { conditions, negations }) =>
    conditions.every((at) => evaluate(join.conditions[at], tuple)) && negations.every((at) => tests[at](tuple));

  function ofLeaf({ bags, ...last }, relations) {
    const made = [];
    for (const { atoms, children, variables, kept, exists, ...own } of bags) {
      const inputs = [
        ...atoms.map((atom) => [relations[atom], variablesOf(atom)]),
        ...children.map((child) => [made[child], bags[child].kept]),
      ];
      let [tuples, met] = [[{}], []];
      for (const [relation, offered] of inputs) {
        const key = offered.filter((variable) => met.includes(variable));
        const mayJoin = (tuple) =>
          key.every((variable) => tuple[variable] !== null || join.nullable.includes(variable));
        const partners = groupsOf(relation.filter(mayJoin), (tuple) => keyOf(tuple, key));
        tuples = tuples.flatMap((tuple) =>
          (partners.get(keyOf(tuple, key)) ?? []).map((partner) => ({ ...tuple, ...partner })),
        );
        met = [...met, ...offered];
      }
      tuples = tuples.filter((tuple) => passes(only(tuple, variables), own));
      made.push(exists ? distinctOn(tuples, kept) : tuples);
    }
    return made.at(-1).filter((tuple) => passes(tuple, last));
  }

  function ofNode(node, relations) {
    if (node.kind === "leaf") return ofLeaf(node, relations);
    const partners = groupsOf(distinctOn(relations[node.atom], node.variables), (tuple) => keyOf(tuple, node.key));
    const isHeavy = (tuple) => partners.get(keyOf(tuple, node.key))?.length > node.threshold;
    const hasKey = (atom) => node.key.every((variable) => variablesOf(atom).includes(variable));
    const side = (heavy) =>
      relations.map((tuples, atom) => (hasKey(atom) ? tuples.filter((tuple) => isHeavy(tuple) === heavy) : tuples));
    return [...ofNode(node.light, side(false)), ...ofNode(node.heavy, side(true))];
  }
  return ofNode(
    join.tree,
    join.atoms.map((atom) => tuplesOf(atom, tables)),
  );
}

const comparing = (orderBy, valueIn) => (left, right) => {
  for (const { expression, descending, nulls } of orderBy) {
    const [a, b] = [left, right].map((item) => valueIn(expression, item));
    if (a !== b)
      return (a === null || b === null ? (a === null) === (nulls === "first") : a < b !== Boolean(descending)) ? -1 : 1;
  }
  return 0;
};

function rowsOf({ terms, divisor, select }, tables) {
  const signed = terms.flatMap(({ coefficient, join }) =>
    answersOf(join, tables).map((answer) => ({ coefficient, answer: only(answer, join.outputs) })),
  );
  const answers = [...groupsOf(signed, ({ answer }) => keyOf(answer, terms[0].join.outputs)).values()].flatMap(
    (equal) => new Array(total(equal.map(({ coefficient }) => coefficient)) / divisor).fill(equal[0].answer),
  );
  const { columns, groupBy, having, distinct, orderBy, offset, limit } = select;
  const isOneGroup = groupBy.length === 0 && (having || JSON.stringify(select).includes('"kind":"aggregate"'));
  const keyed = () => groupsOf(answers, (answer) => JSON.stringify(groupBy.map((key) => evaluate(key, answer))));
  const groups = isOneGroup
    ? [answers]
    : groupBy.length > 0
      ? [...keyed().values()]
      : answers.map((answer) => [answer]);
  const valueIn = (expression, group) => evaluate(expression, group[0], group);
  const rows = groups
    .filter((group) => !having || valueIn(having, group))
    .sort(comparing(orderBy, valueIn))
    .map((group) => columns.map(({ expression }) => valueIn(expression, group)));
  const kept = distinct ? [...groupsOf(rows, JSON.stringify).values()].map(([row]) => row) : rows;
  return kept.slice(offset?.value).slice(0, limit?.value);
}

export function execute({ formatVersion, tables: derived, result }, stored) {
  if (formatVersion !== 1) throw new Error(`the format ${formatVersion} is unknown`);
  const tables = { ...stored };
  for (const { name, columns, blocks, rows, numbering } of derived) {
    let all = [
      ...blocks.flatMap((block) => rowsOf(block, tables)),
      ...rows.map((row) => row.map((value) => evaluate(value))),
    ];
    if (numbering) {
      const parts = groupsOf(all.sort(comparing(numbering.orderBy, evaluate)), (row) =>
        JSON.stringify(row.slice(0, numbering.within)),
      );
      all = [...parts.values()].flatMap((part) => part.map((row, at) => [...row, at + 1]));
    }
    tables[name] = all.map((row) => Object.fromEntries(columns.map((column, at) => [column, row[at]])));
  }
  return rowsOf(result, tables);
}
