import type { Value } from "#hypergraph";
import { numericOf, type Scaled, scaledOf, unitsAt } from "#values";
import { Arithmetic, SATURATION } from "../leaf/arithmetic.js";
import { exactIntegers } from "../leaf/remainders.js";
import type { Factor } from "./factor.js";
import type { Weighing, Weighted } from "./weighing.js";

const ZERO: Scaled = { units: 0n, scale: 0 };
const REALS = new Arithmetic("reals");

/**
 * Each group's sum of the factors' product. Integers and decimals are summed exactly, as whole numbers of their last
 * place. One float among them makes the sum a float. No group has more than 2^answerBits answers.
 */
export async function sumsOf(weighing: Weighing, factors: readonly Factor[], answerBits: number): Promise<Value[]> {
  const decimals = factors.map(({ values }) => values.map((value) => (value === null ? ZERO : scaledOf(value))));
  if (!decimals.every((values): values is Scaled[] => !values.includes(undefined))) {
    const floats = factors.map((factor): Weighted => [factor, factor.values.map(Number)]);
    return Array.from((await signedSums(weighing, floats)).sums);
  }

  const scales = decimals.map((values) => values.reduce((most, { scale }) => Math.max(most, scale), 0));
  const units = decimals.map((values, at) => values.map((value) => unitsAt(value, scales[at]!)));
  const scale = scales.reduce((sum, each) => sum + each, 0);
  const weighted = (weightOf: (units: bigint) => number) =>
    factors.map((factor, at): Weighted => [factor, units[at]!.map(weightOf)]);
  const { sums, largest } = await signedSums(weighing, weighted(Number));
  if (largest <= Number.MAX_SAFE_INTEGER)
    return Array.from(sums, (sum) => (scale === 0 ? sum : numericOf({ units: BigInt(sum), scale })));

  const bits =
    largest < SATURATION ? Math.log2(largest) + 1 : units.reduce((sum, each) => sum + bitsOf(each), answerBits);
  const exact = await exactIntegers(bits, (arithmetic) => {
    const prime = BigInt(arithmetic.modulus!);
    return weighing.of(
      weighted((each) => Number(((each % prime) + prime) % prime)),
      arithmetic,
    );
  });
  return exact.map((sum) => numericOf({ units: sum, scale }));
}

/** Weights cannot be negative, so each choice of a sign for each factor is summed apart. `largest` ignores the signs. */
async function signedSums(weighing: Weighing, factors: readonly Weighted[]) {
  let choices: { sign: number; parts: Weighted[] }[] = [{ sign: 1, parts: [] }];
  for (const [factor, weights] of factors) {
    const signs = [1, -1].filter((sign) => weights.some((weight) => sign * weight > 0));
    choices = signs.flatMap((sign) => {
      const part: Weighted = [factor, weights.map((weight) => Math.max(0, sign * weight) || 0)];
      return choices.map((choice) => ({ sign: sign * choice.sign, parts: [...choice.parts, part] }));
    });
  }
  const [sums, sizes] = [new Float64Array(weighing.counts.length), new Float64Array(weighing.counts.length)];
  for (const { sign, parts } of choices) {
    for (const [group, figure] of (await weighing.of(parts, REALS)).entries()) {
      sums[group]! += sign * (figure < Number.MAX_VALUE ? figure : Number.POSITIVE_INFINITY);
      sizes[group]! += figure;
    }
  }
  return { sums, largest: sizes.reduce((most, size) => Math.max(most, size), 0) };
}

function bitsOf(integers: readonly bigint[]): number {
  return integers.reduce((most, integer) => Math.max(most, integer.toString(2).length), 0);
}
