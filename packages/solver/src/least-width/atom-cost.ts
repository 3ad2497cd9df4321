import { fraction, maximalSets, membersOf, singleton, sizeOf, type VertexSet, type Work } from "#hypergraph";
import type { Problem } from "../problem/problem.js";
import { type BagRating, type Rating, remembering } from "./bag-cost.js";

function wholeRating(bag: VertexSet, cost: number): Rating {
  const value = fraction(cost);
  return {
    estimate: cost,
    lower: value,
    *ceiling() {
      yield;
      return { bag, value };
    },
  };
}

export function leastBy<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item {
  const scores = items.map(scoreOf);
  return items[scores.indexOf(Math.min(...scores))] as Item;
}

/** An atom, and how many relations of size N it counts for. */
interface Counted {
  readonly atom: VertexSet;
  readonly count: number;
}

/** For ghw: the fewest atoms that hold the bag. An atom of N^k tuples, k > 1, counts ⌈k⌉ times. */
export function atomCost({ statistics, unit }: Problem): BagRating {
  const atoms = statistics.map(({ all, low }) => ({ atom: all, count: Math.max(1, Math.ceil(low / unit)) }));
  return remembering({
    quickCeiling: (bag) => ({ bag, value: fraction(greedyCover(usefulFor(bag, atoms), bag)) }),
    *rate(bag) {
      const useful = usefulFor(bag, atoms);
      return wholeRating(bag, yield* leastCover(useful, bag, greedyCover(useful, bag)));
    },
  });
}

function usefulFor(bag: VertexSet, atoms: readonly Counted[]): Counted[] {
  const cut = atoms.map(({ atom, count }) => ({ atom: atom & bag, count })).filter(({ atom }) => atom !== 0n);
  const single = maximalSets(cut.filter(({ count }) => count === 1).map(({ atom }) => atom));
  return [...single.map((atom) => ({ atom, count: 1 })), ...cut.filter(({ count }) => count > 1)];
}

function greedyCover(atoms: readonly Counted[], bag: VertexSet): number {
  let total = 0;
  for (let rest = bag; rest !== 0n; ) {
    const best = leastBy(atoms, ({ atom, count }) => count / sizeOf(atom & rest));
    total += best.count;
    rest &= ~best.atom;
  }
  return total;
}

/** The least cover if it is below `known`, and else `known`. It branches on the variable with the fewest atoms. */
function* leastCover(atoms: readonly Counted[], bag: VertexSet, known: number): Work<number> {
  if (bag === 0n) return Math.min(0, known);
  if (known <= 1) return known;
  yield;
  const sized = atoms.map((each) => ({ ...each, size: sizeOf(each.atom & bag) })).filter(({ size }) => size > 0);
  sized.sort((a, b) => b.size - a.size);
  const options = membersOf(bag).map((vertex) => sized.filter(({ atom }) => (atom & singleton(vertex)) !== 0n));
  // Each variable takes up at least its share of the largest atom that holds it.
  const needed = Math.ceil(options.reduce((sum, [largest]) => sum + 1 / (largest?.size ?? 0), -1e-9));
  let least = known;
  for (const { atom, count } of leastBy(options, ({ length }) => length)) {
    if (needed < least) least = Math.min(least, count + (yield* leastCover(sized, bag & ~atom, least - count)));
  }
  return least;
}
