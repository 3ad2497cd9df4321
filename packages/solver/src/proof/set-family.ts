import { isWithin, type Mask } from "../problem/masks.js";

/** Some sets in the order of their coming, the empty one first, with the positions of each one's proper subsets. */
export class SetFamily {
  sets: Mask[] = [0];
  subsets: number[][] = [[]];
  largestSubsets: (readonly number[])[] = [[]];
  private positions = new Map<Mask, number>([[0, 0]]);

  copy(): SetFamily {
    const copy = new SetFamily();
    [copy.sets, copy.positions] = [this.sets.slice(), new Map(this.positions)];
    [copy.subsets, copy.largestSubsets] = [this.subsets.map((each) => each.slice()), this.largestSubsets.slice()];
    return copy;
  }

  positionOf(set: Mask): number | undefined {
    return this.positions.get(set);
  }

  /** The set must be new. */
  add(set: Mask): void {
    const { sets, subsets, largestSubsets } = this;
    const position = sets.length;
    const below: number[] = [];
    for (let other = 0; other < position; other++) {
      if (isWithin(sets[other]!, set)) below.push(other);
      if (!isWithin(set, sets[other]!)) continue;
      subsets[other]!.push(position);
      if (largestSubsets[other]!.some((at) => isWithin(set, sets[at]!))) continue;
      largestSubsets[other] = [...largestSubsets[other]!.filter((at) => !isWithin(sets[at]!, set)), position];
    }
    const largest: number[] = [];
    for (const one of below.toSorted((a, b) => sets[b]! - sets[a]!)) {
      if (!largest.some((other) => isWithin(sets[one]!, sets[other]!))) largest.push(one);
    }
    this.positions.set(set, position);
    sets.push(set);
    subsets.push(below);
    largestSubsets.push(largest);
  }
}
