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

/** What the planner may ask about the relations, which it knows by position. */
interface Facts {
  /** The size of the join of two relations on one variable. */
  pairs(left: number, right: number, variable: number): number;
  /** Whether a relation needs no hash table to be probed by these variables. */
  isSortedBy(relation: number, variables: readonly number[]): boolean;
}

/** An order in which the relations on cycles can be joined, if no join then seems to grow much. */
export function planSparseJoin(relations: readonly Relation[], facts: Facts): JoinOrder | undefined {
  const core = coreOf(relations.map(({ variables }) => variables));
  const members = relations.flatMap(({ variables, size }, at) =>
    sizeOf(variables & core) > 1 ? { variables, size, at } : [],
  );
  if (members.length === 0 || members.some(({ size }) => size === 0) || members.length > MOST_RELATIONS)
    return undefined;
  const given = members.reduce((sum, { size }) => sum + size, 0);
  const { order, cost } = cheapest(members.map((first) => orderFrom(first, members, facts, MOST_GROWTH * given)));
  if (!(cost <= MOST_GROWTH * given)) return undefined;
  return { relations: order.map(({ at }) => at), mostMade: TOLERANCE * MOST_GROWTH * given, mostFound: given / 2 };
}

/** Takes the cheapest join, again and again. The cost is the tuples that are made, or put in a hash table. */
function orderFrom(first: Member, members: readonly Member[], facts: Facts, mostCost: number) {
  const order = [first];
  let [size, cost] = [first.size, first.size];
  while (order.length < members.length && cost <= mostCost) {
    const others = members.filter((member) => !order.includes(member));
    const next = cheapest(others.map((member) => joinWith(order, size, member, facts)));
    order.push(next.member);
    size = next.size;
    cost += next.cost;
  }
  return { order, cost };
}

/** A tuple is taken to have as many partners as it has by the most telling variable alone. */
function joinWith(joined: readonly Member[], size: number, member: Member, facts: Facts) {
  const shared = membersOf(member.variables).flatMap((variable) => {
    const origin = joined.find(({ variables }) => isSubset(singleton(variable), variables));
    return origin ? { variable, origin } : [];
  });
  const key = shared.map(({ variable }) => variable);
  const hashed = facts.isSortedBy(member.at, key) ? 0 : member.size;
  if (key.length === sizeOf(member.variables)) return { member, size, cost: hashed };
  const growths = shared.map(({ variable, origin }) => facts.pairs(origin.at, member.at, variable) / origin.size);
  const made = size * Math.min(member.size, ...growths);
  return { member, size: made, cost: hashed + made };
}
