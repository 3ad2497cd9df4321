import { type Expression, inputsOf, rewritten, type Value, withInputs } from "#hypergraph";
import type { Meter, Row, Slot, Summary } from "#planner";
import { compile, compileTest, type Reader } from "#values";
import type { RunMemory } from "../relations/run-memory.js";
import { BestRows, bytesOfRow, keyOf } from "./arrange.js";
import { Grouping } from "./grouping.js";
import type { TalliedLeaf } from "./tally.js";

const BATCH = 1024;

/** The rows that a summary reads, and the type of each position in them. */
interface Source {
  readonly batches: Iterable<Row[]>;
  readonly types: Summary["types"];
}

/** As `Store.summarize`. `list` gives the answers of listed leaves, as the values of some variables. */
export async function summarize(
  memory: RunMemory,
  leaves: readonly TalliedLeaf[],
  summary: Summary,
  list: (variables: readonly number[]) => Iterable<Row[]>,
): Promise<Iterable<Row[]>> {
  const { meter } = memory;
  const {
    columns,
    having,
    groupBy = [],
    orderBy = [],
    distinct,
    offset = 0,
    limit = Number.POSITIVE_INFINITY,
  } = summary;
  const given = [...columns, ...orderBy.map(({ expression }) => expression), ...(having ? [having] : [])];
  const slots = [...given, ...groupBy].flatMap(inputsOf);
  const variables = [...new Set(slots.filter((slot) => typeof slot === "number"))];
  const positionOf = (slot: Slot) =>
    typeof slot === "number" ? variables.indexOf(slot) : variables.length + slot.measure;
  const width = Math.max(0, ...slots.map((slot) => positionOf(slot) + 1));
  const measureTypes = leaves[0]?.totals?.types;
  let source: Source = {
    batches: leaves.every(({ totals }) => totals) ? talliedRows(memory, leaves, variables) : list(variables),
    types: Array.from({ length: width }, (_, at) =>
      at < variables.length ? summary.types[variables[at]!] : measureTypes?.[at - variables.length],
    ),
  };

  let expressions = given.map((expression) => withInputs(expression, positionOf));
  const keys = groupBy.map((key) => withInputs(key, positionOf));
  const grouping = new Grouping(keys, expressions, readerIn(source), width, meter);
  if (keys.length > 0 || having || grouping.aggregates.length > 0) {
    await forEachRow(source.batches, meter, (row) => grouping.add(row));
    source = {
      batches: { [Symbol.iterator]: () => inBatches(grouping.rows()) },
      types: [...source.types, ...grouping.types],
    };
    const inGroupRow = (part: Expression<number>) =>
      part.kind === "aggregate"
        ? ({ kind: "input", input: width + grouping.aggregates.indexOf(part) } as const)
        : undefined;
    expressions = expressions.map((expression) => rewritten(expression, inGroupRow));
  }

  const passes = having ? compileTest(expressions.pop()!, readerIn(source)) : () => true;
  const outputs = expressions.map((expression) => compile(expression, readerIn(source)));
  function* computed(): Generator<Row[]> {
    const isNew = distinct ? firstSightings(columns.length, meter) : () => true;
    for (const batch of source.batches)
      yield batch
        .filter(passes)
        .map((row) => outputs.map(({ evaluate }) => evaluate(row)))
        .filter(isNew);
  }
  if (orderBy.length === 0) return { [Symbol.iterator]: () => skipping(computed(), offset) };

  const sortColumns = orderBy.map((key, at) => ({
    ...key,
    position: columns.length + at,
    type: outputs[columns.length + at]!.type,
  }));
  const best = new BestRows(sortColumns, offset + limit, meter);
  await forEachRow(computed(), meter, (row) => best.add(row));
  return [
    ...inBatches(
      best
        .sorted()
        .slice(offset)
        .map((row) => row.slice(0, columns.length)),
    ),
  ];
}

const readerIn =
  ({ types }: Source) =>
  (position: number): Reader<Row> => ({ type: types[position], read: (row) => row[position]! });

function talliedRows(
  { values }: RunMemory,
  leaves: readonly TalliedLeaf[],
  variables: readonly number[],
): Iterable<Row[]> {
  function* rows(): Generator<Row> {
    for (const { groups, measures } of leaves.map(({ totals }) => totals!)) {
      const columns = groups.columnsOf(variables);
      for (let row = 0; row < groups.size; row++) {
        yield [...columns.map((ids) => values[ids[row]!]!), ...measures.map((figures) => figures[row]!)];
      }
    }
  }
  return { [Symbol.iterator]: () => inBatches(rows()) };
}

async function forEachRow(batches: Iterable<Row[]>, meter: Meter, take: (row: Row) => void): Promise<void> {
  for (const batch of batches) {
    for (const row of batch) take(row);
    meter.spend(batch.length);
    await meter.deadline.pause();
  }
}

/** Whether a row's first `width` values are met for the first time. */
function firstSightings(width: number, meter: Meter): (row: Row) => boolean {
  const seen = new Set<Value>();
  return (row) => {
    if (seen.size === seen.add(keyOf(row.slice(0, width))).size) return false;
    meter.hold(bytesOfRow(width));
    return true;
  };
}

function* skipping(batches: Iterable<Row[]>, offset: number): Generator<Row[]> {
  let left = offset;
  for (const batch of batches) {
    yield left > 0 ? batch.slice(left) : batch;
    left -= batch.length;
  }
}

function* inBatches(rows: Iterable<Row>): Generator<Row[]> {
  let batch: Row[] = [];
  for (const row of rows) {
    if (batch.push(row) < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
