import { type Fraction, fraction, LimitError, type Work } from "#hypergraph";
import { TOLERANCE } from "../lp/program.js";
import { bitsOf, type Mask, type MaskedPart } from "../problem/masks.js";
import type { Problem } from "../problem/problem.js";
import { valueAt, witnessOfSteps } from "../problem/witness.js";
import type { EmbeddingCases, ProvedInterval } from "../proof/proved-interval.js";
import type { Weighted } from "../proof/weighted-sets.js";
import { coverOf, heaviestPacking } from "./packing.js";

/** A separator, with the components that are left without it. */
interface EmbeddingCut {
  readonly separator: Mask;
  readonly sides: readonly Mask[];
}

/**
 * Branch and bound for the heaviest embedding in one piece. A node weighs its sets as if all touched. Where two do not,
 * a separator lies between them. The sets of an embedding that miss it are all on one side, so each side is a case.
 */
export class EmbeddingSearch {
  private height = fraction(0);
  /** Each set with its neighbours. */
  private readonly around: Int32Array;

  constructor(
    private readonly problem: Problem,
    private readonly part: MaskedPart,
    private readonly interval: ProvedInterval,
  ) {
    this.around = new Int32Array(part.everything + 1);
    for (const atom of part.atoms) for (const bit of bitsOf(atom)) this.around[bit] = this.near(bit) | atom;
    for (let set = 1; set <= part.everything; set++)
      this.around[set] = this.near(set & -set) | this.near(set & (set - 1));
  }

  *run(): Work {
    const { everything, part } = this.part;
    const connected: Mask[] = [];
    for (let set = 1; set <= everything; set++) if (this.componentOf(set & -set, set) === set) connected.push(set);
    const embeddings = yield* this.bound(connected, [everything]);
    this.interval.cap(part.bag, [{ bag: part.bag, value: this.height, argument: { part, embeddings } }]);
  }

  private *bound(possible: readonly Mask[], start: readonly Mask[]): Work<EmbeddingCases> {
    const packing = yield* heaviestPacking(this.part, possible, start);
    if (!packing) throw new LimitError("size", "no solver could do a linear program");
    const isHeavier = packing.value > this.interval.lower + TOLERANCE;
    const cut = isHeavier ? this.bestCut(packing.sets) : undefined;
    if (!cut) {
      if (isHeavier) this.record(packing.sets);
      const { value, ...cover } = coverOf(this.part, packing, possible);
      this.lift(value);
      return cover;
    }
    const cases = [];
    for (const side of cut.sides) {
      const isLeft = (set: Mask) => (set & (side | cut.separator)) !== 0;
      cases.push({ side, proof: yield* this.bound(possible.filter(isLeft), packing.columns.filter(isLeft)) });
    }
    return { separator: cut.separator, cases };
  }

  /** The cut whose every case loses most weight, with the heaviest side first. Undefined if all sets touch. */
  private bestCut(sets: readonly Weighted[]): EmbeddingCut | undefined {
    const separators = new Set<Mask>();
    for (const { set } of sets) {
      for (const far of this.componentsWithout(this.near(set))) separators.add(this.near(far) ^ far);
    }
    let [best, most]: [EmbeddingCut | undefined, number] = [undefined, 0];
    for (const separator of separators) {
      const weightIn = (side: Mask) => sets.reduce((sum, { set, weight }) => (set & ~side ? sum : sum + weight), 0);
      const sides = this.componentsWithout(separator).sort((a, b) => weightIn(b) - weightIn(a));
      const lost = sides.slice(1).reduce((sum, side) => sum + weightIn(side), 0);
      if (lost > most) [best, most] = [{ separator, sides }, lost];
    }
    return best;
  }

  private record(sets: readonly Weighted[]): void {
    const { part } = this.part;
    const steps = sets.map(({ set, weight }) => ({ set: BigInt(set), weight }));
    const witness = witnessOfSteps(this.problem, part, steps);
    this.interval.raise({ value: valueAt(witness, part.bag), within: part.bag, witnesses: [witness] });
  }

  private lift(value: Fraction): void {
    if (value.gt(this.height)) this.height = value;
  }

  private componentsWithout(removed: Mask): Mask[] {
    const components: Mask[] = [];
    for (let rest = this.part.everything & ~removed; rest !== 0; ) {
      const component = this.componentOf(rest & -rest, rest);
      components.push(component);
      rest ^= component;
    }
    return components;
  }

  private componentOf(seed: Mask, within: Mask): Mask {
    const grown = this.near(seed) & within;
    return grown === seed ? seed : this.componentOf(grown, within);
  }

  private near(set: Mask): Mask {
    return this.around[set] ?? 0;
  }
}
