/** Plain counts stop growing here, so that no product overflows. */
export const SATURATION = 2 ** 400;

/**
 * How weights combine. They are doubles, and 0 always means "no tuple", so residues run from 1 to the prime.
 * The prime is small enough for a sum of 2^32 residues to be exact.
 */
export class Arithmetic {
  readonly modulus: number | undefined;
  /** Whether the sum of two weights is the greater one. */
  readonly isGreatest: boolean;
  private readonly ceiling: number;

  /** A number is a prime below 2^21. `counts` saturate, `reals` may have fractions, and `greatest` is (max, times). */
  constructor(readonly kind: number | "counts" | "reals" | "greatest" = "counts") {
    this.modulus = typeof kind === "number" ? kind : undefined;
    this.isGreatest = kind === "greatest";
    this.ceiling = this.modulus ?? (kind === "counts" ? SATURATION : Number.MAX_VALUE);
  }

  /** Not reduced. */
  plus(left: number, right: number): number {
    return this.isGreatest ? Math.max(left, right) : left + right;
  }

  /** The sum of so many weights of 1. */
  ones(count: number): number {
    return this.isGreatest && count > 1 ? 1 : count;
  }

  reduce(count: number): number {
    if (count <= this.ceiling) return count;
    return this.modulus === undefined ? this.ceiling : ((count - 1) % this.modulus) + 1;
  }

  times(left: number, right: number): number {
    const product = left * right;
    return product <= this.ceiling ? product : this.reduce(this.reduce(left) * this.reduce(right));
  }
}
