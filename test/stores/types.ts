// Each engine's types, with values that are equal across them, and values that only nearly are. The first two of each
// list are tame: whatever equals one of them also prints as it does, if any value of its type can.
const WHOLE = ["1", "2", "10", "9", "0"];
const BIG = [...WHOLE, "16777216", "16777217", "9007199254740992", "9007199254740993"];
const FRACTIONS = [...WHOLE, "0.1", "0.5", "16777216", "9007199254740992"];
const TEXTS = ["b", "c", "a", "A", "B", "a ", "1", "10", "9", "é", "e"];
const DAYS = ["2024-03-10", "2024-11-03", "2001-01-01"];
// New York has no half past two on the first of these days, and has half past one twice on the second.
const TIMES = [...DAYS.map((day) => `${day} 00:00:00`), "2024-03-10 02:30:00", "2024-03-10 03:30:00"];
const FINE = [...TIMES, "2001-01-01 00:00:00.25", "2001-01-01 00:00:00.250001"];
const [EARLY, LATE] = ["1960-01-01", "2140-01-01"];
const UUIDS = ["a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "00000000-0000-0000-0000-000000000001"];

const each = (types, values) => Object.fromEntries(types.map((type) => [type, values]));

export const POSTGRES = {
  setup: `CREATE EXTENSION citext; CREATE TYPE mood AS ENUM ('c', 'b', 'a'); CREATE TYPE pair AS (x int, y int);
    CREATE DOMAIN code AS char(3); CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false)`,
  types: {
    ...each(["smallint", "integer", "oid"], WHOLE),
    bigint: BIG,
    numeric: [...BIG, "0.1", "0.10", "0.5"],
    ...each(["real", "double precision"], [...FRACTIONS, "NaN"]),
    ...each(["text", "varchar(9)", "char(4)", "code", "name", "citext"], TEXTS),
    ...each(['text COLLATE "und-x-icu"', "text COLLATE nocase"], TEXTS),
    date: [...DAYS, EARLY, "infinity"],
    ...each(["timestamp", "timestamptz"], [...FINE, EARLY, "infinity"]),
    ...each(["time", "timetz"], ["01:00", "10:00", "09:00"]),
    interval: ["01:00", "10:00", "1 day", "24 hours"],
    ...each(["inet", "cidr"], ["10.0.0.0/8", "9.0.0.0/8", "10.0.0.1"]),
    ...each(["bit(2)", "varbit"], ["01", "10"]),
    ...each(["macaddr", "macaddr8"], ["08:00:2b:01:02:03", "08:00:2b:01:02:04"]),
    ...each(["integer[]", "numeric[]"], ["{9}", "{10}"]),
    jsonb: ["9", "10", "1.0", "1.00"],
    pg_lsn: ["0/9", "0/10"],
    pair: ["(9,1)", "(10,1)"],
    box: ["(1,4),(0,0)", "(2,2),(0,0)"],
    mood: ["b", "c", "a"],
    boolean: ["true", "false"],
    uuid: UUIDS,
    bytea: ["\\xff", "\\xfe"],
  },
};

export const DUCKDB = {
  types: {
    ...each(["TINYINT", "UINTEGER"], WHOLE),
    INTEGER: [...WHOLE, "16777216", "16777217"],
    ...each(["BIGINT", "UBIGINT", "HUGEINT", "UHUGEINT", "BIGNUM"], BIG),
    "DECIMAL(4, 1)": [...WHOLE, "0.1", "0.5"],
    "DECIMAL(38, 20)": [...BIG, "0.1", "0.10000000000000000001"],
    ...each(["FLOAT", "DOUBLE"], [...FRACTIONS, "NaN"]),
    BOOLEAN: ["true", "false"],
    ...each(["VARCHAR", "VARCHAR COLLATE NOCASE", "VARCHAR COLLATE NOACCENT", "VARCHAR COLLATE de"], TEXTS),
    TEXT: [...WHOLE, "01"],
    "ENUM('c', 'b', 'a')": ["b", "c", "a"],
    "ENUM('a', 'b', 'c', 'd')": ["b", "c", "a", "d"],
    BLOB: ["b", "c", "\\xff", "\\xfe"],
    JSON: WHOLE,
    DATE: [...DAYS, EARLY],
    ...each(["TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP", "TIMESTAMPTZ"], [...FINE, EARLY]),
    TIMESTAMP_NS: [...FINE, EARLY, "2001-01-01 00:00:00.250000001"],
    ...each(["TIME", "TIMETZ"], ["01:00:00", "10:00:00"]),
    INTERVAL: ["1 hour", "10 hours", "1 day", "24 hours"],
    ...each(["INTEGER[]", "DOUBLE[]"], ["[9]", "[10]"]),
    UUID: UUIDS,
  },
};

/** A version lacks some of these. */
export const CLICKHOUSE = {
  types: {
    UInt8: WHOLE,
    Int32: [...WHOLE, "-1", "16777217"],
    Int64: [...BIG, "-1"],
    UInt64: [...BIG, "18446744073709551615"],
    ...each(["Int128", "UInt256"], [...BIG, `1${"0".repeat(38)}`]),
    "SimpleAggregateFunction(max, UInt64)": [...WHOLE, "100"],
    "Decimal(9, 2)": [...WHOLE, "0.1", "0.5"],
    "Decimal(18, 1)": [...BIG, "0.1"],
    ...each(["Float32", "Float64"], FRACTIONS),
    Bool: ["true", "false"],
    ...each(["String", "LowCardinality(String)", "FixedString(3)"], TEXTS),
    "Enum8('c' = 1, 'b' = 2, 'a' = 9)": ["b", "c", "a"],
    "Enum16('a' = 1, 'b' = 2, 'c' = 300)": ["b", "c", "a"],
    Date: [...DAYS, "1970-01-02"],
    Date32: [...DAYS, EARLY, LATE],
    ...each(["DateTime", "DateTime('Asia/Tokyo')"], [...TIMES, "2001-01-01 09:00:00", "2096-02-07 06:28:16"]),
    ...each(["DateTime64(3)", "DateTime64(6, 'America/New_York')"], [...FINE, `${EARLY} 00:00:00`, `${LATE} 00:00:00`]),
    ...each(["Array(Int32)", "Array(Int64)", "Array(Float64)"], ["[9]", "[10]"]),
    IPv4: ["0.0.0.1", "0.0.0.2"],
    IPv6: ["::ffff:0.0.0.1", "::1"],
    UUID: UUIDS,
  },
};
