import type { RowNumbering } from "#hypergraph";
import { entryAt, type PlanSelect, type PlanTable } from "../format/plan.js";
import type { Pushed } from "../shape/figures.js";
import { type Writing, writerOf } from "./from.js";
import { unionOf } from "./join.js";
import { stemOf } from "./names.js";
import { selectOfBlock } from "./select.js";

/** What each select list pushes into its join. */
export type PushedBySelect = ReadonlyMap<PlanSelect, Pushed | undefined>;

/** Adds the step that holds a derived table. */
export function defineTable(
  writing: Writing,
  { name, columns, blocks, rows, numbering }: PlanTable,
  pushed: PushedBySelect,
): void {
  const { target, names, steps } = writing;
  const aliases = columns.map((column) => names.column(column));
  const stem = `rows_of_${stemOf(name)}`;
  const selects = blocks.map((block) => {
    const lines = selectOfBlock(writing, block, pushed.get(block.select), aliases);
    const { orderBy, limit, offset } = block.select;
    // In a union these would apply to the whole.
    const isCut = (orderBy.length > 0 || limit || offset) && blocks.length + rows.length > 1;
    return isCut ? [`SELECT * FROM ${steps.add(`${stem}_part`, lines)}`] : lines;
  });
  const writer = writerOf<string>(target, () => undefined);
  const written = rows.map((row) => [
    `SELECT ${row.map((value, at) => `${writer.write(value).sql} AS ${aliases[at]}`).join(", ")}`,
  ]);
  const step = steps.add(stem, unionOf([...selects, ...written]));
  names.define(name, numbering ? numbered(writing, step, aliases, numbering) : step);
}

function numbered(
  { target, steps }: Writing,
  step: string,
  aliases: readonly string[],
  numbering: RowNumbering,
): string {
  const own = aliases.slice(0, -1).map((alias) => `t1.${alias}`);
  const order = numbering.orderBy.flatMap(({ expression, descending = false, nulls }) =>
    expression.kind === "input" ? target.sortKey(entryAt(own, expression.input), descending, nulls) : [],
  );
  const window = [
    ...(numbering.within > 0 ? [`PARTITION BY ${own.slice(0, numbering.within).join(", ")}`] : []),
    ...(order.length > 0 ? [`ORDER BY ${order.join(", ")}`] : []),
  ];
  const lines = [
    `SELECT ${own.join(", ")}, row_number() OVER (${window.join(" ")}) AS ${aliases.at(-1)}`,
    `FROM ${step} AS t1`,
  ];
  return steps.add(`${step}_numbered`, lines, { isFenced: true });
}
