// A query has no more answers than any part of it that keeps all its variables, and an acyclic part is counted exactly
// in linear time.

import { isSubset, maximalSets, sizeOf, unionOf, type VertexSet } from "#hypergraph";
import { type BoundAtom, gaveUp, type Relation, type Store } from "#planner";

const ALL = Number.POSITIVE_INFINITY;

/** An atom, or its projection. */
export interface Piece<R extends Relation = Relation> {
  readonly atom: BoundAtom<R>;
  readonly variables: VertexSet;
}

export interface AcyclicBound {
  readonly count: number;
  /** The spanning tree. */
  readonly pieces: readonly Piece[];
}

/** Counts acyclic parts of one query. What it has measured or counted, it keeps. */
export class AcyclicCounter<R extends Relation> {
  private readonly known = new Map<string, number>();
  private readonly projections = new Map<string, R>();

  constructor(
    private readonly store: Store<R>,
    private readonly atoms: readonly BoundAtom<R>[],
  ) {}

  /**
   * The least count over some spanning trees of the atoms' projections onto `variables`. Each tree grows from another
   * atom, the smallest first, and more than one is tried only while `mayGoOn`.
   */
  async least(variables: VertexSet, mayGoOn: () => boolean): Promise<AcyclicBound> {
    const pieces = this.atoms
      .map((atom) => ({ atom, variables: atom.relation.variables & variables }))
      .filter(({ variables }) => variables !== 0n)
      .sort((a, b) => a.atom.relation.size - b.atom.relation.size);
    let best: AcyclicBound | undefined;
    for (const root of pieces) {
      const tree = await this.treeFrom(root, pieces);
      const count = await this.count(tree, pieces);
      if (!best || count < best.count) best = { count, pieces: tree };
      const isWhole = pieces.every((piece) => tree.some((kept) => isSubset(piece.variables, kept.variables)));
      if (isWhole) return { count, pieces: tree };
      if (!mayGoOn()) break;
    }
    return best ?? { count: 1, pieces: [] };
  }

  /** Adds the atom that multiplies the tuples least, again and again. It meets the tree in one piece alone. */
  private async treeFrom(root: Piece<R>, pieces: readonly Piece<R>[]): Promise<Piece<R>[]> {
    const tree = [root];
    while (true) {
      const reached = unionOf(tree.map(({ variables }) => variables));
      let best: { piece: Piece<R>; growth: number; shared: number } | undefined;
      for (const { atom, variables } of pieces.filter(({ variables }) => !isSubset(variables, reached))) {
        const overlap = (other: Piece<R>) => sizeOf(other.variables & variables);
        const parent = tree.reduce((most, other) => (overlap(other) > overlap(most) ? other : most));
        const piece = { atom, variables: variables & (parent.variables | ~reached) };
        const [growth, shared] = [await this.growth(parent, piece), overlap(parent)];
        // The widest overlap goes first, which keeps an acyclic query whole.
        if (!best || (shared - best.shared || best.growth - growth) > 0) best = { piece, growth, shared };
      }
      if (!best) return tree;
      tree.push(best.piece);
    }
  }

  private growth(parent: Piece<R>, child: Piece<R>): Promise<number> {
    return this.remembered(`${this.nameOf(parent)} to ${this.nameOf(child)}`, async () => {
      const from = await this.relationOf(parent);
      const sizes = await this.store.joinSizes(from, await this.relationOf(child));
      return sizes.reduce((sum, part) => sum + part, 0) / Math.max(1, from.size);
    });
  }

  /** An atom that the tree lacks still tests each piece, by the variables that the two share. */
  private count(tree: readonly Piece<R>[], pieces: readonly Piece<R>[]): Promise<number> {
    const parts = pieces.flatMap(({ atom, variables }) =>
      maximalSets(tree.map((kept) => kept.variables & variables)).map((shared) => ({ atom, variables: shared })),
    );
    return this.remembered(parts.map(this.nameOf).sort().join(), async () => {
      const relations = [];
      for (const part of parts) relations.push(await this.relationOf(part));
      const [first, second] = relations;
      if (first && !second) return first.size;
      const free = unionOf(tree.map(({ variables }) => variables));
      const leaf = await this.store.finish(relations, { free, conditions: [], budget: ALL, list: false, limit: ALL });
      const count = gaveUp(leaf) ? ALL : Number(leaf.count);
      return Number.isSafeInteger(count) ? count : count * (1 + Number.EPSILON);
    });
  }

  private readonly nameOf = ({ atom, variables }: Piece<R>) => `${this.atoms.indexOf(atom)}:${variables}`;

  private async relationOf(piece: Piece<R>): Promise<R> {
    const name = this.nameOf(piece);
    const relation = this.projections.get(name) ?? (await this.store.project(piece.atom.relation, piece.variables));
    this.projections.set(name, relation);
    return relation;
  }

  private async remembered(name: string, find: () => Promise<number>): Promise<number> {
    const figure = this.known.get(name) ?? (await find());
    this.known.set(name, figure);
    return figure;
  }
}
