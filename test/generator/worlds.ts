// The tables that random queries read. Every table has the same columns, with nulls and repeated rows.
import { range } from "../support/random-cases.js";

/** `a` and `b` are the ends of an edge. `n` holds numerals, and words where `s` is not `x`. */
export const COLUMNS = {
  a: ["INTEGER", "number"],
  b: ["INTEGER", "number"],
  w: ["INTEGER", "number"],
  p: ["DECIMAL(8,2)", "number"],
  f: ["FLOAT8", "number"],
  h: ["BIGINT", "number"],
  s: ["TEXT", "text"],
  n: ["TEXT", "text"],
  d: ["DATE", "date"],
  k: ["TIME", "time"],
  m: ["DECIMAL(22,2)", "number"],
};
export const NAMES = Object.keys(COLUMNS);
export const TABLES = ["r0", "r1", "r2", "r3"];
export const DECLARATION = NAMES.map((name) => `${name} ${COLUMNS[name][0]}`).join(", ");
export const TYPES = Object.fromEntries(NAMES.map((name) => [name, COLUMNS[name][1]]));

const EDGES = {
  tiny: ({ random, below }) => range(random() < 0.04 ? below(2) : 4 + below(14)).map(() => [below(5), below(5)]),
  // Degrees stay small, so that a cycle of five has few answers.
  sparse: ({ below }) => range(60 + below(120)).map(() => [below(50), below(50)]),
  keys: ({ below }) => range(30 + below(20)).map((key) => [key, below(40)]),
  // A hub at each corner of a cycle is what makes Jaguar split.
  hubs: ({ below }) => [
    ...range(12).flatMap((at) => [
      [0, at + 1],
      [at + 1, 0],
    ]),
    ...range(8).map(() => [1 + below(3), 1 + below(3)]),
  ],
};

/** A kind, and rows for each table. */
export function randomWorld(source) {
  const { random, pick } = source;
  const kind = pick(["tiny", "tiny", "sparse", "keys", "hubs"]);
  // Keys that are negative or far apart cannot stand for themselves as ids.
  const keyOf = pick([(key) => key, (key) => key, (key) => key - 2, (key) => 1_000_003 * key]);
  const tables = TABLES.map((name) => {
    const [nulls, repeats] = [pick([0, 0.1]), pick([0, 0.2])];
    const rows = EDGES[kind](source)
      .map((ends) => [...ends.map(keyOf), ...payload(source)])
      .map((row) => row.map((cell) => (random() < nulls ? null : cell)));
    // Only a row that joins nothing has the price 0, so that a division by it is no error.
    const orphans = rows.length > 0 ? [[keyOf(70), keyOf(80), ...payload(source).with(1, 0)]] : [];
    return [name, [...rows, ...orphans, ...rows.filter(() => random() < repeats)]];
  });
  return { kind, tables: Object.fromEntries(tables) };
}

function payload({ random, below, pick }) {
  const s = pick(["x", "x", "y", "Y", "z"]);
  const day = new Date(Date.UTC(2023, 11, 20 + below(25))).toISOString().slice(0, 10);
  const huge = pick([1, -1]) * (2 ** 51 + below(4));
  return [
    below(8) - 3,
    (below(2000) - 500 || 1) / 100,
    floatNear(1.7e9, random),
    huge,
    s,
    s === "x" ? `${below(30)}` : "w",
    day,
    `${pick(["09", "10", "23"])}:${pick(["05", "50"])}:00`,
    // No double tells these apart.
    `${pick(["", "-"])}43210987654321098.${1 + 2 * below(4)}1`,
  ];
}

/** One that no short decimal prints as. Large and close together, they show a sum that was multiplied out. */
function floatNear(base, random) {
  const float = base + 4 * random();
  return Number(float.toPrecision(15)) === float ? floatNear(base, random) : float;
}
