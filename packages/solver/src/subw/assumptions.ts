import type { Instance, Lemma } from "../proof/lemma.js";
import type { Term, Terms } from "../proof/terms.js";

/** An instance whose first two terms are watched. While neither is assumed, it has nothing to say. */
type Watched = Instance & { readonly terms: Term[] };

const NEVER = 2 ** 30;
const MOST_INSTANCES = 3_000_000;

/**
 * The terms assumed above the target on the way to a node, and what the lemmas learnt so far make of them. As in a SAT
 * solver, a lemma that lacks just one term rules that term out.
 */
export class Assumptions {
  readonly path: Term[] = [];
  /** The terms that are ruled out, each with its reason and the depth from which that holds. */
  readonly ruledOut = new Map<Term, { readonly instance: Instance; readonly depth: number }>();
  /** For each term, the length of the shortest part of the path that implies it. */
  private readonly depths: number[] = [];
  private readonly implied: Term[][] = [];
  private readonly watchers: Watched[][] = [];
  private readonly above: { terms: Term[]; tested: number }[] = [];
  private instances = 0;

  constructor(private readonly terms: Terms) {}

  depthOf({ id }: Term): number {
    while (this.depths.length <= id) {
      const term = this.terms.all[this.depths.length]!;
      const index = this.path.findIndex((assumed) => this.terms.isBoundedBy(assumed, term));
      this.implied[index]?.push(term);
      this.depths.push(index < 0 ? NEVER : index + 1);
      this.watchers.push([]);
    }
    return this.depths[id]!;
  }

  isImplied(term: Term): boolean {
    return this.depthOf(term) !== NEVER;
  }

  /** Gives an instance that the path now contradicts, if there is one. */
  assume(term: Term): Instance | undefined {
    const fresh = this.termsAbove(term).filter((other) => !this.isImplied(other));
    const depth = this.path.push(term);
    this.implied.push(fresh);
    for (const { id } of fresh) this.depths[id] = depth;
    for (const other of fresh) {
      const conflict = this.ruledOut.get(other)?.instance ?? this.wake(other);
      if (conflict) return conflict;
    }
    return undefined;
  }

  retract(): void {
    for (const { id } of this.implied.pop()!) this.depths[id] = NEVER;
    this.path.pop();
    for (const [term, { depth }] of this.ruledOut) if (depth > this.path.length) this.ruledOut.delete(term);
  }

  /** Rules out a term that was assumed, refuted by the instance, and retracted. */
  close(term: Term, instance: Instance): void {
    const depths = instance.terms.filter((other) => this.isImplied(other)).map((other) => this.depthOf(other));
    this.ruleOut(term, instance, Math.max(0, ...depths));
  }

  /** Remembers a lemma under every symmetry. Gives the instance that the shortest part of the path contradicts. */
  learn(lemma: Lemma): Instance {
    const images = lemma.terms.map((term) => this.terms.imagesOf(term));
    const seen = new Set<number>();
    let [best, bestDepth]: [Instance, number] = [{ lemma, symmetry: 0, terms: lemma.terms }, NEVER];
    const symmetries = this.instances < MOST_INSTANCES ? this.terms.symmetries.length : 1;
    for (let symmetry = 0; symmetry < symmetries && images.length > 0; symmetry++) {
      const terms = images.map((image) => image[symmetry]!);
      // Two images that share a hash by chance only cost us a lemma.
      const hash = terms.reduce(
        (sum, { id }) => sum + (Math.imul(id ^ (id << 13), 0x9e3779b1) >>> 3) * ((id % 61) + 1),
        0,
      );
      if (seen.has(hash)) continue;
      seen.add(hash);
      const instance = { lemma, symmetry, terms: terms.sort((a, b) => this.depthOf(b) - this.depthOf(a)) };
      this.watch(instance);
      const depth = this.depthOf(terms[0]!);
      if (depth < bestDepth) [best, bestDepth] = [instance, depth];
    }
    return best;
  }

  private watch(instance: Watched): void {
    const [first, second] = instance.terms as [Term, Term?];
    this.instances++;
    this.ruleOut(first, instance, second ? this.depthOf(second) : 0);
    if (second) for (const { id } of [first, second]) this.watchers[id]!.push(instance);
  }

  private ruleOut(term: Term, instance: Instance, depth: number): void {
    if (depth < (this.ruledOut.get(term)?.depth ?? NEVER)) this.ruledOut.set(term, { instance, depth });
  }

  /** Moves the watch of each instance off a term that is now implied. */
  private wake(term: Term): Instance | undefined {
    const watchers = this.watchers[term.id]!;
    for (let index = watchers.length - 1; index >= 0; index--) {
      const instance = watchers[index]!;
      const { terms } = instance;
      if (terms[0] === term) [terms[0], terms[1]] = [terms[1]!, term];
      let open = 2;
      while (open < terms.length && this.depths[terms[open]!.id] !== NEVER) open++;
      if (open < terms.length) {
        [terms[1], terms[open]] = [terms[open]!, term];
        this.watchers[terms[1]!.id]!.push(instance);
        watchers[index] = watchers.at(-1)!;
        watchers.pop();
      } else if (this.depths[terms[0]!.id] !== NEVER) return instance;
      else this.ruleOut(terms[0]!, instance, this.path.length);
    }
    return undefined;
  }

  private termsAbove(term: Term): readonly Term[] {
    this.above[term.id] ??= { terms: [], tested: 0 };
    const above = this.above[term.id]!;
    for (const { all } = this.terms; above.tested < all.length; above.tested++) {
      if (this.terms.isBoundedBy(term, all[above.tested]!)) above.terms.push(all[above.tested]!);
    }
    return above.terms;
  }
}
