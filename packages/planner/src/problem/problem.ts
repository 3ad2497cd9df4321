import type { Atom, Hypergraph, Query } from "#hypergraph";
import type { Meter } from "../contract/meter.js";
import type { Check, Condition, Relation, Store } from "../contract/store.js";
import type { Knowledge } from "./knowledge.js";

/** A query bound to its data. */
export interface BoundQuery<R extends Relation> extends Knowledge {
  readonly query: Query;
  readonly graph: Hypergraph;
  /** One for each atom of the query. */
  readonly atoms: readonly BoundAtom<R>[];
  /** What no single atom can decide. */
  readonly conditions: readonly Condition[];
  readonly checks: readonly Check<R>[];
  readonly N: number;
  /** Some atom has no tuple, or a comparison of constants fails. */
  readonly isEmpty: boolean;
  /** Nothing that answering the negations makes has more tuples. */
  readonly negatedBound: number;
  numberOf(name: string): number;
}

export interface BoundAtom<R extends Relation> {
  readonly atom: Atom;
  readonly relation: R;
  /** The variable that tells repeated rows apart, where SQL counts them and there are some. */
  readonly copies?: string;
}

/** No join of some of these atoms is larger. */
export function productOfSizes(atoms: readonly BoundAtom<Relation>[]): number {
  return Math.min(
    Number.MAX_VALUE,
    atoms.reduce((product, { relation }) => product * Math.max(1, relation.size), 1),
  );
}

/** The names of the variables that tell repeated rows apart begin with this. */
export const COPY = "copy #";

/** Where a run takes place. */
export interface Site<R extends Relation> {
  readonly store: Store<R>;
  readonly meter: Meter;
}
