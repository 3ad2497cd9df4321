export const CYCLE = "Q(a, b, c, d) :- r0(a, b), r1(b, c), r2(c, d), r3(d, a).";

/** Hubs at every corner make each binary join quadratic. A parity that flips once lets only (-1, -1, -1, -1) close. */
export function stars(leaves) {
  const tables = [0, 1, 2, 3].map((side) => {
    const rows = [[-1, -1]];
    for (let at = 0; at < 8 * leaves; at++) {
      const [parity, turn, leaf] = [at % 2, (at >> 1) % 4, at >> 3];
      const value = (corner) => 2 * (turn * leaves + ((corner + turn) % 2 === 0 ? 0 : leaf));
      rows.push([value(side) + parity, value(side + 1) + (side === 3 ? 1 - parity : parity)]);
    }
    return [`r${side}`, rows];
  });
  return Object.fromEntries(tables);
}

export const typed = (tables) =>
  Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, ["v0 INTEGER, v1 INTEGER", rows]]));
