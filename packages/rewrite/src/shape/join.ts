import { expressionOfFilter } from "#dialects";
import {
  call,
  conjunctsOf,
  type Expression,
  excerpt,
  type Filter,
  input,
  inputsOf,
  isOrdering,
  keyOfData,
  type Operand,
  type Query,
  withInputs,
} from "#hypergraph";
import {
  type Body,
  countedVariables,
  joinOf,
  keepsDuplicates,
  mindsRepeats,
  type ResolvedAtom,
  resolveBody,
  variablesMatchingNull,
  variablesRead,
} from "#planner";
import { hasAll, keysOf, type NegationKey, type PlanAtom, type PlanColumn, variablesOfAtom } from "../format/plan.js";
import { forJson } from "./constants.js";
import type { NumberedJoin } from "./figures.js";
import type { Outlines } from "./tables.js";

/** A join in a plan's own terms, before anything is chosen. */
export interface ShapedJoin extends NumberedJoin {
  readonly query: Query;
  /** The query's own, and then those that give a subquery the outer values that it compares with. */
  readonly atoms: readonly PlanAtom[];
  /** For each atom, the position of the query's atom that it reads. */
  readonly origins: readonly number[];
  /** For each atom, the declared keys of which it reads all columns. */
  readonly keys: readonly (readonly (readonly string[])[])[];
  readonly conditions: readonly Expression[];
  readonly negations: readonly ShapedNegation[];
  readonly nullable: readonly string[];
  readonly repeats: boolean;
  /** Where repeats count: the atoms of each subquery that has variables of its own, which do not count. */
  readonly subqueries: readonly ShapedSubquery[];
  /** Why one column's value cannot stand for that of another that it equals. */
  readonly doubt?: string;
  nameOf(variable: string): string;
}

export interface ShapedNegation {
  readonly join: ShapedJoin;
  readonly keys: readonly NegationKey[];
  readonly compared?: NegationKey;
}

export interface ShapedSubquery {
  readonly own: readonly string[];
  readonly atoms: readonly number[];
}

export async function shapedJoin(query: Query, tables: Outlines): Promise<ShapedJoin> {
  const body = await resolveBody(tables, query);
  const { numberOf, vertices, notNull } = body.variables;
  const read = query.select ? variablesRead(query.select) : query.head;
  const names = vertices.map((name, number) => read.find((other) => numberOf(other) === number) ?? name);
  const nameOf = (variable: string) => names[numberOf(variable)] ?? variable;
  const repeats = query.select !== undefined && mindsRepeats(query.select);

  const atoms = body.scans.map((resolved) =>
    atomOf(resolved, body, names, repeats && (!keepsDuplicates(query) || Boolean(resolved.atom.exists))),
  );
  const keys = [];
  for (const { atom, scan } of body.scans) {
    const variableAt = (position: number) =>
      names[scan.outputs.find(({ column }) => column === position)?.variable ?? -1];
    const declared = (await tables.shapeOf(atom.relation, atom.schema))?.keys ?? [];
    keys.push(
      declared
        .map((key) => key.flatMap((at) => variableAt(at) ?? []))
        .filter((key, at) => key.length === declared[at]?.length),
    );
  }
  const conditions = conditionsOf(body, names).map(forJson);
  const negations: ShapedNegation[] = [];
  for (const { query: negated, compared } of query.negations ?? []) {
    const join = await shapedJoin({ ...negated, select: undefined }, tables);
    const pairOf = (name: string) => ({ outer: nameOf(name), inner: join.nameOf(name) });
    const keys = negated.head
      .filter((name) => name !== compared)
      .map((name) => ({
        ...pairOf(name),
        ...(variablesMatchingNull(negated).includes(name) && { matchesNull: true }),
      }));
    negations.push({ join, keys, ...(compared !== undefined && { compared: pairOf(compared) }) });
  }

  const counted = repeats ? countedVariables(query).map(nameOf) : names;
  const tested = [...conditions.map(inputsOf), ...negations.map((each) => keysOf(each).map(({ outer }) => outer))];
  return {
    ...joinOf(body, false),
    ...withSubqueries(atoms, tested, counted),
    ...{ query, names, nameOf, keys, conditions, negations, repeats },
    nullable: names.filter((_, number) => !notNull.has(number)),
    doubt: doubtIn(body) ?? negations.find(({ join }) => join.doubt)?.join.doubt,
  };
}

