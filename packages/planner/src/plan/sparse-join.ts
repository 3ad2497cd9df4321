import { isSubset, membersOf, singleton, sizeOf } from "#hypergraph";
import type { Relation } from "../contract/store.js";
import { cheapest } from "./estimate.js";
import { coreOf } from "./key-joins.js";

// Hash joins beat a leaf's loops while they make at most this many tuples for each that they are given.
const MOST_GROWTH = 3;
// They may make this many times more than that before they are given up.
const TOLERANCE = 2;
// Planning takes the fourth power of this.
const MOST_RELATIONS = 10;

/** The positions of relations, each of which is joined to those before it. */
export interface JoinOrder {
  readonly relations: readonly number[];
  /** Give up after making more tuples in all the joins, or in the last. */
  readonly mostMade: number;
  readonly mostFound: number;
}

type Member = Relation & { readonly at: number };

/** The size of the join of the relations at two positions, on one variable. */
type Pairs = (left: number, right: number, variable: number) => number;

/** An order in which the relations on cycles can be joined, if no join then seems to grow much. */
export function planSparseJoin(relations: readonly Relation[], pairs: Pairs): JoinOrder | undefined {
  const core = coreOf(relations.map(({ variables }) => variables));
  const members = relations.flatMap(({ variables, size }, at) =>
    sizeOf(variables & core) > 1 ? { variables, size, at } : [],
  );
  if (members.length === 0 || members.length > MOST_RELATIONS) return undefined;
  const given = members.reduce((sum, { size }) => sum + size, 0);
  const { order, cost } = cheapest(members.map((first) => orderFrom(first, members, pairs, MOST_GROWTH * given)));
  if (!(cost <= MOST_GROWTH * given)) return undefined;
  return { relations: order.map(({ at }) => at), mostMade: TOLERANCE * MOST_GROWTH * given, mostFound: given / 2 };
}

/** Takes the join that grows least, again and again. The cost is the tuples made. */
function orderFrom(first: Member, members: readonly Member[], pairs: Pairs, mostCost: number) {
  const order = [first];
  let [size, cost] = [first.size, first.size];
  while (order.length < members.length && cost <= mostCost) {
    const others = members.filter((member) => !order.includes(member));
    const next = cheapest(others.map((member) => ({ member, cost: growth(order, member, pairs) })));
    order.push(next.member);
    size *= next.cost;
    // The last join closes every cycle, which mostly leaves little.
    if (others.length > 1 || next.cost > 1) cost += size;
  }
  return { order, cost };
}

/** How many partners a tuple of the joined relations has in one more, by the most telling variable that they share. */
function growth(joined: readonly Member[], next: Member, pairs: Pairs): number {
  const origins = membersOf(next.variables).map((variable) => ({
    variable,
    origin: joined.find(({ variables }) => isSubset(singleton(variable), variables)),
  }));
  if (origins.every(({ origin }) => origin)) return 1;
  const growths = origins.flatMap(({ variable, origin }) =>
    origin ? pairs(origin.at, next.at, variable) / Math.max(1, origin.size) : [],
  );
  return Math.min(...growths);
}
