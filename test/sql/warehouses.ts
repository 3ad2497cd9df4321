// Small seeded data for the Star Schema Benchmark and TPC-H. The values are those that their queries ask for, and near
// misses, so that each query has some rows and each filter drops some.
import { readFileSync } from "node:fs";
import { parseSchema } from "#sql";
import { randomSource, range } from "../support/random-cases.js";
import { shared } from "../support/shared.js";

const dateAt = (year, days) => new Date(Date.UTC(year, 0, 1 + days)).toISOString().slice(0, 10);
const PLACES = [
  ["UNITED ST1", "UNITED STATES", "AMERICA"],
  ["UNITED ST2", "UNITED STATES", "AMERICA"],
  ["PERU     1", "PERU", "AMERICA"],
  ["UNITED KI1", "UNITED KINGDOM", "EUROPE"],
  ["UNITED KI5", "UNITED KINGDOM", "EUROPE"],
  ["CHINA    3", "CHINA", "ASIA"],
  ["JAPAN    4", "JAPAN", "ASIA"],
];
const BRANDS = ["MFGR#121", "MFGR#122", "MFGR#141", "MFGR#2221", "MFGR#2228", "MFGR#2229", "MFGR#331"];

function starSchema({ below, pick }) {
  const placed = (letter) => (at) => {
    const [city, nation, region] = PLACES[at % PLACES.length];
    return { [`${letter}_city`]: city, [`${letter}_nation`]: nation, [`${letter}_region`]: region };
  };
  const dates = range(7).flatMap((at) => [10, 38, 200, 345].map((days) => dateAt(1992 + at, days)));
  return {
    customer: range(21).map(placed("c")),
    supplier: range(14).map(placed("s")),
    part: range(21)
      .map((at) => BRANDS[at % 7])
      .map((brand) => ({ p_brand1: brand, p_category: brand.slice(0, 7), p_mfgr: brand.slice(0, 6) })),
    date: dates.map((date, at) => ({
      d_datekey: date,
      d_year: date.slice(0, 4),
      d_yearmonthnum: date.slice(0, 7).replace("-", ""),
      d_yearmonth: ["Jan", "Feb", "Jul", "Dec"][at % 4] + date.slice(0, 4),
      d_weeknuminyear: [2, 6, 29, 50][at % 4],
    })),
    lineorder: range(3000).map(() => ({
      ...{ lo_custkey: below(21), lo_suppkey: below(14), lo_partkey: below(21), lo_orderdate: pick(dates) },
      ...{ lo_quantity: 15 + below(25), lo_discount: below(9), lo_extendedprice: below(9e6) },
      ...{ lo_revenue: below(9e6), lo_supplycost: below(9e4) },
    })),
  };
}

function tpch({ below, pick }) {
  const money = (most) => (below(100 * most) / 100).toFixed(2);
  const days = range(400).map(() => 150 + below(900));
  return {
    region: ["AFRICA", "ASIA"].map((r_name) => ({ r_name })),
    nation: range(5).map((at) => ({ n_regionkey: at % 2 })),
    supplier: range(15).map(() => ({ s_nationkey: below(5) })),
    customer: range(60).map(() => ({
      c_nationkey: below(5),
      c_mktsegment: pick(["BUILDING", "MACHINERY"]),
      c_acctbal: money(9000),
    })),
    part: range(36).map((at) => ({
      p_brand: ["Brand#21", "Brand#13", "Brand#52"][at % 3],
      p_container: pick([["SM BOX", "MED BAG", "LG PKG"][at % 3], "SM CASE", "LG BOX"]),
      p_size: 1 + below(12),
      p_type: pick(["PROMO PLATED TIN", "SMALL PROMO"]),
    })),
    partsupp: range(36).map(() => ({ ps_suppkey: below(15) })),
    orders: days.map((day) => ({
      o_custkey: below(60),
      o_orderdate: dateAt(1993, day),
      o_orderpriority: pick(["1-URGENT", "2-HIGH", "5-LOW"]),
    })),
    lineitem: range(2000).map(() => {
      const order = below(days.length);
      const after = (least) => dateAt(1993, days[order] + least + below(90));
      return {
        ...{ l_orderkey: order, l_partkey: below(36), l_suppkey: below(15), l_quantity: 1 + below(45) },
        ...{ l_extendedprice: money(90_000), l_discount: money(0.1), l_tax: money(0.08) },
        ...{
          l_shipdate: below(40) ? after(1) : dateAt(1998, 260 + below(15)),
          l_commitdate: after(20),
          l_receiptdate: after(40),
        },
        ...{
          l_returnflag: pick(["R", "A", "N"]),
          l_linestatus: pick(["O", "F"]),
          l_shipmode: pick(["FOB", "SHIP", "AIR", "RAIL"]),
        },
        l_shipinstruct: pick(["DELIVER IN PERSON", "NONE"]),
      };
    }),
  };
}

const SUITES = {
  ssb: { generate: starSchema, queries: range(13).map((at) => `q${String(at + 1).padStart(2, "0")}`) },
  tpch: { generate: tpch, queries: [1, 3, 4, 5, 6, 10, 12, 14, 19].map((number) => `q${number}`) },
};

/**
 * `ssb` or `tpch`: its schema as text, its queries by name, each table as CSV with a header, and the statements that
 * create and fill the tables in an engine. It needs ../shared.
 */
export function warehouse(suite, seed = 1) {
  const read = (name) => readFileSync(shared(`data/${suite}/${name}.sql`), "utf8");
  const generated = SUITES[suite].generate(randomSource(seed));
  const [schema, csv, inserts] = [read("schema").replace(/^DROP .*/m, ""), {}, []];
  for (const { name, columns } of parseSchema(schema).tables) {
    // A column that no query filters holds its row's number, which also makes the keys.
    const filler = (column, at) =>
      column.numeric ? at : /date$/.test(column.name) ? "1992-01-11" : `${column.name} ${at}`;
    const rows = generated[name].map((row, at) => columns.map((column) => row[column.name] ?? filler(column, at)));
    csv[name] = [columns.map((column) => column.name), ...rows].join("\n");
    inserts.push(`INSERT INTO ${name} VALUES ${rows.map((row) => `('${row.join("','")}')`)}`);
  }
  const queries = Object.fromEntries(SUITES[suite].queries.map((name) => [name, read(name)]));
  return { schema, queries, csv, statements: [schema, ...inserts] };
}
