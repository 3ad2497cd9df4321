import type { Lemma, LemmaInstance } from "../proof/lemma.js";
import type { ShannonTerm, Terms } from "../proof/terms.js";

/** A lemma that is remembered, with the last time that it ruled a term out. */
interface Kept {
  readonly lemma: Lemma;
  /** For each of its terms, what the symmetries make of it, and where its bits start. */
  readonly images: readonly (readonly ShannonTerm[])[];
  readonly rows: readonly number[];
  used: number;
}

const NEVER = 2 ** 30;
/** Lemmas times words of symmetries. Beyond this, the half that was of no use for longest is forgotten. */
const MOST_WORDS = 24_000;

/**
 * The terms assumed above the target on the way to a node, and what the lemmas learnt so far make of them. As in a SAT
 * solver, a lemma that lacks just one term rules that term out. Each lemma is stored once, and tested under 32
 * symmetries at a time.
 */
export class Assumptions {
  readonly path: ShannonTerm[] = [];
  /** The terms that are ruled out, each with its reason and the depth from which that holds. */
  readonly ruledOut = new Map<ShannonTerm, { readonly instance: LemmaInstance; readonly depth: number }>();
  /** For each term, the length of the shortest part of the path that implies it. */
  private readonly depths: number[] = [];
  private readonly implied: ShannonTerm[][] = [];
  private readonly above: { terms: ShannonTerm[]; tested: number }[] = [];
  private kept: Kept[] = [];
  private clock = 0;

  /** A row of words for each term of a lemma, with a bit for each symmetry: whether the term's image is implied. */
  private bits = new Int32Array(0);
  /** The same before the last assumption. */
  private earlier = new Int32Array(0);
  private readonly words: number;
  private readonly rows = new Map<ShannonTerm, number>();
  /** For each term, the positions of the bits that stand for it. */
  private readonly places: number[][] = [];

  constructor(private readonly terms: Terms) {
    this.words = Math.ceil(terms.symmetries.length / 32);
  }

  depthOf({ id }: ShannonTerm): number {
    while (this.depths.length <= id) {
      const term = this.terms.all[this.depths.length]!;
      const index = this.path.findIndex((assumed) => this.terms.isBoundedBy(assumed, term));
      this.implied[index]?.push(term);
      this.depths.push(index < 0 ? NEVER : index + 1);
      this.places.push([]);
    }
    return this.depths[id]!;
  }

  isImplied(term: ShannonTerm): boolean {
    return this.depthOf(term) !== NEVER;
  }

  /** Gives an instance that the path now contradicts, if there is one. */
  assume(term: ShannonTerm): LemmaInstance | undefined {
    const fresh = this.termsAbove(term).filter((other) => !this.isImplied(other));
    this.path.push(term);
    this.implied.push(fresh);
    this.earlier.set(this.bits);
    this.mark(fresh, this.path.length);
    for (const other of fresh) {
      const conflict = this.ruledOut.get(other)?.instance;
      if (conflict) return conflict;
    }
    return this.propagate();
  }

  retract(): void {
    this.mark(this.implied.pop()!, NEVER);
    this.path.pop();
    for (const [term, { depth }] of this.ruledOut) if (depth > this.path.length) this.ruledOut.delete(term);
  }

  /** Rules out a term that was assumed, refuted by the instance, and retracted. */
  close(term: ShannonTerm, instance: LemmaInstance): void {
    const depths = instance.terms.filter((other) => this.isImplied(other)).map((other) => this.depthOf(other));
    const depth = Math.max(0, ...depths);
    if (depth < this.ruledOutAt(term)) this.ruledOut.set(term, { instance, depth });
  }

