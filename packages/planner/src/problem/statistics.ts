import {
  type Atom,
  type Bound,
  type DegreeConstraint,
  formatAtom,
  formatBound,
  formatDegree,
  formatNorm,
  InputError,
  isSubset,
  membersOf,
  type NormConstraint,
  namesOf,
  type Query,
  setOf,
  singleton,
  sizeOf,
  tuplesOf,
  type VertexSet,
  variablesIn,
} from "#hypergraph";
import type { Row } from "../contract/engine.js";
import type { Relation, Store } from "../contract/store.js";
import { type SurveyedStore, surveyOf } from "../contract/survey.js";
import type { BoundAtom, BoundQuery } from "./problem.js";

/** In `guard`, each value of `key` goes with at most `degree` values of `variables`, which include the key. */
export interface GuardedDegree<R extends Relation> {
  readonly guard: BoundAtom<R>;
  readonly key: VertexSet;
  readonly variables: VertexSet;
  readonly degree: number;
}

// Powers of N are rounded: N^(1/3) of 1000 comes out just below 10.
const ROUNDING = 1 + 1e-9;
// In wider atoms, only the variables that join are measured.
const WIDEST_ATOM_MEASURED_WHOLE = 3;

/** Checks what the query declares against the data, and gives the declared degrees as measured. */
export async function checkDeclared<R extends Relation>(
  store: Store<R>,
  problem: BoundQuery<R>,
): Promise<GuardedDegree<R>[]> {
  for (const { atom, relation } of problem.atoms) {
    if (!atom.size || relation.size <= tuplesOf(atom.size, problem.N) * ROUNDING) continue;
    throw new InputError(
      `the data breaks size(${atom.relation}) <= ${formatBound(atom.size)}${inTuples(atom.size, problem.N)}: ` +
        `${formatAtom(atom)} has ${relation.size} tuples; raise the bound or remove it`,
      atom.place,
    );
  }
  const statistics = [];
  for (const constraint of problem.query.degrees) statistics.push(await checkDegree(store, problem, constraint));
  for (const constraint of problem.query.norms ?? []) statistics.push(await checkNorm(store, problem, constraint));
  return statistics;
}

/** The atoms that a constraint may be about. One that keeps the bound is enough, as in the paper. */
function guardsOf<R extends Relation>(problem: BoundQuery<R>, constraint: DegreeConstraint) {
  const key = setOf(constraint.given.map(problem.numberOf));
  const variables = key | setOf(constraint.variables.map(problem.numberOf));
  return { key, variables, guards: problem.atoms.filter(({ relation }) => isSubset(variables, relation.variables)) };
}

async function checkDegree<R extends Relation>(store: Store<R>, problem: BoundQuery<R>, constraint: DegreeConstraint) {
  const { key, variables, guards } = guardsOf(problem, constraint);
  let offence: string | undefined;
  for (const guard of guards) {
    const worst = await store.largestDegree(await store.project(guard.relation, variables), key);
    const { degree } = worst;
    if (degree <= tuplesOf(constraint.bound, problem.N) * ROUNDING) return { guard, key, variables, degree };
    offence ??= `in ${formatAtom(guard.atom)}, ${describeKey(namesOf(problem.graph, key), worst.key)} ${degree} values`;
  }
  throw new InputError(
    `the data breaks ${formatDegree(constraint)}${inTuples(constraint.bound, problem.N)}: ` +
      `${offence ?? "no atom has the"} of ${constraint.variables.join(", ")}; raise the bound or remove it`,
    constraint.place,
  );
}

async function checkNorm<R extends Relation>(
  store: SurveyedStore<R>,
  problem: BoundQuery<R>,
  constraint: NormConstraint,
) {
  const { key, variables, guards } = guardsOf(problem, constraint);
  let offence: string | undefined;
  for (const guard of guards) {
    const counts = await (await surveyOf(store)).degreeCounts(await store.project(guard.relation, variables), key);
    const [norm, degree] = [normOf(counts, constraint.p), normOf(counts, Number.POSITIVE_INFINITY)];
    if (norm <= tuplesOf(constraint.bound, problem.N) * ROUNDING) return { guard, key, variables, degree };
    offence ??= `in ${formatAtom(guard.atom)} that norm is ${Math.ceil(norm * 100) / 100}`;
  }
  throw new InputError(
    `the data breaks ${formatNorm(constraint)}${inTuples(constraint.bound, problem.N)}: ` +
      `${offence ?? "no atom has all those variables"}; raise the bound or remove it`,
    constraint.place,
  );
}

