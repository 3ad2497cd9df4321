import { type Atom, type Hypergraph, isSubset, type Query, setOf, singleton } from "#hypergraph";
import type { Check, Condition, Relation, Store } from "../contract/store.js";
import { type Body, Pending, resolveBody } from "./body.js";
import type { Knowledge } from "./knowledge.js";
import { checksOf } from "./negation.js";
import { variablesOfBody } from "./numbering.js";
import { keepsDuplicates } from "./select-list.js";

/** A query bound to its data. */
export interface Problem<R extends Relation> extends Knowledge {
  readonly query: Query;
  readonly graph: Hypergraph;
  /** One for each atom of the query. */
  readonly atoms: readonly BoundAtom<R>[];
  /** What no single atom can decide. */
  readonly conditions: readonly Condition[];
  readonly checks: readonly Check<R>[];
  readonly printerOf: Body["printerOf"];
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

/** With `mayNarrow`, relations may lack tuples that are in no answer. N still counts their rows. */
export async function bind<R extends Relation>(store: Store<R>, query: Query, mayNarrow = false): Promise<Problem<R>> {
  const numbered = variablesOfBody(query);
  const { numberOf } = numbered;
  const vertices = [...numbered.vertices];
  let free = setOf(query.head.map(numberOf));
  const { scans, types, facts, printerOf, conditions, isFalse } = await resolveBody(store, query, numbered);

  const leftOut = (mayNarrow && store.narrow?.(scans.map(({ scan }) => scan))) || 0;
  const scanned: BoundAtom<R>[] = [];
  for (const { atom, scan } of scans) {
    const relation = await store.scan(scan, keepsDuplicates(query) && !atom.exists ? vertices.length : undefined);
    const copies = isSubset(singleton(vertices.length), relation.variables) ? `copy #${scanned.length + 1}` : undefined;
    if (copies) free |= singleton(vertices.push(copies) - 1);
    scanned.push({ atom, relation, copies });
  }

  const relations = scanned.map(({ relation }) => relation);
  const checks = await checksOf(store, query, { variables: { ...numbered, vertices }, scans, types, relations });
  const pending = new Pending(store, conditions, checks);
  const atoms: BoundAtom<R>[] = [];
  for (const bound of scanned) atoms.push({ ...bound, relation: await pending.applyTo(bound.relation) });
  return {
    query,
    graph: { vertices, edges: [...relations.map(({ variables }) => variables), ...pending.edges], free },
    atoms,
    conditions: pending.conditions,
    checks: pending.checks,
    types,
    facts,
    hasTotalArithmetic: store.hasTotalArithmetic ?? false,
    printerOf,
    N: atoms.reduce((sum, { relation }) => sum + relation.size, leftOut),
    isEmpty: isFalse || atoms.some(({ relation }) => relation.size === 0),
    numberOf,
  };
}
