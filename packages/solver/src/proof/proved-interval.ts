import { type Fraction, fraction, largest, type Permutation, type VertexSet } from "#hypergraph";
import type { Part } from "../problem/part.js";
import type { Witness } from "../problem/witness.js";
import type { Lemma } from "./lemma.js";
import type { Proof, Times } from "./proof.js";

/** A lower bound: every decomposition of `within` has a bag on which one of the witnesses reaches the value. */
export interface Floor {
  readonly value: Fraction;
  readonly within: VertexSet;
  readonly witnesses: readonly Witness[];
}

/** An upper bound on a bag, or on the width of the decompositions that could replace it. */
export interface Ceiling {
  readonly bag: VertexSet;
  readonly value: Fraction;
  readonly argument?: Argument;
}

export type Argument = { readonly part: Part } & (
  | { readonly proof: Proof }
  | { readonly lemma: Lemma; readonly symmetries: readonly Permutation[] }
  | { readonly embeddings: EmbeddingCases }
);

/** Why no embedding is heavier: sizes that meet each possible set `count` times, or a case for each side of a separator. */
export type EmbeddingCases =
  | { readonly count: number; readonly sizes: readonly Times<number>[] }
  | {
      readonly separator: number;
      readonly cases: readonly { readonly side: number; readonly proof: EmbeddingCases }[];
    };

export function heightOf(ceilings: readonly Ceiling[]): Fraction {
  return largest(ceilings.map(({ value }) => value));
}

/** What is proved of one width so far. It only ever narrows. */
export class ProvedInterval {
  floor: Floor = { value: fraction(0), within: 0n, witnesses: [] };
  /** The floor's value as a float, or a higher value below which the width is of no interest. */
  lower = 0;
  /** Called after each change, with the piece whose ceilings changed, if any did. */
  readonly listeners: ((piece?: VertexSet) => void)[] = [];
  private readonly byPiece = new Map<VertexSet, { readonly ceilings: readonly Ceiling[]; readonly height: Fraction }>();

  /** `crude` stands until every piece has ceilings. `pieces` gives undefined while they are still being found. */
  constructor(
    private readonly pieces: () => readonly VertexSet[] | undefined,
    private readonly crude: Fraction,
  ) {}

  /** The ceilings of all pieces. Their bags are a decomposition. */
  get ceilings(): Ceiling[] | undefined {
    return this.isCapped ? [...this.byPiece.values()].flatMap(({ ceilings }) => ceilings) : undefined;
  }

  get upper(): Fraction {
    return this.isCapped ? largest([...this.byPiece.values()].map(({ height }) => height)) : this.crude;
  }

  /** Pieces overlap, so some of them may hold every variable while the widest has no ceiling yet. */
  private get isCapped(): boolean {
    const pieces = this.pieces();
    return pieces !== undefined && this.byPiece.size >= pieces.length && pieces.every((each) => this.byPiece.has(each));
  }

  ceilingsOf(piece: VertexSet): readonly Ceiling[] {
    return this.byPiece.get(piece)?.ceilings ?? [];
  }

  upperOf(piece: VertexSet): Fraction {
    return this.byPiece.get(piece)?.height ?? this.crude;
  }

  /** Whether work on a piece could still narrow the bounds by more than rounding does. */
  isOpen(piece: VertexSet): boolean {
    return Number(this.upperOf(piece)) > this.lower + 1e-9;
  }

  raise(floor: Floor): void {
    if (floor.value.lte(this.floor.value)) return;
    [this.floor, this.lower] = [floor, Math.max(this.lower, Number(floor.value))];
    this.announce();
  }

  /** Takes the ceilings if they are the first or the lowest for their piece. */
  cap(piece: VertexSet, ceilings: readonly Ceiling[]): void {
    const height = heightOf(ceilings);
    if (this.byPiece.get(piece)?.height.lte(height)) return;
    this.byPiece.set(piece, { ceilings, height });
    this.announce(piece);
  }

  private announce(piece?: VertexSet): void {
    const [lower, upper] = [this.floor.value, this.upper];
    if (lower.gt(upper)) {
      throw new Error(
        `a fault in the solver: it proved a width at least ${lower.toFraction()} and at most ${upper.toFraction()}`,
      );
    }
    for (const listener of this.listeners) listener(piece);
  }
}
