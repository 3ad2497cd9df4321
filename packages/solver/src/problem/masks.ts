import { type PairMoments, withSets } from "./moments.js";
import type { Part } from "./part.js";

/** A set of a part's variables, as the bits of a small integer. */
export type Mask = number;

/** The most variables that a mask holds. */
const MOST_SEARCHED = 30;

/** A part in masks, and its bounds as floats. */
export interface MaskedPart {
  readonly part: Part;
  readonly count: number;
  readonly everything: Mask;
  readonly statistics: readonly { readonly given: Mask; readonly all: Mask; readonly bound: number }[];
  readonly moments: readonly PairMoments<Mask>[];
  readonly atoms: readonly Mask[];
}

/** Undefined if the part has too many variables. */
export function masked(part: Part): MaskedPart | undefined {
  const count = part.groups.length;
  if (count > MOST_SEARCHED) return undefined;
  const statistics = part.statistics.map(({ given, all, high }) => {
    return { given: Number(given), all: Number(all), bound: high / part.unit };
  });
  const moments = part.moments.map((pair) => withSets(pair, Number));
  return { part, count, everything: 2 ** count - 1, statistics, moments, atoms: part.atoms.map(Number) };
}

export function isWithin(part: Mask, whole: Mask): boolean {
  return (part & ~whole) === 0;
}

export function countOf(mask: Mask): number {
  const pairs = mask - ((mask >> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >> 4)) & 0x0f0f0f0f, 0x01010101) >> 24;
}

/** Each variable of the mask, as a mask. */
export function bitsOf(mask: Mask): Mask[] {
  const bits: Mask[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) bits.push(rest & -rest);
  return bits;
}

export function indexOfBit(bit: Mask): number {
  return 31 - Math.clz32(bit);
}

export function permuted(mask: Mask, permutation: readonly number[]): Mask {
  let image = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) image |= 1 << permutation[indexOfBit(rest & -rest)]!;
  return image;
}

/** The only intersections on which #subw asks for submodularity. */
export function meetsOf({ atoms }: MaskedPart): Mask[] {
  return [...new Set(atoms.flatMap(subsetsOf))];
}

function subsetsOf(set: Mask): Mask[] {
  const subsets = [0];
  for (let subset = set; subset !== 0; subset = (subset - 1) & set) subsets.push(subset);
  return subsets;
}
