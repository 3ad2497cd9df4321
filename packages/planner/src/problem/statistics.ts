import {
  type Atom,
  type Bound,
  type DegreeConstraint,
  formatAtom,
  formatBound,
  formatDegree,
  InputError,
  isSubset,
  membersOf,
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
import type { BoundAtom, Problem } from "./problem.js";

/** In `guard`, each value of `key` goes with at most `degree` values of `variables`, which include the key. */
export interface Statistic<R extends Relation> {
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
export async function checkDeclared<R extends Relation>(store: Store<R>, problem: Problem<R>): Promise<Statistic<R>[]> {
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
  return statistics;
}

/** One guard that keeps the bound is enough, as in the paper. */
async function checkDegree<R extends Relation>(store: Store<R>, problem: Problem<R>, constraint: DegreeConstraint) {
  const key = setOf(constraint.given.map(problem.numberOf));
  const variables = key | setOf(constraint.variables.map(problem.numberOf));
  let offence: string | undefined;
  for (const guard of problem.atoms.filter(({ relation }) => isSubset(variables, relation.variables))) {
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

function describeKey(names: readonly string[], values: Row): string {
  const show = (value: unknown) => (typeof value === "string" ? JSON.stringify(value) : String(value));
  return names.length === 0
    ? "there are"
    : `${names.map((name, at) => `${name} = ${show(values[at])}`).join(", ")} has`;
}

function inTuples(bound: Bound, N: number): string {
  return bound.exponent === "0" ? "" : `, which is ${Math.floor(tuplesOf(bound, N) * ROUNDING)} for N = ${N}`;
}

/** For each atom and each key on which it meets another: the number of keys, and the largest degree. */
export async function measureDegrees<R extends Relation>(store: Store<R>, problem: Problem<R>) {
  const statistics: Statistic<R>[] = [];
  for (const guard of problem.atoms) {
    const { relation } = guard;
    const { variables } = relation;
    const shared = new Set(problem.atoms.map((other) => other.relation.variables & variables));
    const singles = sizeOf(variables) <= WIDEST_ATOM_MEASURED_WHOLE ? membersOf(variables).map(singleton) : [];
    for (const key of new Set([...shared, ...singles])) {
      if (key === 0n || key === variables) continue;
      statistics.push({ guard, key, variables, degree: (await store.largestDegree(relation, key)).degree });
      if (!shared.has(key)) continue;
      statistics.push({ guard, key: 0n, variables: key, degree: (await store.project(relation, key)).size });
    }
  }
  return statistics;
}

/** The query with the data's N and sizes, and these degrees, in place of what it declared. */
export function withStatistics<R extends Relation>(problem: Problem<R>, statistics: readonly Statistic<R>[]): Query {
  const { query, atoms, N, numberOf, graph } = problem;
  const tuples = (count: number): Bound => ({ factor: count, exponent: "0" });
  const degrees = statistics.map(({ guard: { atom, copies }, key, variables, degree }): DegreeConstraint => {
    const inside = (set: VertexSet) => [
      ...variablesIn(atom.terms).filter((name) => isSubset(singleton(numberOf(name)), set)),
      ...namesOf(graph, set).filter((name) => name === copies),
    ];
    return { given: inside(key), variables: inside(variables & ~key), bound: tuples(degree) };
  });
  return {
    ...query,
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
