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
}

/** The origin of a variable that a loop takes through each of its values once. */
export const EVEN = -1;
// Entering a loop takes about as long as this many of its steps.
const LOOP_ENTRY_COST = 8;
const MOST_VARIABLES_PERMUTED = 3;
const NO_LOOPS: Loops = { order: [], origins: [], bindings: [], values: [], cost: 0 };

/** The cheapest order of loops over a bag, starting with `first` if that is given. */
export function cheapestLoops(bag: readonly number[], sources: readonly Sketch[], degrees: Degrees, first?: number) {
  const complete = (loops: Loops): Loops => {
    const rest = bag.filter((variable) => !loops.order.includes(variable));
    if (rest.length === 0) return loops;
    const longer = rest.map((variable) => extend(loops, variable, sources, degrees));
    const tryAll = rest.length <= MOST_VARIABLES_PERMUTED;
    return tryAll ? cheapest(longer.map(complete)) : complete(cheapest(longer));
  };
  return complete(first === undefined ? NO_LOOPS : extend(NO_LOOPS, first, sources, degrees));
}

export function cheapest<Choice extends { readonly cost: number }>(choices: readonly Choice[]): Choice {
  return choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best));
}

/** One more loop. It walks the shortest list that any source offers, and the other sources filter. */
function extend(loops: Loops, variable: number, sources: readonly Sketch[], degrees: Degrees): Loops {
  const outer = loops.bindings.at(-1) ?? 1;
  let [driver, shortest, values, chances] = [undefined as Sketch | undefined, Infinity, Infinity, 1];
  for (const source of sources) {
    const origin = source.origins[source.variables.indexOf(variable)];
    if (origin === undefined) continue;
    const distinct = Math.max(1, Math.min(source.size, degrees.distinct(origin, variable)));
    const length = Math.min(distinct, matchesPerBinding(loops, source, degrees));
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
