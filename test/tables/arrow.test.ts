import * as arrow from "apache-arrow";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { answersOf } from "../support/tables.js";

const built = (type, ...cells) => arrow.vectorFromArray([null, ...cells], type);

/** The builders take no integers of these types, so they are laid out as the format says. */
function laidOut(type, bits, ...integers) {
  const wordsOf = (integer) =>
    Array.from({ length: bits / 32 }, (_, at) => Number(BigInt.asUintN(32, integer >> BigInt(32 * at))));
  const data = new type.ArrayType(Uint32Array.from([0n, ...integers].flatMap(wordsOf)).buffer);
  const length = integers.length + 1;
  return arrow.makeVector(arrow.makeData({ type, data, length, nullCount: 1, nullBitmap: Uint8Array.of(0xfe) }));
}

const field = (name, type) => new arrow.Field(name, type, true);
const NOON = 1_709_208_000n;

/** A vector of a null and two values, and those as answers. */
const COLUMNS = [
  [built(new arrow.Int8(), -128, 127), -128, 127],
  [built(new arrow.Uint32(), 0, 4294967295), 0, 4294967295],
  [built(new arrow.Int64(), -(2n ** 63n), 7n), -(2n ** 63n), 7],
  [built(new arrow.Uint64(), 1n, 2n ** 64n - 1n), 1, 2n ** 64n - 1n],
  [built(new arrow.Float16(), -1.5, 0.25), -1.5, 0.25],
  [built(new arrow.Float32(), 0.1, Infinity), 0.1, Infinity],
  [built(new arrow.Float64(), 1 / 3, 2), 1 / 3, 2],
  [built(new arrow.Bool(), false, true), "false", "true"],
  [built(new arrow.Utf8(), "007", "né"), "007", "né"],
  [built(new arrow.LargeUtf8(), "", "NA"), "", "NA"],
  [built(new arrow.Utf8View(), "a", "more than twelve bytes"), "a", "more than twelve bytes"],
  [built(new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()), "3.1", "3.10"), "3.1", "3.10"],
  [built(new arrow.Binary(), Uint8Array.of(255, 0), Uint8Array.of(104, 105)), "\\xff00", "hi"],
  [built(new arrow.FixedSizeBinary(1), Uint8Array.of(97), Uint8Array.of(98)), "a", "b"],
  [laidOut(new arrow.Decimal(2, 9, 32), 32, -1250n, 5n), -12.5, 0.05],
  [laidOut(new arrow.Decimal(2, 18, 64), 64, -1250n, 432109876543210978n), -12.5, "4321098765432109.78"],
  [laidOut(new arrow.Decimal(20, 38, 128), 128, -(10n ** 20n) - 1n, 0n), "-1.00000000000000000001", 0],
  [laidOut(new arrow.Decimal(1, 70, 256), 256, -5n, 10n ** 60n + 1n), -0.5, `1${"0".repeat(59)}.1`],
  [laidOut(new arrow.Decimal(-2, 9, 128), 128, -3n, 4n), -300, 400],
  [laidOut(new arrow.DateDay(), 32, -1n, 19_782n), "1969-12-31", "2024-02-29"],
  [laidOut(new arrow.DateMillisecond(), 64, 0n, 86_400_000n), "1970-01-01", "1970-01-02"],
  [laidOut(new arrow.TimeSecond(), 32, 35_400n, 36_300n), "09:50:00", "10:05:00"],
  [laidOut(new arrow.TimeMillisecond(), 32, 0n, 1n), "00:00:00", "00:00:00.001"],
  [laidOut(new arrow.TimeMicrosecond(), 64, 1n, 2n), "00:00:00.000001", "00:00:00.000002"],
  [laidOut(new arrow.TimeNanosecond(), 64, 1n, 86_399_999_999_999n), "00:00:00.000000001", "23:59:59.999999999"],
  [laidOut(new arrow.TimestampSecond("Asia/Tokyo"), 64, 0n, NOON), "1970-01-01 00:00:00", "2024-02-29 12:00:00"],
  [laidOut(new arrow.TimestampMillisecond(), 64, -1n, 1n), "1969-12-31 23:59:59.999", "1970-01-01 00:00:00.001"],
  [
    laidOut(new arrow.TimestampMicrosecond(), 64, NOON * 10n ** 6n + 1n, 253_402_300_799_999_999n),
    "2024-02-29 12:00:00.000001",
    "9999-12-31 23:59:59.999999",
  ],
  [
    laidOut(new arrow.TimestampNanosecond(), 64, NOON * 10n ** 9n + 1n, NOON * 10n ** 9n + 2n),
    "2024-02-29 12:00:00.000000001",
    "2024-02-29 12:00:00.000000002",
  ],
  [laidOut(new arrow.DurationMillisecond(), 64, -5n, 90n), -5, 90],
  [laidOut(new arrow.IntervalYearMonth(), 32, 14n, 3n), "1 year 2 months", "3 months"],
  [
    laidOut(new arrow.IntervalMonthDayNano(), 128, 1n << 32n, (90n * 10n ** 9n) << 64n).slice(0, 3),
    "1 day",
    "00:01:30",
  ],
  [built(new arrow.List(field("item", new arrow.Int32())), [1, null], [2]), "[1,null]", "[2]"],
  [built(new arrow.FixedSizeList(1, field("item", new arrow.Utf8())), ["a"], ["b"]), '["a"]', '["b"]'],
  [
    built(new arrow.Struct([field("day", new arrow.DateDay())]), { day: new Date(0) }, { day: null }),
    '{"day":"1970-01-01"}',
    '{"day":null}',
  ],
  [
    built(
      new arrow.Map_(
        field("entries", new arrow.Struct([field("key", new arrow.Utf8()), field("value", new arrow.Int32())])),
      ),
      new Map([["a", 1]]),
      new Map(),
    ),
    '{"a":1}',
    "{}",
  ],
];

const shown = (values) => values.map((value) => `${typeof value} ${value}`).sort();

test("reads every common type, from a table that is whole, sliced, in batches, or sent as bytes", async () => {
  for (const [x, first, second] of COLUMNS) {
    const table = new arrow.Table({ x });
    for (const [form, expected] of [
      [table, [null, first, second]],
      [table.slice(2), [second]],
      [table.slice(0, 2).concat(table.slice(1)), [null, first, first, second]],
      [arrow.tableFromIPC(arrow.tableToIPC(table)), [null, first, second]],
    ]) {
      assert.equal(
        shown(await answersOf(new Database().add("t", form), "SELECT x FROM t")),
        shown(expected),
        `${x.type}`,
      );
    }
    const pairs = await answersOf(new Database().add("t", table), "SELECT COUNT(*) FROM t a JOIN t b ON a.x = b.x");
    assert.equal(pairs, [2], `${x.type}`);
  }
});

test("sums decimals exactly, and takes a column of the type Null", async () => {
  const x = laidOut(new arrow.Decimal(2, 18, 64), 64, 8321098765432178n, 8321098765432103n);
  const db = new Database().add("t", new arrow.Table({ x, none: built(new arrow.Null(), null, null) }));
  assert.equal(String(await answersOf(db, "SELECT SUM(x), COUNT(none) FROM t")), "166421975308642.81,0");
});

test.run();
