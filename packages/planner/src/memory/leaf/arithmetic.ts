const LARGEST_MODULUS = 2 ** 21;

/** Plain counts stop growing here, so that no product overflows. */
export const SATURATION = 2 ** 400;

/**
 * Counting in doubles, either plainly or modulo a prime. Residues run from 1 to the prime, so that 0 still means
 * "no tuple". The prime is small enough for a sum of 2^32 residues to be exact.
 */
export class Arithmetic {
  private readonly ceiling: number;

  constructor(readonly modulus?: number) {
    this.ceiling = modulus ?? SATURATION;
  }

  reduce(count: number): number {
    if (count <= this.ceiling) return count;
    return this.modulus === undefined ? SATURATION : ((count - 1) % this.modulus) + 1;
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
