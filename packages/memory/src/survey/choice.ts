import { holds } from "#hypergraph";
import type { Condition } from "#planner";
import type { RunMemory } from "../relations/run-memory.js";
import type { TrieLevel } from "../relations/trie.js";

// Of a longer list, only so many values are drawn and looked up in the others.
const MOST_CANDIDATES = 32;

/** The values that one atom offers for one variable, given the values of the variables before it. */
export class ValueOffer {
  readonly keys: Int32Array;
  start = 0;
  end: number;
  private sums?: Float64Array;

  constructor(
    private readonly level: TrieLevel,
    /** Whether an earlier variable narrows it. */
    readonly isTied: boolean,
    private readonly next: ValueOffer | undefined,
  ) {
    this.keys = level.keys;
    this.end = level.keys.length;
  }

  /** −1 if the value is not on offer. */
  positionOf(value: number): number {
    const { keys } = this;
    let low = this.start;
    for (let high = this.end; low < high; ) {
      const middle = (low + high) >>> 1;
      if (keys[middle]! < value) low = middle + 1;
      else high = middle;
    }
    return low < this.end && keys[low] === value ? low : -1;
  }

  /** Narrows the atom's next variable to what goes with this value. */
  take(value: number): void {
    if (!this.next) return;
    const position = this.positionOf(value);
    this.next.start = this.level.starts![position]!;
    this.next.end = this.level.starts![position + 1]!;
  }

  /** The running sums of the guide over the present list. A list is summed when a walk first comes to it. */
  runningSums(guide: Float64Array, memory: RunMemory): Float64Array {
    this.sums ??= memory.reals(this.keys.length);
    const { sums, keys, end } = this;
    if (sums[end - 1] !== 0) return sums;
    // Not 0, so that a list without any weight is summed only once too.
    let sum = Number.MIN_VALUE;
    for (let at = this.start; at < end; at++) {
      sum += guide[keys[at]!]!;
      sums[at] = sum;
    }
    return sums;
  }
}

/** One step of a walk: it picks a value for its variable among those that all atoms offer, by their weights in the guide. */
export class WalkChoice {
  /** Values looked at. */
  steps = 0;
  private readonly lists: readonly ValueOffer[];
  private readonly candidates = new Int32Array(MOST_CANDIDATES);
  private readonly masses = new Float64Array(MOST_CANDIDATES);

  constructor(
    private readonly memory: RunMemory,
    private readonly variable: number,
    private readonly offers: readonly ValueOffer[],
    private readonly guide: Float64Array,
    /** Between this variable and earlier ones. */
    private readonly conditions: readonly Condition[],
    private readonly random: () => number,
  ) {
    // The guide already knows which values an untied atom has.
    const tied = offers.filter(({ isTied }) => isTied);
    this.lists = tied.length > 0 ? tied : offers.slice(0, 1);
  }

  /** Binds the variable, and gives a weight whose mean is 1 for each fitting value. `spot` lies from 0 up to 1. */
  make(binding: Int32Array, spot: number): number {
    const { lists, candidates, masses, variable } = this;
    let leader = lists[0]!;
    for (const list of lists) if (list.end - list.start < leader.end - leader.start) leader = list;
    const count = this.draw(leader, spot);
    this.steps += count * lists.length;

    let [total, chosen] = [0, -1];
    for (let at = 0; at < count; at++) {
      binding[variable] = candidates[at]!;
      if (masses[at] === 0 || !this.fits(binding, leader)) continue;
      total += masses[at]!;
      if (chosen < 0 || this.random() * total < masses[at]!) chosen = candidates[at]!;
    }
    if (chosen < 0) return 0;
    binding[variable] = chosen;
    for (const offer of this.offers) offer.take(chosen);
    return total / this.guide[chosen]!;
  }

  /** Fills the candidates so that, on average, each value of the list has its guide's weight as its mass. */
  private draw(list: ValueOffer, spot: number): number {
    const { candidates, masses, guide } = this;
    const { keys, start, end } = list;
    const count = this.lists.length > 1 || this.conditions.length > 0 ? MOST_CANDIDATES : 1;
    if (end - start <= count) {
      for (let at = start; at < end; at++) {
        candidates[at - start] = keys[at]!;
        masses[at - start] = guide[keys[at]!]!;
      }
      return end - start;
    }
    const sums = list.runningSums(guide, this.memory);
    const mass = sums[end - 1]! / count;
    for (let at = 0, low = start; at < count; at++) {
      for (let high = end - 1; low < high; ) {
        const middle = (low + high) >>> 1;
        if (sums[middle]! <= (at + spot) * mass) low = middle + 1;
        else high = middle;
      }
      candidates[at] = keys[low]!;
      masses[at] = guide[keys[low]!] === 0 ? 0 : mass;
    }
    return count;
  }

  private fits(binding: Int32Array, leader: ValueOffer): boolean {
    for (const { left, operator, right } of this.conditions)
      if (!holds(binding[left]!, operator, binding[right]!)) return false;
    for (const list of this.lists) if (list !== leader && list.positionOf(binding[this.variable]!) < 0) return false;
    return true;
  }
}
