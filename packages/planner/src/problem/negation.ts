import {
  type Expression,
  isSubset,
  type Negation,
  type Query,
  setOf,
  singleton,
  unionOf,
  type VertexSet,
} from "#hypergraph";
import type { Check, Relation, Store, VariableTypes } from "../contract/store.js";
import { checkOf, Pending, predicateChecks, resolveBody } from "./body.js";
import { type Variables, variablesInside } from "./numbering.js";
import { type ResolvedAtom, refuseDoubtsBetween } from "./types.js";

/** The body that a negation stands in. */
export interface Outer<R extends Relation> {
  readonly variables: Variables;
  readonly scans: readonly ResolvedAtom[];
  readonly types: VariableTypes;
  readonly relations: readonly R[];
}

/** A query's predicates and negations. Each negated query is answered here, and becomes relations to be absent from. */
export async function checksOf<R extends Relation>(
  store: Store<R>,
  query: Query,
  outer: Outer<R>,
): Promise<Check<R>[]> {
  const checks: Check<R>[] = predicateChecks(query, outer.variables, outer.types);
  for (const negation of query.negations ?? []) {
    for (const relation of await excludedBy(store, negation, outer)) {
      if (relation.size > 0) checks.push({ kind: "absent", variables: relation.variables, relation });
    }
  }
  return checks;
}

async function excludedBy<R extends Relation>(
  store: Store<R>,
  { query, compared }: Negation,
  outer: Outer<R>,
): Promise<R[]> {
  const { numberOf } = outer.variables;
  const keys = query.head.filter((name) => name !== compared).map(numberOf);
  const answers = await answersOf(store, query, keys, outer);
  if (!answers || compared === undefined) return answers ? [answers] : [];

  // NOT IN also fails on a null in the list, and on a null beside a list that is not empty.
  const variable = numberOf(compared);
  const isNull: Expression<number> = { kind: "call", name: "is null", operands: [{ kind: "input", input: variable }] };
  const nullsOf = (relation: R) => store.where(relation, [], [checkOf(isNull, outer.types)]);
  const excluded = [answers, await store.project(await nullsOf(answers), setOf(keys))];
  const home = outer.relations.find(({ variables }) => isSubset(singleton(variable), variables));
  if (!home || keys.includes(variable)) return excluded;
  const outerNull = await store.project(await nullsOf(home), singleton(variable));
  return [...excluded, await store.join(await store.project(answers, setOf(keys)), outerNull)];
}

/** The negated query's answers, without a null among `keys`. Undefined if a comparison of constants fails. */
async function answersOf<R extends Relation>(store: Store<R>, query: Query, keys: readonly number[], outer: Outer<R>) {
  const numbered = variablesInside(query, outer.variables);
  const variables = { ...numbered, notNull: new Set([...numbered.notNull, ...keys]) };
  const { scans, types, conditions, isFalse } = await resolveBody(store, query, variables);
  for (const name of query.head)
    refuseDoubtsBetween(columnsOf(variables.numberOf(name), [...outer.scans, ...scans]), "=");
  if (isFalse) return undefined;
  const relations: R[] = [];
  for (const { scan } of scans) relations.push(await store.scan(scan));
  const pending = new Pending(store, conditions, await checksOf(store, query, { variables, scans, types, relations }));
  const parts: R[] = [];
  for (let part of relations) {
    // Before a join, it pays to drop the keys that the outer body never asks for.
    for (const other of relations.length > 1 ? outer.relations : []) {
      const shared = part.variables & other.variables & setOf(keys);
      if (shared !== 0n) part = await store.semijoin(part, await store.project(other, shared));
    }
    parts.push(await pending.applyTo(part));
  }
  return joinedOnto(store, parts, setOf(query.head.map(variables.numberOf)), pending);
}

function columnsOf(variable: number, scans: readonly ResolvedAtom[]) {
  return scans.flatMap(({ shape, scan }) =>
    scan.outputs.flatMap(({ variable: other, column }) =>
      other === variable ? { type: shape.types?.[column], ...shape.notes?.[column] } : [],
    ),
  );
}

/** Takes the smallest join again and again, and drops each variable as soon as nothing needs it. */
async function joinedOnto<R extends Relation>(
  store: Store<R>,
  given: readonly R[],
  head: VertexSet,
  pending: Pending<R>,
): Promise<R> {
  const parts: R[] = [];
  for (const [at, part] of given.entries()) {
    const needed = head | pending.variables | unionOf(given.toSpliced(at, 1).map(({ variables }) => variables));
    parts.push(await store.project(part, part.variables & needed));
  }
  let best: { left: number; right: number; size: number } | undefined;
  for (const [right, one] of parts.entries()) {
    for (const [left, other] of parts.slice(0, right).entries()) {
      const size = (await store.joinSizes(other, one)).reduce((sum, part) => sum + part, 0);
      if (!best || size < best.size) best = { left, right, size };
    }
  }
  if (!best) return parts[0] as R;
  const joined = await pending.applyTo(await store.join(parts[best.left] as R, parts[best.right] as R));
  return joinedOnto(store, [joined, ...parts.toSpliced(best.right, 1).toSpliced(best.left, 1)], head, pending);
}
