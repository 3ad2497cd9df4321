import { isOrdering, type ValueType, variablesIn } from "#hypergraph";
import { commonType } from "#values";
import type { ColumnLink, TableShape } from "../contract/store.js";
import type { Body } from "./body.js";
import { comparedColumns, mayBePattern } from "./may-be-pattern.js";

type LinkedColumn = ColumnLink["columns"][number];

/** The classes of columns whose values a body and its negations compare with each other. */
export function linksOf(body: Body): ColumnLink[] {
  const shapes: TableShape[] = [];
  const nameOf = ({ shape, column }: LinkedColumn) =>
    `${shapes.includes(shape) ? shapes.indexOf(shape) : shapes.push(shape) - 1} ${column}`;
  const classes = new Map<string, ColumnLink>();
  for (const link of [...ownLinks(body), ...(mayBePattern(body.query) ? patternLinks(body) : [])]) {
    const parts = [link, ...new Set(link.columns.flatMap((column) => classes.get(nameOf(column)) ?? []))];
    const columns = new Map(parts.flatMap((part) => part.columns).map((column) => [nameOf(column), column]));
    const united = { columns: [...columns.values()], order: parts.findLast(({ order }) => order)?.order };
    for (const name of columns.keys()) classes.set(name, united);
  }
  return [...new Set(classes.values())];
}

function columnsOf({ scans }: Body, variable: number): LinkedColumn[] {
  return scans.flatMap(({ shape, scan }) => {
    return scan.outputs.flatMap((output) => (output.variable === variable ? { shape, column: output.column } : []));
  });
}

const orderFor = (type: ValueType | undefined) => (type === "text" ? "text" : "value");

function ownLinks(body: Body): ColumnLink[] {
  const joined = body.types
    .map((_, variable) => ({ columns: columnsOf(body, variable) }))
    .filter(({ columns }) => columns.length > 1);
  const compared = body.conditions.map(({ left, operator, right, type }): ColumnLink => {
    return {
      columns: [...columnsOf(body, left), ...columnsOf(body, right)],
      order: isOrdering(operator) ? orderFor(type) : undefined,
    };
  });
  const negated = body.negations.flatMap(({ body: inner }) => {
    const head = inner.query.head.map(inner.variables.numberOf);
    return [
      ...ownLinks(inner),
      ...head.map((variable) => ({ columns: [...columnsOf(body, variable), ...columnsOf(inner, variable)] })),
    ];
  });
  return [...joined, ...compared, ...negated];
}

/** A pattern may merge or order any variables that it compares, and a graph numbers all its vertices alike. */
function patternLinks(body: Body): ColumnLink[] {
  const { query, variables, types, scans } = body;
  const linking = (members: readonly number[], isOrdered: boolean): ColumnLink => ({
    columns: members.flatMap((variable) => columnsOf(body, variable)),
    order: isOrdered ? orderFor(commonType(members.map((variable) => types[variable]))) : undefined,
  });
  const compared = [
    ...query.comparisons.map(({ left, operator, right }) => ({
      operator,
      pair: variablesIn([left, right]).map(variables.numberOf),
    })),
    ...scans.flatMap(({ scan }) =>
      comparedColumns(scan.filters).map(({ column, operator, other }) => ({
        operator,
        pair: scan.outputs
          .filter((output) => output.column === column || output.column === other)
          .map(({ variable }) => variable),
      })),
    ),
  ].filter(({ pair }) => pair.length === 2);
  const isGraph = scans.every(({ scan }) => scan.outputs.length <= 2);
  const ofType = (type: ValueType | undefined) => [...types.keys()].filter((variable) => types[variable] === type);
  return [
    ...compared.map(({ pair, operator }) => linking(pair, isOrdering(operator))),
    ...(isGraph ? [...new Set(types)].map((type) => linking(ofType(type), false)) : []),
    ...edgeLinks(body),
  ];
}

/** To see whether edges go both ways, their two ends are compared. */
function edgeLinks({ scans, negations }: Body): ColumnLink[] {
  const edges = scans.filter(({ shape }) => shape.width === 2 && shape.types?.[0] === shape.types?.[1]);
  const own = edges.map(({ shape }) => ({ columns: [0, 1].map((column) => ({ shape, column })) }));
  return [...own, ...negations.flatMap(({ body }) => edgeLinks(body))];
}
