import { type Fraction, fraction, largest, unionOf, type Work } from "#hypergraph";
import type { Claim, Names, UpperBound } from "../statement/format.js";
import { distinctOrders, extendedAtoms, type Order, shapeOf } from "../statement/orders.js";
import { demand, Fault, readFraction, type StatedQuery, Vocabulary } from "../statement/statement.js";
import { checkLower } from "./lower.js";
import { checkUpper } from "./upper.js";

/** A claim of a width under inserts and deletes, which is the largest `width` over the queries of all orders. */
export function* checkUpdates(
  statement: StatedQuery,
  width: "fhw" | "subw",
  { lower, upper, added = [] }: Claim,
): Work {
  if (lower) yield* checkLower(lower.order ? queryOfOrder(statement, lower.order, added) : statement, width, lower);
  if (upper?.orders) yield* checkOrders(statement, width, upper, added);
  else if (upper) {
    // The last atom holds all new variables, so adding them to every bag costs no more than its size.
    const rest = readFraction(upper.value).sub(largestSize(statement));
    demand(rest.gte(0), "its upper bound is below the size of an atom");
    yield* checkUpper(statement, width, { ...upper, value: rest.toFraction() });
  }
}

export function largestSize({ statistics }: StatedQuery): Fraction {
  return largest(statistics.map(({ high }) => high));
}

function* checkOrders(
  statement: StatedQuery,
  width: "fhw" | "subw",
  { value, orders = [] }: UpperBound,
  added: Names,
): Work {
  const atoms = statement.atoms.map((variables, at) => {
    const size = statement.statistics.find(({ atom }) => atom === at)?.high ?? fraction(0);
    return { variables, size: size.toFraction() };
  });
  for (const [position, { order, parts }] of orders.entries()) {
    try {
      yield* checkUpper(queryOfOrder(statement, order, added), width, { value, parts });
    } catch (error) {
      throw error instanceof Fault ? new Fault(`order ${position}: ${error.message}`) : error;
    }
  }
  const proved = new Set(orders.map(({ order }) => shapeOf(atoms, order)));
  for (const order of distinctOrders(atoms)) {
    demand(proved.has(shapeOf(atoms, order)), `it has no proof for the order ${order.join(", ")} of the atoms`);
    yield;
  }
}

function queryOfOrder(statement: StatedQuery, order: Order, added: Names): StatedQuery {
  const wanted = statement.atoms.flatMap((atom, at) => (atom === 0n ? [] : [at]));
  const isOrder = order.length === wanted.length && wanted.every((at) => order.includes(at));
  demand(isOrder, "an order does not hold each atom with variables once");
  demand(added.length === order.length, "it does not add one variable for each atom");
  const { names } = statement.variables;
  const atoms = extendedAtoms(statement.atoms, order, names.length);
  const statistics = statement.statistics.map((size) => ({ ...size, all: atoms[size.atom ?? -1] ?? 0n }));
  const variables = new Vocabulary([...names, ...added]);
  return { ...statement, variables, free: unionOf(atoms), atoms, edges: atoms, statistics };
}
