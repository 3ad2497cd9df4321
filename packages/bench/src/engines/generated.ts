// Workloads on seeded random tables.
import { join } from "node:path";
import { writeColumns } from "./columns.js";
import type { Workload } from "./workload.js";

const MILLION = 1_000_000;
const TRIANGLE = "Q(a, b, c) :- E(a, b), E(b, c), E(a, c)";

/** Makes the columns of tables, and their files. */
class Maker {
  private state = 1;

  constructor(
    private readonly scratch: string,
    private readonly prefix: string,
  ) {}

  /** Mulberry32. */
  random(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  below(size: number, bound: number): Int32Array {
    return new Int32Array(size).map(() => bound * this.random());
  }

  /** A table that numbers its rows, with a column of random numbers below each bound. */
  keyed(size: number, ...bounds: number[]): Int32Array[] {
    return [numbers(size), ...bounds.map((bound) => this.below(size, bound))];
  }

  /** Distinct edges in random order. A power above 1 makes the low vertices hubs. */
  edges(size: number, vertices: number, power: number): Int32Array[] {
    const [sources, targets] = [new Int32Array(size), new Int32Array(size)];
    const seen = new Float64Array(2 * size + 1);
    const vertex = () => Math.floor(vertices * this.random() ** power);
    for (let count = 0; count < size; ) {
      const [source, target] = [vertex(), vertex()];
      const edge = 1 + source * vertices + target;
      let slot = (Math.imul(source, 0x9e3779b1) ^ Math.imul(target, 0x85ebca6b)) >>> 1;
      while (seen[slot % seen.length] !== 0 && seen[slot % seen.length] !== edge) slot++;
      if (seen[slot % seen.length] === edge) continue;
      seen[slot % seen.length] = edge;
      sources[count] = source;
      targets[count++] = target;
    }
    return [sources, targets];
  }

  files(tables: Record<string, readonly Int32Array[]>): Record<string, string> {
    const fileOf = (name: string) => join(this.scratch, `${this.prefix}-${name}.csv`);
    return Object.fromEntries(
      Object.entries(tables).map(([name, columns]) => [name, writeColumns(fileOf(name), columns)]),
    );
  }
}

const numbers = (size: number) => new Int32Array(size).map((_, row) => row);

/** Workloads on the same tables, which are written when the first of them is run. */
function on(
  scratch: string,
  data: string,
  tablesOf: (maker: Maker) => Record<string, readonly Int32Array[]>,
  queries: readonly Omit<Workload, "data" | "files">[],
): Workload[] {
  const maker = new Maker(scratch, data.replaceAll(/\W+/g, "-"));
  let files: Workload["files"] | undefined;
  return queries.map((query) => ({
    ...query,
    data,
    get files() {
      files ??= maker.files(tablesOf(maker));
      return files;
    },
  }));
}

/** In place of the real graphs. */
export function smallGraphs(scratch: string): Workload[] {
  const cycle = (length: number) => Array.from({ length }, (_, at) => `E(x${at}, x${(at + 1) % length})`);
  const queries = [
    { name: "triangle", rule: TRIANGLE },
    { name: "cycle-4", rule: `Q(x0, x1, x2, x3) :- ${cycle(4)}` },
    { name: "cycle-5", rule: `Q(x0, x1, x2, x3, x4) :- ${cycle(5)}` },
    { name: "on-cycle-4", rule: `Q(x0) :- ${cycle(4)}` },
  ];
  return Object.entries({ even: 1, skewed: 3 }).flatMap(([data, power]) =>
    on(scratch, data, (maker) => ({ E: maker.edges(80_000, 8000, power) }), queries),
  );
}

/** No join grows in these, so there is nothing for a cleverer plan to save. */
export function withoutGrowth(scratch: string): Workload[] {
  const sales = (maker: Maker) => ({
    Sale: maker.keyed(MILLION, 100_000, 20_000, 2000, 200),
    Customer: maker.keyed(100_000, 50),
    Product: maker.keyed(20_000, 50),
    Day: maker.keyed(2000, 50),
    Shop: maker.keyed(200, 50),
  });
  // An item's buyer and seller must share a nation.
  const items = (maker: Maker) => ({
    Item: maker.keyed(MILLION, 250_000, 2000),
    Purchase: maker.keyed(250_000, 30_000),
    Buyer: maker.keyed(30_000, 25),
    Seller: maker.keyed(2000, 25),
  });
  // Each of 100,000 parts has four suppliers, and a line names one of those offers.
  const lines = (maker: Maker) => {
    const [offers, chosen] = [numbers(400_000), maker.below(MILLION, 400_000)];
    const keyOf = (of: Int32Array) => [of.map((at) => at >> 2), of.map((at) => ((at >> 2) + 1251 * (at % 4)) % 5000)];
    return { Line: [numbers(MILLION), ...keyOf(chosen)], Offer: [...keyOf(offers), maker.below(offers.length, 1000)] };
  };
  const star =
    "Q(i, c, p, d, s, w, x, y, z) :- Sale(i, c, p, d, s), Customer(c, w), Product(p, x), Day(d, y), Shop(s, z)";
  const cycle = "Q(i, p, s, b, n) :- Item(i, p, s), Purchase(p, b), Buyer(b, n), Seller(s, n)";
  return [
    ...on(scratch, "1,000,000 sales", sales, [{ name: "key join of five tables", rule: star, expected: MILLION }]),
    ...on(scratch, "1,000,000 items", items, [{ name: "cycle of four keys", rule: cycle }]),
    ...on(scratch, "1,000,000 lines", lines, [
      { name: "two-column key", rule: "Q(i, p, s, c) :- Line(i, p, s), Offer(p, s, c)", expected: MILLION },
    ]),
    ...on(scratch, "1,000,000 sparse edges", (maker) => ({ E: maker.edges(MILLION, MILLION / 2, 1) }), [
      { name: "triangle", rule: TRIANGLE },
      { name: "cycle-4", rule: "Q(a, b, c, d) :- E(a, b), E(b, c), E(c, d), E(d, a)" },
    ]),
  ];
}

/** Ten edges a vertex. The degree of the vertex of rank r falls as the square root of r. */
export function skewedGraphs(scratch: string): Workload[] {
  return [MILLION, 10 * MILLION].flatMap((size) =>
    on(scratch, `${size.toLocaleString("en")} skewed edges`, (maker) => ({ E: maker.edges(size, size / 10, 2) }), [
      { name: "triangle", rule: TRIANGLE },
    ]),
  );
}

/** Two tables of intervals. Their columns are a key, a start and an end. */
export function bands(scratch: string): Workload[] {
  const intervals = (longest: number) => (maker: Maker) => {
    const table = () => {
      const starts = maker.below(50_000, 10 * MILLION);
      return [maker.below(starts.length, 100), starts, starts.map((start) => start + longest * maker.random())];
    };
    return { A: table(), B: table() };
  };
  const counted = (name: string, condition: string) => {
    const sql = `SELECT count(*) FROM A, B WHERE ${condition}`;
    return { name, rule: sql, sql };
  };
  const [band, overlap] = ["A.c1 < B.c1 AND B.c1 < A.c2", "A.c1 < B.c2 AND B.c1 < A.c2"];
  return [
    ...on(scratch, "50,000 short intervals", intervals(600), [
      counted("band", band),
      counted("band by offset", "B.c1 BETWEEN A.c1 - 200 AND A.c1 + 200"),
      counted("overlap", overlap),
    ]),
    ...on(scratch, "50,000 long intervals", intervals(60_000), [
      counted("band with a key", `${band} AND A.c0 = B.c0`),
      counted("overlap with a key", `${overlap} AND A.c0 = B.c0`),
    ]),
  ];
}

/** One row by its key, for 200 keys. Keys in order let DuckDB skip most of the table. */
export function lookups(scratch: string): Workload[] {
  const sql = "SELECT c1, c2 FROM T WHERE c0 = $1";
  const query = { name: "lookup", rule: sql, sql, list: true, keys: [...new Maker(scratch, "").below(200, MILLION)] };
  return Object.entries({ scattered: 618_033, "in order": 1 }).flatMap(([order, stride]) => {
    const tables = (maker: Maker) => {
      const [, ...others] = maker.keyed(MILLION, 1000, MILLION);
      return { T: [numbers(MILLION).map((row) => (row * stride) % MILLION), ...others] };
    };
    return on(scratch, `1,000,000 rows, keys ${order}`, tables, [{ ...query, expected: query.keys.length }]);
  });
}
