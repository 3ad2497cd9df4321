import { membersOf, type VertexSet } from "#hypergraph";

/** The positions of some atoms, one after another. */
export type Order = readonly number[];

/** An atom to be ordered. Atoms of one size have the same `size`. */
export interface OrderedAtom {
  readonly variables: VertexSet;
  readonly size: string;
}

/**
 * Orders of one shape give one width. Renaming variables turns the atoms of one into those of the other, place by place,
 * but the last two may be swapped if they have one size: they differ only by a variable that no other atom has.
 */
export function shapeOf(atoms: readonly OrderedAtom[], order: Order): string {
  const [before = -1, last = -1] = order.slice(-2);
  const own = incidenceOf(atoms, order);
  if (last < 0 || atoms[before]?.size !== atoms[last]?.size) return own;
  const swapped = incidenceOf(atoms, [...order.slice(0, -2), last, before]);
  return [own, swapped].sort().join(" or ");
}

/** The size at each place, and for each variable the places that hold it. */
function incidenceOf(atoms: readonly OrderedAtom[], order: Order): string {
  const places = new Map<number, string>();
  for (const [place, atom] of order.entries()) {
    for (const vertex of membersOf(atoms[atom]?.variables ?? 0n))
      places.set(vertex, `${places.get(vertex) ?? ""} ${place}`);
  }
  return `${order.map((atom) => atoms[atom]?.size)};${[...places.values()].sort()}`;
}

/** One order of each shape. Atoms without variables are left out. */
export function* distinctOrders(atoms: readonly OrderedAtom[]): Generator<Order> {
  const seen = new Set<string>();
  // Where two orders have one shape, so have those that rearrange them alike after the same place.
  function* rearrange(order: Order, fixed: number): Generator<Order> {
    const key = `${fixed} ${shapeOf(atoms, order)}`;
    if (seen.has(key)) return;
    seen.add(key);
    if (fixed >= order.length - 1) return yield order;
    for (const [at, next] of order.entries()) {
      if (at >= fixed) yield* rearrange(order.toSpliced(at, 1).toSpliced(fixed, 0, next), fixed + 1);
    }
  }
  yield* rearrange(
    atoms.flatMap(({ variables }, at) => (variables === 0n ? [] : [at])),
    0,
  );
}

/** For each atom, its variables and those that it gets in this order. The new ones are numbered from `first`. */
export function extendedAtoms(atoms: readonly VertexSet[], order: Order, first: number): VertexSet[] {
  return atoms.map((atom, at) => atom | (((1n << BigInt(order.indexOf(at) + 1)) - 1n) << BigInt(first)));
}
