import { countFrom } from "#values";

/** The best scores seen so far. Once there are enough, the worst of them is the mark that other tuples must beat. */
export class Leaders {
  private best: number[][] = [];
  private mark: readonly number[] | undefined;

  constructor(
    private readonly count: number,
    /** How far below the mark's last score a tuple may still be among the best. Undefined if even a tie is not. */
    private readonly margin: number | undefined,
    /** A last score below this stands for a null, among which the scores tell nothing. */
    private readonly floor: number,
  ) {}

  /** Lists the positions of the tuples that may beat the mark, and gives their number. */
  select(scores: readonly Float64Array[], count: number, positions: Int32Array): number {
    const { mark, margin } = this;
    if (!mark) {
      countFrom(positions, 0, count);
      return count;
    }
    const last = mark.length - 1;
    let kept = 0;
    for (let at = 0; at < count; at++) {
      let key = 0;
      while (key < last && scores[key]![at] === mark[key]) key++;
      const score = scores[key]![at]!;
      positions[kept] = at;
      kept += +(key < last || margin === undefined ? score > mark[key]! : score >= mark[key]! - margin);
    }
    return kept;
  }

  /** Takes in the scores of some answers. */
  add(scores: readonly Float64Array[], positions: Int32Array, count: number): void {
    for (let at = 0; at < count; at++) this.best.push(scores.map((column) => column[positions[at]!]!));
    // Sorting waits until a good share is new, so that it stays in proportion.
    if (this.best.length < (this.mark ? 1.25 : 1) * this.count) return;
    const differing = (one: number[], other: number[]) => one.findIndex((score, key) => score !== other[key]);
    this.best.sort((one, other) => other[differing(one, other)]! - one[differing(one, other)]! || 0).length =
      this.count;
    const worst = this.best.at(-1)!;
    this.mark = worst.at(-1)! < this.floor ? worst.with(-1, Number.NEGATIVE_INFINITY) : worst;
  }
}
