import { type Aggregate, type Expression, partsOf, type Value, type ValueType } from "#hypergraph";
import type { Meter, Row } from "#planner";
import { add, compile, type Reader } from "#values";
import { bytesOfRow, keyOf, orderOf } from "./arrange.js";

type Present = NonNullable<Value>;

/** One aggregate's state in one group. */
interface Running {
  value: Value;
  count: number;
  seen?: Set<Value>;
}

const BYTES_PER_STATE = 64;

/** GROUP BY over rows in hand. A group's row is its first one, followed by the value of each aggregate. */
export class Grouping<Input> {
  readonly aggregates: readonly Aggregate<Input>[];
  readonly types: readonly (ValueType | undefined)[];
  private readonly keys: readonly ((row: Row) => Value)[];
  private readonly updates: readonly ((running: Running, row: Row) => void)[];
  private readonly groups = new Map<Value, { first: Row; states: Running[] }>();

  constructor(
    groupBy: readonly Expression<Input>[],
    expressions: readonly Expression<Input>[],
    inputOf: (input: Input) => Reader<Row>,
    private readonly width: number,
    private readonly meter: Meter,
  ) {
    this.keys = groupBy.map((key) => compile(key, inputOf).evaluate);
    this.aggregates = expressions.flatMap(partsOf).filter((part) => part.kind === "aggregate");
    const operands = this.aggregates.map((aggregate) => compile(operandOf(aggregate), inputOf));
    this.types = this.aggregates.map(({ name }, at) =>
      name === "min" || name === "max" ? operands[at]!.type : "number",
    );
    this.updates = this.aggregates.map(({ name, distinct }, at) => {
      const { type, exactly } = operands[at]!;
      const combine = combinerOf(name, type);
      return (running, row) => {
        const value = exactly(row);
        if (value === null || (distinct && !this.isNew(running, value))) return;
        running.value = running.count++ === 0 ? value : combine(running.value!, value);
      };
    });
  }

  add(row: Row): void {
    const key = keyOf(this.keys.map((evaluate) => evaluate(row)));
    const { states } = this.groups.get(key) ?? this.open(key, row);
    for (let at = 0; at < states.length; at++) this.updates[at]!(states[at]!, row);
  }

  *rows(): Generator<Row> {
    // Without keys there is one group, even of no rows.
    if (this.keys.length === 0 && this.groups.size === 0) this.open(null, new Array<Value>(this.width).fill(null));
    for (const { first, states } of this.groups.values()) {
      yield [...first, ...states.map((running, at) => resultOf(this.aggregates[at]!, running))];
    }
  }

  private open(key: Value, first: Row) {
    this.meter.hold(bytesOfRow(this.width) + BYTES_PER_STATE * (1 + this.aggregates.length));
    const group = {
      first: first.slice(0, this.width),
      states: this.aggregates.map((): Running => ({ value: null, count: 0 })),
    };
    this.groups.set(key, group);
    return group;
  }

  private isNew(running: Running, value: Value): boolean {
    running.seen ??= new Set();
    if (running.seen.has(value)) return false;
    this.meter.hold(BYTES_PER_STATE);
    running.seen.add(value);
    return true;
  }
}

/** COUNT(*) counts a constant. Multiplying by 1 refuses the sum of what is no number. */
function operandOf<Input>({ name, operands: [operand] }: Aggregate<Input>): Expression<Input> {
  const one = { kind: "constant", value: 1 } as const;
  if (!operand) return one;
  return name === "sum" || name === "avg" ? { kind: "call", name: "*", operands: [one, operand] } : operand;
}

function combinerOf(name: Aggregate["name"], type: ValueType | undefined): (left: Present, right: Present) => Present {
  if (name === "sum" || name === "avg") return add;
  if (name === "count") return (left) => left;
  const [compare, sign] = [orderOf(type), name === "max" ? 1 : -1];
  return (left, right) => (sign * compare(right, left) > 0 ? right : left);
}

function resultOf({ name }: Aggregate<unknown>, { value, count }: Running): Value {
  if (name === "count") return count;
  return name === "avg" && value !== null ? Number(value) / count : value;
}
