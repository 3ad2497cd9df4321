import type { Work } from "#hypergraph";
import { bitsOf, countOf, isWithin, type Mask } from "../problem/masks.js";
import { type MaskedChain, type MayMeet, type Point, VIOLATED, waysInto } from "./chains.js";
import type { NormalOptimum } from "./normal-program.js";

/** A link with its cost. `met` and `metByGiven` have a bit for each step of the hint that its two sets meet. */
interface TightLink {
  readonly given: Mask;
  readonly all: Mask;
  readonly cost: number;
  /** The cost less what it would be under the hint. */
  readonly excess: number;
  readonly met: number;
  readonly metByGiven: number;
}

/** A chain, from its last link back. */
interface Trail {
  readonly held: Mask;
  readonly met: number;
  readonly cost: number;
  readonly excess: number;
  readonly link?: TightLink;
  readonly before?: Trail;
}

/** A set for which a chain cheaper than `cost` is sought, and the cheapest so far. */
interface Target {
  readonly set: Mask;
  /** The set, and the variables that add nothing to it under the hint. A tight chain stays among them. */
  readonly room: Mask;
  cost: number;
  trail?: Trail;
}

const MOST_STEPS = 30;
const MOST_TRAILS_OF_ONE_SIZE = 100;

/**
 * Chains that the point violates and that hold with equality for the hint. If the hint is the optimum, a proof has no
 * others. A beam search finds them without visiting all subsets; it may miss some, which only costs time or tightness.
 */
export function* tightChains(
  everything: Mask,
  point: Point,
  hint: NormalOptimum<unknown>,
  mayMeet?: MayMeet,
): Work<MaskedChain[]> {
  const steps = hint.steps.toSorted((a, b) => b.weight - a.weight).slice(0, MOST_STEPS);
  const metBy = (set: Mask) => steps.reduce((met, step, bit) => (step.set & set ? met | (1 << bit) : met), 0);
  const roomOf = (set: Mask) => steps.reduce((room, step) => (step.set & set ? room : room & ~step.set), everything);
  const links = waysInto(point).map(({ all, ways }) => {
    const met = metBy(all);
    return ways.map(
      ({ given, cost }): TightLink => ({
        given,
        all,
        cost,
        excess: cost - hint.at(all) + hint.at(given),
        met,
        metByGiven: metBy(given),
      }),
    );
  });
  const targets = point.sets
    .map(
      (set, at): Target => ({
        set,
        room: roomOf(set),
        cost: Math.min(point.limit, point.values[at]!) - VIOLATED,
        trail: undefined,
      }),
    )
    .filter(({ cost }) => cost > 0)
    .sort((a, b) => countOf(b.room) - countOf(a.room));

  for (let left = targets; left.length > 0; yield) {
    const { room } = left[0]!;
    const usable = links.filter(([link]) => isWithin(link!.all, room));
    follow(
      usable,
      room,
      left.filter((target) => isWithin(target.room, room)),
      mayMeet,
    );
    left = left.filter((target) => !isWithin(target.room, room));
  }
  return targets.flatMap(({ set, trail }) => (trail ? [{ set, links: linksOf(trail) }] : []));
}

/** Extends the trails of least excess link by link, the smallest sets first, and notes them in the targets. */
function follow(links: readonly TightLink[][], room: Mask, targets: readonly Target[], mayMeet?: MayMeet): void {
  const limit = Math.max(...targets.map(({ cost }) => cost));
  const cheapest = new Map<Mask, Trail>([
    [0, { held: 0, met: 0, cost: 0, excess: 0, link: undefined, before: undefined }],
  ]);
  const bySize: Mask[][] = [[0], ...bitsOf(room).map(() => [])];
  for (const sets of bySize) {
    const trails = sets.map((set) => cheapest.get(set)!);
    if (trails.length > MOST_TRAILS_OF_ONE_SIZE)
      trails.sort((a, b) => a.excess - b.excess).length = MOST_TRAILS_OF_ONE_SIZE;
    for (const trail of trails) {
      const { held, met } = trail;
      for (const target of targets) {
        if (trail.cost < target.cost && isWithin(target.set, held)) [target.cost, target.trail] = [trail.cost, trail];
      }
      for (const ways of links) {
        if (isWithin(ways[0]!.all, held)) continue;
        let way = 0;
        while (!isWithin(ways[way]!.given, held)) way++;
        const link = ways[way]!;
        const cost = trail.cost + link.cost;
        // A link is tight unless it pays again for a step that the trail has met.
        if (cost >= limit || link.met & met & ~link.metByGiven) continue;
        const grown = held | link.all;
        const known = cheapest.get(grown);
        if ((known && known.cost <= cost + 1e-12) || (mayMeet && !mayMeet(held & link.all))) continue;
        if (!known) bySize[countOf(grown)]!.push(grown);
        cheapest.set(grown, {
          held: grown,
          met: met | link.met,
          cost,
          excess: trail.excess + link.excess,
          link,
          before: trail,
        });
      }
    }
  }
}

function linksOf({ link, before }: Trail): TightLink[] {
  return link && before ? [...linksOf(before), link] : [];
}
