import {
  type Expression,
  holds,
  InputError,
  inputsOf,
  isSubset,
  LimitError,
  type Negation,
  type Query,
  setOf,
  typedConstant,
  unionOf,
  type VertexSet,
  withInputs,
} from "#hypergraph";
import type { Check, ColumnFacts, Condition, Relation, Scan, Store, VariableTypes } from "../contract/store.js";
import { type Variables, variablesInside, variablesMatchingNull, variablesOfBody } from "./numbering.js";
import { scanOf } from "./scans.js";
import { type ResolvedAtom, refuseDoubtsBetween, type Typing, typeVariables } from "./types.js";

const MOST_ATOMS = 200;

/** A query's body, resolved against the tables but not yet read. */
export interface Body {
  readonly query: Query;
  readonly variables: Variables;
  /** One for each atom. */
  readonly scans: readonly ResolvedAtom[];
  readonly types: VariableTypes;
  readonly facts: readonly ColumnFacts[];
  readonly notesOf: Typing["notesOf"];
  readonly negations: readonly ResolvedNegation[];
  /** The comparisons that no scan decides. */
  readonly conditions: readonly Condition[];
  /** A comparison of constants fails. */
  readonly isFalse: boolean;
}

export interface ResolvedNegation {
  /** Its head has the numbers that it has outside. */
  readonly body: Body;
  /** The head, without the variable that NOT IN compares. */
  readonly keys: VertexSet;
  readonly compared?: number;
}

/** Every atom is resolved before any is read, so that a mistake shows at once. */
export async function resolveBody(
  store: Pick<Store, "shapeOf">,
  query: Query,
  variables = variablesOfBody(query),
): Promise<Body> {
  if (query.atoms.length > MOST_ATOMS) {
    throw new LimitError("size", `the query has ${query.atoms.length} atoms, and at most ${MOST_ATOMS} can be run`);
  }
  const resolved: ResolvedAtom[] = [];
  for (const atom of query.atoms) {
    const shape = await store.shapeOf(atom.relation, atom.schema);
    if (!shape) throw new InputError(`there is no relation ${atom.relation}; add a table of that name`, atom.place);
    resolved.push({ atom, shape, scan: { ...scanOf(atom, shape, query, variables), schema: atom.schema } });
  }
  const typing = typeVariables(query, resolved, variables.numberOf);
  const scans = resolved.map((each, at) => ({ ...each, scan: typing.scans[at] ?? each.scan }));
  const types = variables.vertices.map((_, variable) => typing.typeOf(variable));
  const edges = scans.map(({ scan }) => variablesOfScan(scan));
  const conditions = query.comparisons.flatMap(({ left, operator, right }): Condition[] => {
    if (left.kind !== "variable" || right.kind !== "variable") return [];
    const condition = { left: variables.numberOf(left.name), operator, right: variables.numberOf(right.name) };
    const type = typing.orderOf(condition.left);
    return edges.some((edge) => isSubset(variablesOfCondition(condition), edge)) ? [] : [{ ...condition, type }];
  });
  const isFalse = query.comparisons.some(
    ({ left, operator, right }) =>
      left.kind === "constant" &&
      right.kind === "constant" &&
      !holds(typedConstant(left.value), operator, typedConstant(right.value)),
  );
  const facts = variables.vertices.map((_, variable): ColumnFacts => {
    const own = columnFactsOf({ scans }, variable);
    const kinds = own.map(({ numbers }) => numbers);
    return {
      isNeverNull: variables.notNull.has(variable) || own.some(({ isNeverNull }) => isNeverNull),
      numbers: kinds.includes(undefined) ? undefined : kinds.includes("finite") ? "finite" : "exact",
    };
  });
  const negations: ResolvedNegation[] = [];
  for (const negation of query.negations ?? [])
    negations.push(await resolveNegation(store, negation, variables, scans));
  return { query, variables, scans, types, facts, notesOf: typing.notesOf, conditions, negations, isFalse };
}

async function resolveNegation(
  store: Pick<Store, "shapeOf">,
  { query, compared }: Negation,
  outer: Variables,
  scans: readonly ResolvedAtom[],
) {
  const keys = query.head.filter((name) => name !== compared).map(outer.numberOf);
  const inner = variablesInside(query, outer);
  const nullable = variablesMatchingNull(query).map(inner.numberOf);
  const notNull = new Set([...inner.notNull, ...keys.filter((key) => !nullable.includes(key))]);
  const body = await resolveBody(store, { ...query, select: undefined }, { ...inner, notNull });
  for (const variable of query.head.map(outer.numberOf)) {
    const columns = [...scans, ...body.scans].flatMap(({ shape, scan }) =>
      scan.outputs
        .filter((output) => output.variable === variable)
        .map(({ column }) => ({ type: shape.types?.[column], ...shape.notes?.[column] })),
    );
    refuseDoubtsBetween(columns, "=");
  }
  return { body, keys: setOf(keys), compared: compared === undefined ? undefined : outer.numberOf(compared) };
}

/** What the store says of each column that a body reads, or of those of one variable. */
export function columnFactsOf({ scans }: Pick<Body, "scans">, variable?: number): ColumnFacts[] {
  return scans.flatMap(({ scan, shape }) =>
    scan.outputs.flatMap((output) =>
      (variable ?? output.variable) === output.variable ? (shape.facts?.[output.column] ?? {}) : [],
    ),
  );
}

export function variablesOfScan({ outputs }: Scan): VertexSet {
  return setOf(outputs.map(({ variable }) => variable));
}

export function variablesOfCondition({ left, right }: Condition): VertexSet {
  return setOf([left, right]);
}

export function checkOf(expression: Expression<number>, types: VariableTypes): Check<never> {
  return { kind: "holds", variables: setOf(inputsOf(expression)), expression, types };
}

export function predicateChecks(
  { predicates = [] }: Query,
  { numberOf }: Variables,
  types: VariableTypes,
): Check<never>[] {
  return predicates.map((predicate) => checkOf(withInputs(predicate, numberOf), types));
}

/** Conditions and checks that are yet to be applied. */
export class Pending<R extends Relation> {
  constructor(
    private readonly store: Store<R>,
    public conditions: readonly Condition[],
    public checks: readonly Check<R>[],
  ) {}

  get edges(): VertexSet[] {
    return [...this.conditions.map(variablesOfCondition), ...this.checks.map(({ variables }) => variables)];
  }

  get variables(): VertexSet {
    return unionOf(this.edges);
  }

  /** Applies those whose variables the relation has. They are then no longer pending. */
  async applyTo(relation: R): Promise<R> {
    const conditions = this.conditions.filter((each) => isSubset(variablesOfCondition(each), relation.variables));
    const checks = this.checks.filter(({ variables }) => isSubset(variables, relation.variables));
    this.conditions = this.conditions.filter((each) => !conditions.includes(each));
    this.checks = this.checks.filter((each) => !checks.includes(each));
    return conditions.length + checks.length === 0 ? relation : this.store.where(relation, conditions, checks);
  }
}
