import type { Condition } from "../contract/store.js";
import { COUNTING_COST, LOOP_ENTRY_COST } from "./thresholds.js";

/** What the planner may ask about the relations, which it knows by position. */
export interface Degrees {
  /** How many values the variable has there. */
  distinct(relation: number, variable: number): number;
  /** The chance that a random tuple of each agrees on the variable. Shared hubs make it large. */
  agreement(relation: number, other: number, variable: number): number;
}

/** A relation or a message, as estimated. */
export interface Sketch {
  readonly variables: readonly number[];
  readonly size: number;
  /** For each variable, the relation whose degrees it is taken to follow. */
  readonly origins: readonly number[];
}

/** A bag, as its loops see it. */
export interface LoopedBag {
  readonly variables: readonly number[];
  readonly kept: readonly number[];
  readonly sources: readonly Sketch[];
  readonly limits: readonly LoopLimit[];
}

/** A condition, or else a check. */
export interface LoopLimit {
  readonly variables: readonly number[];
  /** Those of which it leaves a range, once the others have values. */
  readonly ranged: readonly number[];
  readonly condition?: Condition;
}

/** Nested loops over some of a bag's variables. */
export interface Loops {
  readonly order: readonly number[];
  /** As in a Sketch, or EVEN. */
  readonly origins: readonly number[];
  /** How often the body of each loop runs. */
  readonly bindings: readonly number[];
  /** How many values each variable has. */
  readonly values: readonly number[];
  readonly cost: number;
  /** The same without the innermost loop. */
  readonly outer?: Loops;
}

/** The origin of a variable that a loop takes through each of its values once. */
export const EVEN = -1;
const MOST_VARIABLES_PERMUTED = 3;
const NO_LOOPS: Loops = { order: [], origins: [], bindings: [], values: [], cost: 0 };

/**
 * The cheapest order of loops over a bag. It begins with the variables of `opening`: those of its first list in any
 * order, then those of its second, and so on. They go inside the loops of `outer`.
 */
export function cheapestLoops(
  nest: LoopedBag,
  degrees: Degrees,
  opening: readonly (readonly number[])[],
  outer = NO_LOOPS,
): Loops {
  const tiers = [...opening, nest.variables];
  const complete = (loops: Loops): Loops => {
    const isOpen = (variable: number) => !loops.order.includes(variable);
    const rest = nest.variables.filter(isOpen);
    if (rest.length === 0) return loops;
    const next = tiers.find((tier) => tier.some(isOpen))?.filter(isOpen) ?? rest;
    const longer = next.map((variable) => extend(loops, variable, nest, degrees));
    const tryAll = rest.length <= MOST_VARIABLES_PERMUTED;
    const whole = tryAll ? cheapest(longer.map(complete)) : complete(cheapest(longer));
    if (!isCounted(rest, nest)) return whole;
    return { ...whole, cost: Math.min(whole.cost, loops.cost + (loops.bindings.at(-1) ?? 1) * COUNTING_COST) };
  };
  return complete(outer);
}

/** Whether the last loops only count ranges of one source, which takes a search and not a walk. */
function isCounted(last: readonly number[], { sources, kept, limits }: LoopedBag): boolean {
  if (last.length > 2 || last.some((variable) => kept.includes(variable))) return false;
  const among = (variables: readonly number[]) => last.filter((variable) => variables.includes(variable)).length;
  const isRange = ({ variables, ranged, condition }: LoopLimit) => {
    if (among(variables) !== 1) return among(variables) === 0;
    return last.length === 1 ? condition || among(ranged) === 1 : condition && among(ranged) === 1;
  };
  return sources.filter(({ variables }) => among(variables) > 0).length === 1 && limits.every(isRange);
}

/** How much of a list lies within the bounds that outer loops set. Two bounds are taken for a narrow band. */
function withinBounds(
  length: number,
  { order }: Loops,
  variable: number,
  source: Sketch,
  { limits }: LoopedBag,
): number {
  const bounded = limits.flatMap(({ variables, ranged, condition }) => {
    const [open, ...others] = variables.filter((one) => !order.includes(one));
    // A condition on a later variable of the same source thins this list out too.
    const isUsed = open === variable || (condition && source.variables.some((one) => one === open));
    return isUsed && others.length === 0 ? ranged.filter((one) => one === open) : [];
  });
  if (!bounded.includes(variable)) return length;
  return Math.min(length / 2, bounded.length > 1 ? Math.sqrt(length) : length);
}

export function cheapest<Choice extends { readonly cost: number }>(choices: readonly Choice[]): Choice {
  return choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best));
}

/** One more loop. It walks the shortest list that any source offers, and the other sources filter. */
function extend(loops: Loops, variable: number, nest: LoopedBag, degrees: Degrees): Loops {
  const outer = loops.bindings.at(-1) ?? 1;
  let [driver, shortest, values, chances] = [undefined as Sketch | undefined, Infinity, Infinity, 1];
  for (const source of nest.sources) {
    const origin = source.origins[source.variables.indexOf(variable)];
    if (origin === undefined) continue;
    const distinct = Math.max(1, Math.min(source.size, degrees.distinct(origin, variable)));
    const matches = Math.min(distinct, matchesPerBinding(loops, source, degrees));
    const length = withinBounds(matches, loops, variable, source, nest);
    values = Math.min(values, distinct);
    // Half the exponent: values that one source offers are far likelier than chance to be in another.
    const chance = (length: number) => Math.sqrt(Math.min(1, length / distinct));
    if (driver) chances *= chance(Math.max(length, shortest));
    if (!driver || length < shortest) [driver, shortest] = [source, length];
  }
  const order = [...loops.order, variable];
  const narrows = driver?.variables.some((other) => loops.order.includes(other));
  const origins = order.map(
    (other, depth) =>
      (narrows ? driver?.origins[driver.variables.indexOf(other)] : undefined) ?? loops.origins[depth] ?? EVEN,
  );
  return {
    order,
    origins,
    bindings: [...loops.bindings, outer * shortest * chances],
    values: [...loops.values, values],
    cost: loops.cost + outer * (LOOP_ENTRY_COST + shortest),
    outer: loops,
  };
}

/** How many of the source's tuples agree with a binding of the loops so far. */
function matchesPerBinding({ order, origins, values, bindings }: Loops, source: Sketch, degrees: Degrees): number {
  let [likeliest, others, outside] = [1, 1, 1];
  for (const [depth, variable] of order.entries()) {
    const [origin, bound = EVEN] = [source.origins[source.variables.indexOf(variable)], origins[depth]];
    if (origin === undefined) {
      outside *= values[depth] ?? 1;
      continue;
    }
    const chance = bound === EVEN ? 1 / degrees.distinct(origin, variable) : degrees.agreement(bound, origin, variable);
    others *= Math.max(chance, likeliest);
    likeliest = Math.min(chance, likeliest);
  }
  // Each tuple is met at most once for each binding of the variables that it lacks.
  return Math.min(source.size * likeliest * Math.sqrt(others), (source.size * outside) / (bindings.at(-1) || 1));
}
