import type { Column, Dialect, Field } from "../language/dialect.js";
import { catalogOf } from "./catalog.js";
import { aggregate, aligned, call, cast, castTo, number } from "./functions.js";
import { decimal, inHalves, product, sum } from "./numbers.js";
import { columnOf, literal, quoted } from "./spelling.js";
import { commonTime, hasOwnZone, textKeyOf } from "./times.js";

// The first version that is trusted with three-valued logic and with printing long decimals.
const FIRST_MODERN = 22;
const ALL_ROWS = 2n ** 62n;

const isText = ({ kind, isPadded }: Column) => kind === "text" || isPadded === true;

/** Text meets an enum by its name. Nested types print alike if they differ only in how wide their integers are. */
function comparesByText(one: Column, other: Column): boolean {
  const shapeOf = ({ type }: Column) => type.replace(/U?Int\d+/g, "Int").replace(/Nullable|LowCardinality|[()]/g, "");
  return isText(one) || isText(other) || shapeOf(one) === shapeOf(other);
}

/** What the SQL for some servers depends on. */
export interface Installation {
  /** Of the cluster, if there is one. */
  readonly name?: string;
  /** The major version. */
  readonly version: number;
  /** The shards' different time zones. The entry's is first. */
  readonly zones: readonly string[];
}

export function dialectOf({ version, name: cluster, zones }: Installation): Dialect {
  const isOld = version < FIRST_MODERN;
  const isLocal = (column: Column) => zones.length > 1 && column.kind === "timestamp" && !hasOwnZone(column);
  const printed = (field: Field) => {
    if (isLocal(field)) return `toString(${field.sql}, ${literal(zones[0] ?? "")})`;
    return isOld ? inHalves(field) : field.sql;
  };
  // Keys that are equal for two nulls. A join or an IN would let a null meet nothing.
  const keysOf = (field: Field) => [`isNull(${field.sql})`, textKeyOf(isOld ? inHalves(field) : field.sql, field)];
  return {
    name: "ClickHouse",
    catalog: catalogOf(cluster),
    // An alias holds throughout its SELECT, so `t.c1 AS c0, t.c0 AS c1` would go round in a circle. Here the columns
    // are really named t.c0 and t.c1.
    from(sql, columns, alias) {
      const renamed = columns.map((name) => `${quoted(name)} AS ${quoted(`${alias}.${name}`)}`);
      return `(SELECT ${renamed.join(", ") || `1 AS "${alias}.present"`} FROM ${sql}) AS from_${alias}`;
    },
    join: "ALL INNER JOIN",
    joinsPairs: true,
    fence: "",
    same: (left, right) =>
      keysOf(left)
        .map((key, at) => `${key} = ${keysOf(right)[at]}`)
        .join(" AND "),
    absent(pairs, from) {
      const [outer, inner] = [0, 1].map((side) => pairs.flatMap((pair) => keysOf(pair[side] as Field)).join(", "));
      return pairs.length > 0
        ? `(${outer}) NOT IN (SELECT ${inner} FROM ${from})`
        : `(SELECT count(*) FROM ${from}) = 0`;
    },
    copies: (fields, from) => [
      "arrayJoin(range(count(*))) + 1",
      fields.length > 0 ? `${from} GROUP BY ${fields.join(", ")}` : from,
    ],
    ranks: (key, from) => [
      "toInt64(rowNumberInAllBlocks())",
      key.length > 0 ? `FROM (SELECT * ${from} ORDER BY ${key.join(", ")}) AS ordered` : from,
    ],
    hasWindows: false,
    crashesOnWideKeys: isOld,
    limit: (limit, offset) => (limit === undefined && offset === 0 ? "" : ` LIMIT ${offset}, ${limit ?? ALL_ROWS}`),

    types: { text: "String", double: "Float64", bigint: "Int64", wide: decimal(0) },
    ...{ decimal, columnOf, castTo, number, literal, sum, product, printed },
    commonTime: (columns) => commonTime(columns, isOld),
    // It compares numbers of two types exactly, which no cast does. Old versions also mind a FixedString's padding.
    comparedAs: (columns) => (!isOld && columns.every(isText) ? columnOf("String") : undefined),
    comparesByText,
    // Old versions read a constant in the server's zone, even beside a column that has its own.
    zonesOf: (column) =>
      isLocal(column) || (isOld && zones.length > 1 && column.kind === "timestamp") ? zones : undefined,
    aligned: (operands) => aligned(operands, isOld),
    spelling: (field) =>
      field.isPadded ? `substring(${field.sql}, 1, length(${field.sql}))` : `toString(${printed(field)})`,
    cast: (field, type) => cast(type === "String" && isOld ? { ...field, sql: inHalves(field) } : field, type),
    matches: (sql, pattern) => `match(${sql}, '${pattern}')`,
    trimmed: (sql) => `replaceRegexpOne(${sql}, '[.]?0+$', '')`,
    call: (name, operands) => call(name, operands, isOld),
    dividesIntegers: false,
    aggregate: (name, operand, distinct) => aggregate(name, operand, distinct, isOld),
    hash: (sql) => `cityHash64(${sql})`,
    truth: (value) => (value === null ? "CAST(NULL AS Nullable(UInt8))" : String(Number(value))),
  };
}
