// The two ways to do a bag: one pass over a factor that covers it, or nested loops.

import type { NextBag, PlanFactor } from "./bags.js";
import { cheapest, cheapestLoops, type Degrees, EVEN, type Loops } from "./estimate.js";
import { type Checked, type Step, streamingLoops, streamsAlong } from "./step.js";
import { MOST_KEPT_TRIED, STORING_COST } from "./thresholds.js";

/** A bag with the step that does it. */
export interface Move<C extends Checked> {
  readonly bag: NextBag<C>;
  readonly message: PlanFactor<C> & { readonly input: Step<C> };
  /** The step's cost, and that of storing its message if it has no hope of streaming. */
  readonly cost: number;
}

/** What loops over a bag may draw on. */
export interface MoveSources<C extends Checked> {
  readonly relations: readonly PlanFactor<C>[];
  /** All that no step has taken in. */
  readonly factors: readonly PlanFactor<C>[];
  readonly degrees: Degrees;
  readonly anchor?: number;
}

export function scanning<C extends Checked>(bag: NextBag<C>, cover: PlanFactor<C>): Move<C> {
  const { size } = cover;
  const origins = bag.kept.map((variable) => cover.origins[cover.variables.indexOf(variable)] ?? EVEN);
  const cost = size * bag.factors.length + storingCost(bag.factors, []);
  const estimate = { bag: size, message: bag.kept.length > 0 ? size : 1, cost };
  const input = { ...partsOf(bag), guards: [], scanned: cover.input, estimate };
  return { bag, message: { input, variables: bag.kept, size, origins }, cost };
}

/** The cheapest way to do the bag. Its loops begin with the anchor, if it has that. */
export function moveFor<C extends Checked>(bag: NextBag<C>, around: MoveSources<C>): Move<C> {
  const streams = bag.factors.flatMap(({ shared }) => shared ?? []);
  if (bag.cover && streams.length === 0) return scanning(bag, bag.cover);

  const { variables, kept } = bag;
  const first = variables.find((variable) => variable === around.anchor) ?? streams[0]?.order[0];
  const start = first === undefined ? [] : [[first]];
  const openings = [start];
  if (kept.length > 2 && kept.length <= MOST_KEPT_TRIED) {
    for (const last of kept) openings.push([...start, kept.filter((variable) => variable !== last)]);
  }
  const guards = guardsOf(bag, around);
  const nest = { variables, kept, limits: bag.restrictions, sources: [...bag.factors, ...guards] };
  const choices = [
    ...openings.map((opening) => cheapestLoops(nest, around.degrees, opening)),
    ...streams.filter(({ order }) => order.length > 1).map((outer) => cheapestLoops(nest, around.degrees, [], outer)),
  ];
  return cheapest(choices.map((loops) => looping(bag, loops, guards, around)));
}

function looping<C extends Checked>(
  bag: NextBag<C>,
  loops: Loops,
  guards: PlanFactor<C>[],
  around: MoveSources<C>,
): Move<C> {
  const { order, values, bindings } = loops;
  const depths = bag.kept.map((variable) => order.indexOf(variable));
  const combinations = depths.reduce((product, depth) => product * (values[depth] ?? 1), 1);
  const originOf = (variable: number) => {
    const origin = loops.origins[order.indexOf(variable)] ?? EVEN;
    return origin === EVEN ? around.relations.findIndex(({ variables }) => variables.includes(variable)) : origin;
  };
  const size = Math.min(combinations, bindings[Math.max(...depths)] ?? 1);
  const estimate = { bag: bindings.at(-1) ?? 1, message: size, cost: loops.cost + storingCost(bag.factors, order) };
  const input = { ...partsOf(bag), variables: order, guards: guards.map(({ input }) => Number(input)), estimate };
  const sharedDepth = streamingLoops(input)?.length ?? 0;
  let shared = sharedDepth > 0 ? loops : undefined;
  while (shared && shared.order.length > sharedDepth) shared = shared.outer;
  const message = { input, variables: bag.kept, size, origins: bag.kept.map(originOf), shared };
  return { bag, message, cost: estimate.cost + storingCost([message], order[0] === around.anchor ? order : []) };
}

/** Relations that tie two of the bag's variables together, or give values to one that only a restriction names. */
function guardsOf<C extends Checked>(
  { variables, factors, cover }: NextBag<C>,
  around: MoveSources<C>,
): PlanFactor<C>[] {
  if (cover) return [];
  const shared = (factor: PlanFactor<C>) => factor.variables.filter((variable) => variables.includes(variable));
  const guards = around.factors.filter(
    (factor) => typeof factor.input === "number" && shared(factor).length > 1 && !factors.includes(factor),
  );
  for (const variable of variables) {
    const has = (factor: PlanFactor<C>) => factor.variables.includes(variable);
    if (!factors.some(has) && !guards.some(has)) guards.push(...around.relations.filter(has).slice(0, 1));
  }
  return guards;
}

function partsOf<C extends Checked>({ variables, kept, factors, restrictions, exists }: NextBag<C>) {
  return {
    variables,
    kept,
    inputs: factors.map(({ input }) => input),
    conditions: restrictions.flatMap(({ condition }) => condition ?? []),
    checks: restrictions.flatMap((restriction) => ("check" in restriction ? [restriction.check] : [])),
    exists,
  };
}

/** The cost of those messages that are too wide for an array, and do not stream along loops in this order. */
function storingCost<C extends Checked>(factors: readonly PlanFactor<C>[], order: readonly number[]): number {
  const isStored = ({ input, variables }: PlanFactor<C>) =>
    typeof input !== "number" && input.scanned === undefined && variables.length > 1 && !streamsAlong(input, order);
  return factors.filter(isStored).reduce((cost, { size }) => cost + size * STORING_COST, 0);
}