/** The p-norm of a list of degrees. Dividing by the largest keeps high powers within a double. */
export function normOf(counts: readonly { degree: number; keys: number }[], p: number): number {
  const largest = counts.reduce((most, { degree }) => Math.max(most, degree), 0);
  if (p === Number.POSITIVE_INFINITY) return largest;
  return largest * counts.reduce((sum, { degree, keys }) => sum + keys * (degree / largest) ** p, 0) ** (1 / p);
}

function describeKey(names: readonly string[], values: Row): string {
  const show = (value: unknown) => (typeof value === "string" ? JSON.stringify(value) : String(value));
  return names.length === 0
    ? "there are"
    : `${names.map((name, at) => `${name} = ${show(values[at])}`).join(", ")} has`;
}

function inTuples(bound: Bound, N: number): string {
  return bound.exponent === "0" ? "" : `, which is ${Math.floor(tuplesOf(bound, N) * ROUNDING)} for N = ${N}`;
}

/** The sets of an atom's variables whose degrees are measured, and those of them on which it meets another atom. */
export function keysOf(problem: BoundQuery<Relation>, { variables }: Relation): Record<"all" | "joined", VertexSet[]> {
  const proper = (keys: VertexSet[]) => [...new Set(keys)].filter((key) => key !== 0n && key !== variables);
  const joined = proper(problem.atoms.map((other) => other.relation.variables & variables));
  const singles = sizeOf(variables) <= WIDEST_ATOM_MEASURED_WHOLE ? membersOf(variables).map(singleton) : [];
  return { joined, all: proper([...joined, ...singles]) };
}

/** For each atom and each key on which it meets another: the number of keys, and the largest degree. */
export async function measureDegrees<R extends Relation>(store: Store<R>, problem: BoundQuery<R>) {
  const statistics: GuardedDegree<R>[] = [];
  for (const guard of problem.atoms) {
    const { relation } = guard;
    const { variables } = relation;
    const { all, joined } = keysOf(problem, relation);
    for (const key of all) {
      statistics.push({ guard, key, variables, degree: (await store.largestDegree(relation, key)).degree });
      if (!joined.includes(key)) continue;
      statistics.push({ guard, key: 0n, variables: key, degree: (await store.project(relation, key)).size });
    }
  }
  return statistics;
}

export const tuples = (count: number): Bound => ({ factor: count, exponent: "0" });

/** What an atom calls these variables. */
export function namesIn(
  { numberOf, graph }: BoundQuery<Relation>,
  { atom, copies }: BoundAtom<Relation>,
  set: VertexSet,
) {
  return [
    ...variablesIn(atom.terms).filter((name) => isSubset(singleton(numberOf(name)), set)),
    ...namesOf(graph, set).filter((name) => name === copies),
  ];
}

/** The query with the data's N, sizes and degrees, in place of those that it declared. Its declared norms hold. */
export async function measureQuery<R extends Relation>(store: Store<R>, problem: BoundQuery<R>): Promise<Query> {
  const { query, atoms, N } = problem;
  const statistics = [...(await checkDeclared(store, problem)), ...(await measureDegrees(store, problem))];
  const degrees = statistics.map(({ guard, key, variables, degree }): DegreeConstraint => {
    const inside = (set: VertexSet) => namesIn(problem, guard, set);
    return { given: inside(key), variables: inside(variables & ~key), bound: tuples(degree) };
  });
  return {
    ...query,
    // Moments have no syntax and are not checked, so any that the query has may be of other data.
    ...(query.moments && { moments: [] }),
    N,
    head: [...query.head, ...atoms.flatMap(({ copies }) => copies ?? [])],
    atoms: atoms.map(({ atom, relation, copies }) => ({ ...withCopies(atom, copies), size: tuples(relation.size) })),
    degrees: degrees.filter(({ variables }) => variables.length > 0),
  };
}

function withCopies(atom: Atom, name: string | undefined): Atom {
  if (name === undefined) return atom;
  return { ...atom, terms: [...atom.terms, { kind: "variable", name }], columns: atom.columns?.concat(name) };
}

export function declaresNothing({ degrees, norms, atoms }: Query): boolean {
  return degrees.length === 0 && !norms?.length && atoms.every(({ size }) => !size);
}