  /** Remembers a lemma. Gives its instance that the shortest part of the path contradicts. */
  learn(lemma: Lemma): LemmaInstance {
    if (lemma.terms.length === 0) return { lemma, symmetry: 0, terms: [] };
    if (this.kept.length * this.words >= MOST_WORDS)
      this.kept = this.kept.sort((a, b) => b.used - a.used).slice(0, this.kept.length >> 1);
    // A whole bag is seldom implied, so it ends a test soonest.
    const terms = lemma.terms.toSorted((a, b) => a.plus - b.plus);
    const images = terms.map((term) => this.terms.imagesOf(term));
    this.kept.push({ lemma, images, rows: terms.map((term) => this.rowOf(term)), used: ++this.clock });

    let [best, bestDepth] = [0, NEVER];
    for (let symmetry = 0; symmetry < this.terms.symmetries.length; symmetry++) {
      let [last, deepest, second] = [images[0]![symmetry]!, 0, 0];
      for (let at = 0; at < images.length && second < NEVER; at++) {
        const depth = this.depths[images[at]![symmetry]!.id]!;
        second = Math.max(second, Math.min(deepest, depth));
        if (depth > deepest) [last, deepest] = [images[at]![symmetry]!, depth];
      }
      if (second < this.ruledOutAt(last))
        this.ruledOut.set(last, { instance: this.instanceOf(lemma, symmetry), depth: second });
      if (deepest < bestDepth) [best, bestDepth] = [symmetry, deepest];
    }
    return this.instanceOf(lemma, best);
  }

  /** Looks at each instance that the last assumption has left with one term open, or with none. */
  private propagate(): LemmaInstance | undefined {
    const { bits, earlier, words } = this;
    for (const kept of this.kept) {
      const { rows } = kept;
      for (let word = 0; word < words; word++) {
        let complete = bits[rows[0]! + word]!;
        let almost = -1;
        for (let at = 1; at < rows.length && almost !== 0; at++) {
          const implied = bits[rows[at]! + word]!;
          almost = (almost & implied) | complete;
          complete &= implied;
        }
        if (almost === 0) continue;
        let touched = 0;
        for (let at = 0; at < rows.length; at++) touched |= bits[rows[at]! + word]! ^ earlier[rows[at]! + word]!;
        const conflict = (almost & touched) === 0 ? undefined : this.apply(kept, word, almost & touched);
        if (conflict) return conflict;
      }
    }
    return undefined;
  }

  /** Rules out the open term under each of these symmetries. Gives an instance that has none. */
  private apply(kept: Kept, word: number, symmetries: number): LemmaInstance | undefined {
    const { lemma, rows, images } = kept;
    for (let rest = symmetries; rest !== 0; rest &= rest - 1) {
      const symmetry = 32 * word + 31 - Math.clz32(rest & -rest);
      let open = 0;
      while (open < rows.length && this.bits[rows[open]! + word]! & rest & -rest) open++;
      const image = images[open]?.[symmetry];
      if (image && this.ruledOut.has(image)) continue;
      kept.used = this.clock;
      const instance = this.instanceOf(lemma, symmetry);
      if (!image) return instance;
      this.ruledOut.set(image, { instance, depth: this.path.length });
    }
    return undefined;
  }

  private instanceOf(lemma: Lemma, symmetry: number): LemmaInstance {
    return { lemma, symmetry, terms: lemma.terms.map((term) => this.terms.imagesOf(term)[symmetry]!) };
  }

  private ruledOutAt(term: ShannonTerm): number {
    return this.ruledOut.get(term)?.depth ?? NEVER;
  }

  /** For terms that become implied, or cease to be. */
  private mark(terms: readonly ShannonTerm[], depth: number): void {
    for (const { id } of terms) {
      this.depths[id] = depth;
      for (const place of this.places[id]!) this.bits[place >> 5]! ^= 1 << place;
    }
  }

  private rowOf(term: ShannonTerm): number {
    const known = this.rows.get(term);
    if (known !== undefined) return known;
    const row = this.rows.size * this.words;
    this.rows.set(term, row);
    if (row + this.words > this.bits.length) {
      const grown = new Int32Array(2 * (row + this.words));
      grown.set(this.bits);
      [this.bits, this.earlier] = [grown, new Int32Array(grown.length)];
    }
    for (const [symmetry, image] of this.terms.imagesOf(term).entries()) {
      if (this.isImplied(image)) this.bits[row + (symmetry >> 5)]! |= 1 << symmetry;
      this.places[image.id]!.push(32 * row + symmetry);
    }
    return row;
  }

  private termsAbove(term: ShannonTerm): readonly ShannonTerm[] {
    this.above[term.id] ??= { terms: [], tested: 0 };
    const above = this.above[term.id]!;
    for (const { all } = this.terms; above.tested < all.length; above.tested++) {
      if (this.terms.isBoundedBy(term, all[above.tested]!)) above.terms.push(all[above.tested]!);
    }
    return above.terms;
  }
}
