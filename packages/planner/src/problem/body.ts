import {
  type Expression,
  holds,
  InputError,
  inputsOf,
  isSubset,
  LimitError,
  type Query,
  setOf,
  typedConstant,
  unionOf,
  type VertexSet,
  withInputs,
} from "#hypergraph";
import type { Check, ColumnFacts, Condition, Relation, Store, VariableTypes } from "../contract/store.js";
import type { Variables } from "./numbering.js";
import { scanOf } from "./scans.js";
import { type ResolvedAtom, type Typing, typeVariables } from "./types.js";

const MOST_ATOMS = 200;

/** A query's body, resolved against the tables but not yet read. */
export interface Body {
  /** One for each atom. */
  readonly scans: readonly ResolvedAtom[];
  readonly types: VariableTypes;
  readonly facts: readonly ColumnFacts[];
  readonly printerOf: Typing["printerOf"];
  /** The comparisons that no scan decides. */
  readonly conditions: readonly Condition[];
  /** A comparison of constants fails. */
  readonly isFalse: boolean;
}

/** Every atom is resolved before any is read, so that a mistake shows at once. */
export async function resolveBody(store: Pick<Store, "shapeOf">, query: Query, variables: Variables): Promise<Body> {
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
  const edges = scans.map(({ scan }) => setOf(scan.outputs.map(({ variable }) => variable)));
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
    const own = scans.flatMap(({ shape, scan }) =>
      scan.outputs.flatMap((output) => (output.variable === variable ? [shape.facts?.[output.column] ?? {}] : [])),
    );
    const kinds = own.map(({ numbers }) => numbers);
    return {
      isNeverNull: variables.notNull.has(variable) || own.some(({ isNeverNull }) => isNeverNull),
      numbers: kinds.includes(undefined) ? undefined : kinds.includes("finite") ? "finite" : "exact",
    };
  });
  return { scans, types, facts, printerOf: typing.printerOf, conditions, isFalse };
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
