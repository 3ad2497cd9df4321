import {
  type Atom,
  type Hypergraph,
  holds,
  InputError,
  isSubset,
  LimitError,
  type Query,
  setOf,
  singleton,
  variablesIn,
  variablesOf,
} from "#hypergraph";
import type { Condition, Relation, Store } from "../contract/store.js";
import { type Numbering, scanOf } from "./scans.js";

const MOST_ATOMS = 200;

/** A query bound to its data. */
export interface Problem<R extends Relation> {
  readonly query: Query;
  readonly graph: Hypergraph;
  /** One for each atom of the query. */
  readonly atoms: readonly BoundAtom<R>[];
  readonly conditions: readonly Condition[];
  readonly N: number;
  /** Some atom has no tuple, or a comparison of constants fails. */
  readonly isEmpty: boolean;
  numberOf(name: string): number;
}

export interface BoundAtom<R extends Relation> {
  readonly atom: Atom;
  readonly relation: R;
  /** The variable that tells repeated rows apart, where SQL counts them and there are some. */
  readonly copies?: string;
}

/** Whether each repeated row of a table gives its own answer, as in SQL without DISTINCT. */
function keepsDuplicates({ select }: Query): boolean {
  return select?.columns.some(({ kind }) => kind === "count" || (kind === "value" && !select.distinct)) ?? false;
}

/** With `mayNarrow`, relations may lack tuples that are in no answer. N still counts their rows. */
export async function bind<R extends Relation>(store: Store<R>, query: Query, mayNarrow = false): Promise<Problem<R>> {
  if (query.atoms.length > MOST_ATOMS) {
    throw new LimitError("size", `the query has ${query.atoms.length} atoms, and at most ${MOST_ATOMS} can be run`);
  }
  const { vertices, ...numbering } = numberVariables(query);
  const { numberOf } = numbering;
  let free = setOf(query.head.map(numberOf));

  // Every atom is resolved before any is read, so that a mistake shows at once.
  const scans = [];
  for (const atom of query.atoms) {
    const shape = await store.shapeOf(atom.relation);
    if (!shape) throw new InputError(`there is no relation ${atom.relation}; add a table of that name`, atom.place);
    scans.push({ atom, scan: scanOf(atom, shape, query, numbering) });
  }

  const leftOut = (mayNarrow && store.narrow?.(scans.map(({ scan }) => scan))) || 0;
  const atoms: BoundAtom<R>[] = [];
  for (const { atom, scan } of scans) {
    const relation = await store.scan(scan, keepsDuplicates(query) ? vertices.length : undefined);
    const copies = isSubset(singleton(vertices.length), relation.variables) ? `copy #${atoms.length + 1}` : undefined;
    if (copies) free |= singleton(vertices.push(copies) - 1);
    atoms.push({ atom, relation, copies });
  }

  const edges = atoms.map(({ relation }) => relation.variables);
  const conditions = query.comparisons.flatMap(({ left, operator, right }): Condition[] => {
    if (left.kind !== "variable" || right.kind !== "variable") return [];
    const condition = { left: numberOf(left.name), operator, right: numberOf(right.name) };
    return edges.some((edge) => isSubset(variablesOfCondition(condition), edge)) ? [] : [condition];
  });
  const isFalse = query.comparisons.some(
    ({ left, operator, right }) =>
      left.kind === "constant" && right.kind === "constant" && !holds(left.value, operator, right.value),
  );
  return {
    query,
    graph: { vertices, edges: [...edges, ...conditions.map(variablesOfCondition)], free },
    atoms,
    conditions,
    N: atoms.reduce((sum, { relation }) => sum + relation.size, leftOut),
    isEmpty: isFalse || atoms.some(({ relation }) => relation.size === 0),
    numberOf,
  };
}

function variablesOfCondition({ left, right }: Condition) {
  return setOf([left, right]);
}

/** Variables that are compared as equal get one number, which turns the comparison into a join. */
function numberVariables(query: Query): Numbering & { vertices: string[] } {
  const names = variablesOf(query);
  const leaderOf = new Map(names.map((name) => [name, name]));
  for (const { left, operator, right } of query.comparisons) {
    if (operator !== "=" || left.kind !== "variable" || right.kind !== "variable") continue;
    const [leader = "", merged] = [leaderOf.get(left.name), leaderOf.get(right.name)];
    for (const name of names) if (leaderOf.get(name) === merged) leaderOf.set(name, leader);
  }
  const vertices = [...new Set(leaderOf.values())];
  const numberOf = (name: string) => {
    const leader = leaderOf.get(name);
    if (leader === undefined) throw new InputError(`the variable ${name} is in no atom of the body`);
    return vertices.indexOf(leader);
  };

  const uses = [
    ...query.atoms.flatMap((atom) => variablesIn(atom.terms)),
    ...query.comparisons.flatMap(({ left, right }) => variablesIn([left, right])),
  ].map(numberOf);
  const notNull = new Set(uses.filter((variable, at) => uses.indexOf(variable) < at));
  return { vertices, numberOf, notNull };
}
