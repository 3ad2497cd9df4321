import { compareValues, type Value, type ValueType } from "#hypergraph";
import type { Meter, Row } from "#planner";
import { compareNumerics } from "#values";

type Present = NonNullable<Value>;

/** About what an array of values takes on the heap. */
export const bytesOfRow = (width: number) => 64 + 16 * width;

export function orderOf(type: ValueType | undefined): (left: Present, right: Present) => number {
  return type === "number" ? compareNumerics : (left, right) => compareValues(left, right, type);
}

/** The same for equal rows, and different for others. */
export function keyOf(values: readonly Value[]): Value {
  if (values.length === 1) return values[0]!;
  return values.map((value) => (typeof value === "string" ? `"${value.length} ${value}` : String(value))).join();
}

/** One column to sort by. */
export interface SortColumn {
  readonly position: number;
  readonly type?: ValueType;
  readonly descending?: boolean;
  readonly nulls?: "first" | "last";
}

// Sorting is put off until at least so many rows could be dropped.
const LEAST_SURPLUS = 1024;

/** The first rows in some order. With a limit, it holds little more than that many. */
export class BestRows {
  private readonly rows: Row[] = [];
  private readonly compare: (left: Row, right: Row) => number;
  /** No row that comes after this one can be among the best. */
  private worst: Row | undefined;
  private mostHeld = 0;

  constructor(
    columns: readonly SortColumn[],
    private readonly limit: number,
    private readonly meter: Meter,
  ) {
    const orders = columns.map(({ position, type, descending, nulls }) => {
      const [compare, sign, nullSign] = [orderOf(type), descending ? -1 : 1, nulls === "first" ? -1 : 1];
      return (left: Row, right: Row) => {
        const [one, other] = [left[position]!, right[position]!];
        if (one === null || other === null) return nullSign * (Number(one === null) - Number(other === null));
        return sign * compare(one, other);
      };
    });
    this.compare = (left, right) => {
      let order = 0;
      for (let at = 0; at < orders.length && order === 0; at++) order = orders[at]!(left, right);
      return order;
    };
  }

  add(row: Row): void {
    if (this.worst && this.compare(row, this.worst) >= 0) return;
    if (this.rows.push(row) > this.mostHeld) {
      this.mostHeld++;
      this.meter.hold(bytesOfRow(row.length));
    }
    if (this.rows.length > 2 * this.limit + LEAST_SURPLUS) this.worst = this.sorted().at(-1);
  }

  sorted(): Row[] {
    this.meter.spend(this.rows.length);
    this.rows.sort(this.compare).length = Math.min(this.rows.length, this.limit);
    return this.rows;
  }
}
