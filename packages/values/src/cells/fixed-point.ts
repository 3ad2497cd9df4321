// A file that holds decimals, dates or times in one fixed form hands them over as the whole numbers that the engine
// keeps. They become cells only if the column is to be read in some other way.
import { DAY, type Value } from "#hypergraph";
import { POWERS, SHORT } from "../scalar/arithmetic.js";
import { timeOfUnits } from "../scalar/clock.js";
import { dateOfDays, decimalOf, timestampOfTicks } from "./binary.js";
import { isUsualMark } from "./cells.js";
import { type Cells, type ColumnRules, type FixedPoint, type Meaning, NUMBER_CODE } from "./column.js";

/** Past so many, a text that repeats is held again. */
const MOST_REMEMBERED = 2 ** 20;

/** What the column means, if its rules and its other cells leave its fixed-point numbers as they are. */
export function asFixedPoint({ fixed, numbers, cells }: Cells, rules: ColumnRules): Meaning | undefined {
  const { type = fixed?.type, nulls = [], decimal, usualDecimal } = rules;
  const mayHaveCommas = fixed?.isPadded && (decimal ?? usualDecimal) === "comma";
  if (!fixed || !numbers || type !== fixed.type || mayHaveCommas || nulls.some((mark) => /\d/.test(mark)))
    return undefined;
  const isMissing = (cell: Value) => cell === null || nulls.includes(String(cell)) || isUsualMark(String(cell));
  if (!cells.every(isMissing)) return undefined;
  return { type, values: cells.map(() => null), form: FORMS[fixed.type] };
}

const FORMS: Partial<Record<FixedPoint["type"], string>> = { date: "0-0-0", timestamp: "0-0-0 0:0:0" };

/** The same column with each fixed-point number as the plain number or the text that it stands for. */
export function withoutFixedPoint(column: Cells): Cells {
  const { length, fixed, numbers: units } = column;
  if (!fixed || !units) return { ...column, fixed: undefined };
  const codes = column.codes?.slice() ?? new Int32Array(length);
  const cells = [...column.cells];
  const codeOfUnits = new Map<number, number>();
  let numbers: Float64Array | undefined;
  for (let row = 0; row < length; row++) {
    if (codes[row] !== NUMBER_CODE) continue;
    const own = units[row] ?? 0;
    const known = codeOfUnits.get(own);
    const cell = known ? null : cellOfUnits(own, fixed);
    if (typeof cell === "number") {
      numbers ??= new Float64Array(length);
      numbers[row] = cell;
    } else {
      codes[row] = known ?? cells.push(cell) - 1;
      if (!known && codeOfUnits.size < MOST_REMEMBERED) codeOfUnits.set(own, cells.length - 1);
    }
  }
  return { length, numbers, codes, cells };
}

function cellOfUnits(units: number, { type, scale, isPadded }: FixedPoint): NonNullable<Value> {
  if (type === "time") return timeOfUnits(units, scale);
  if (type === "date") return dateOfDays((1000 * units) / DAY);
  if (type === "timestamp") return timestampOfTicks(BigInt(units), scale);
  if (!isPadded)
    return Math.abs(units) < SHORT && scale < POWERS.length ? units / 10 ** scale : decimalOf(BigInt(units), scale);
  const number = units / 10 ** scale;
  const text = number.toFixed(scale);
  return String(number) === text ? number : text;
}
