const LARGEST_MODULUS = 2 ** 21;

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
  /** Whether weights are whole, so that the order of a sum does not matter as long as it is below 2^53. */
  readonly isWhole: boolean;
  private readonly ceiling: number;

  /** A number is a prime below 2^21. `counts` saturate, `reals` may have fractions, and `greatest` is (max, times). */
  constructor(readonly kind: number | "counts" | "reals" | "greatest" = "counts") {
    this.modulus = typeof kind === "number" ? kind : undefined;
    this.isGreatest = kind === "greatest";
    this.isWhole = kind !== "reals" && kind !== "greatest";
    this.ceiling = this.modulus ?? (this.isWhole ? SATURATION : Number.MAX_VALUE);
  }

  /** Not reduced. */
  plus(left: number, right: number): number {
    return this.isGreatest ? Math.max(left, right) : left + right;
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

/** A count below 2^bits, put together from its residues by the Chinese remainder theorem. */
export async function exactCount(
  bits: number,
  countWith: (arithmetic: Arithmetic) => Promise<number>,
): Promise<bigint> {
  let [count, product] = [0n, 1n];
  for (let modulus = LARGEST_MODULUS - 1; product >> BigInt(Math.ceil(bits)) === 0n; modulus -= 2) {
    if (!isPrime(modulus)) continue;
    const prime = BigInt(modulus);
    const gap = (BigInt(await countWith(new Arithmetic(modulus))) + prime - (count % prime)) % prime;
    count += product * ((gap * power(product, prime - 2n, prime)) % prime);
    product *= prime;
  }
  return count;
}

function isPrime(odd: number): boolean {
  for (let divisor = 3; divisor * divisor <= odd; divisor += 2) if (odd % divisor === 0) return false;
  return true;
}

function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  if (exponent === 0n) return 1n;
  return (power((base * base) % modulus, exponent >> 1n, modulus) * (exponent & 1n ? base : 1n)) % modulus;
}