function atomOf(
  { atom, shape, scan }: ResolvedAtom,
  body: Body,
  names: readonly string[],
  distinct: boolean,
): PlanAtom {
  const columnAt = (position: number): PlanColumn => shape.names?.[position] ?? position;
  const isJoined = (position: number) =>
    scan.outputs.some(
      ({ column, variable }) =>
        column === position &&
        body.variables.notNull.has(variable) &&
        body.scans.some(
          (other) => other.scan !== scan && other.scan.outputs.some((output) => output.variable === variable),
        ),
    );
  // The join itself drops these nulls.
  const isNeeded = (filter: Filter<number>) =>
    !(filter.kind === "not" && filter.filter.kind === "null" && isJoined(filter.filter.column));
  // A rule's number finds the text that it prints as.
  const typed = (filter: Filter<number>): Filter<number> =>
    filter.kind === "compare" &&
    !isOrdering(filter.operator) &&
    shape.types?.[filter.column] === "text" &&
    filter.value !== null
      ? { ...filter, value: String(filter.value) }
      : filter;
  const tests = [
    ...scan.filters.filter(isNeeded).map(typed).map(expressionOfFilter),
    ...(scan.test ? [scan.test] : []),
  ];
  const filters = tests.flatMap(conjunctsOf).map((test) => forJson(withInputs(test, columnAt)));
  return {
    table: shape.exactName ?? atom.relation,
    ...(atom.schema !== undefined && { schema: atom.schema }),
    ...(atom.final && { final: true }),
    ...(shape.undirected && { undirected: [columnAt(0), columnAt(1)] }),
    filters: [...new Map(filters.map((filter) => [keyOfData(filter), filter])).values()],
    columns: scan.outputs.map(({ column, variable }) => ({
      column: columnAt(column),
      variable: names[variable] ?? "",
    })),
    distinct,
  };
}

/** All that no one row decides. */
function conditionsOf({ query, conditions, variables }: Body, names: readonly string[]): Expression[] {
  const named = (number: number) => names[number] ?? "";
  const isConstant = (side: Operand) => side.kind === "constant";
  return [
    ...conditions.map(({ left, operator, right }) => call(operator, input(named(left)), input(named(right)))),
    ...query.comparisons.flatMap(({ left, operator, right }) =>
      isConstant(left) && isConstant(right) ? [call<string>(operator, left, right)] : [],
    ),
    ...(query.predicates ?? [])
      .flatMap(conjunctsOf)
      .map((each) => withInputs(each, (name) => named(variables.numberOf(name)))),
  ];
}

/** Finds the subqueries, and gives each the outer values that only its conditions name. */
function withSubqueries(own: readonly PlanAtom[], tested: readonly (readonly string[])[], counted: readonly string[]) {
  const isOwn = (variable: string) => !counted.includes(variable);
  let classes: string[][] = [];
  for (const edge of [...own.map(variablesOfAtom), ...tested].map((edge) => edge.filter(isOwn))) {
    const met = classes.filter((members) => members.some((variable) => edge.includes(variable)));
    if (edge.length > 0)
      classes = [...classes.filter((members) => !met.includes(members)), [...new Set([...met.flat(), ...edge])]];
  }
  const [atoms, origins] = [[...own], [...own.keys()]];
  const subqueries = classes.map((members): ShapedSubquery => {
    const touches = (edge: readonly string[]) => edge.some((variable) => members.includes(variable));
    const inside = [...own.keys()].filter((at) => touches(own[at] ? variablesOfAtom(own[at]) : []));
    const variablesInside = () => atoms.flatMap((atom, at) => (inside.includes(at) ? variablesOfAtom(atom) : []));
    const named = [...variablesInside(), ...tested.filter(touches).flat()].filter((variable) => !isOwn(variable));
    for (const variable of named) {
      // One that also has the subquery's keys joins it without a product.
      const overlap = (atom: PlanAtom) => variablesOfAtom(atom).filter((other) => named.includes(other)).length;
      const [atom] = own.filter((each) => hasAll(each, [variable])).sort((one, other) => overlap(other) - overlap(one));
      if (!atom || variablesInside().includes(variable)) continue;
      origins.push(own.indexOf(atom));
      inside.push(
        atoms.push({ ...atom, columns: atom.columns.filter((each) => named.includes(each.variable)), distinct: true }) -
          1,
      );
    }
    return { own: members, atoms: inside };
  });
  return { atoms, origins, subqueries };
}

/** Equality across types, or under a collation, is not transitive, and equal values there may print differently. */
function doubtIn({ scans }: Body): string | undefined {
  const columns = scans.flatMap(({ atom, shape, scan }) =>
    scan.outputs.map(({ variable, column }) => {
      const name = excerpt(`${atom.relation}.${shape.names?.[column] ?? column}`);
      return {
        variable,
        name,
        type: shape.facts?.[column]?.comparesAs ?? shape.types?.[column],
        ...shape.facts?.[column],
      };
    }),
  );
  const loose = columns.find(({ isLoose }) => isLoose);
  if (loose) return `equal values of ${loose.name} may be spelled differently`;
  for (const { variable, name, type } of columns) {
    const other = columns.find((each) => each.variable === variable && type && each.type && each.type !== type);
    if (other) return `${name} and ${other.name} are joined, but differ in type`;
  }
  return undefined;
}
