/** Plain counts stop growing here, so that no product overflows. */
export const SATURATION = 2 ** 400;

/**
 * How a generic join's weights combine: as counts that saturate, or modulo a prime below 2^21. They are doubles, and 0
 * always means "no tuple", so residues run from 1 to the prime. It is small enough for a sum of 2^32 residues to be exact.
 */
export class Semiring {
  private readonly ceiling: number;

  constructor(readonly modulus?: number) {
    this.ceiling = modulus ?? SATURATION;
  }

  reduce(count: number): number {
    if (count <= this.ceiling) return count;
    return this.modulus === undefined ? this.ceiling : ((count - 1) % this.modulus) + 1;
  }

  times(left: number, right: number): number {
    const product = left * right;
    return product <= this.ceiling ? product : this.reduce(this.reduce(left) * this.reduce(right));
  }

  /** The weight of an exact count. */
  weightOf(count: number | bigint): number {
    if (this.modulus === undefined || typeof count === "number") return this.reduce(Number(count));
    return Number((count - 1n) % BigInt(this.modulus)) + 1;
  }
}
