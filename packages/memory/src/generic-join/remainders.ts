import { Semiring } from "./semiring.js";

const LARGEST_MODULUS = 2 ** 21;

/** Integers between −2^bits and 2^bits, put together from their residues by the Chinese remainder theorem. */
export async function exactIntegers(
  bits: number,
  residuesIn: (semiring: Semiring) => Promise<ArrayLike<number>>,
): Promise<bigint[]> {
  let [integers, product]: [bigint[], bigint] = [[], 1n];
  for (let modulus = LARGEST_MODULUS - 1; product >> BigInt(Math.ceil(bits) + 1) === 0n; modulus -= 2) {
    if (!isPrime(modulus)) continue;
    const prime = BigInt(modulus);
    const inverse = power(product, prime - 2n, prime);
    integers = Array.from(await residuesIn(new Semiring(modulus)), (residue, at) => {
      const known = integers[at] ?? 0n;
      return known + product * (((BigInt(residue) + prime - (known % prime)) * inverse) % prime);
    });
    product *= prime;
  }
  return integers.map((integer) => (2n * integer > product ? integer - product : integer));
}

function isPrime(odd: number): boolean {
  for (let divisor = 3; divisor * divisor <= odd; divisor += 2) if (odd % divisor === 0) return false;
  return true;
}

function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  if (exponent === 0n) return 1n;
  return (power((base * base) % modulus, exponent >> 1n, modulus) * (exponent & 1n ? base : 1n)) % modulus;
}
