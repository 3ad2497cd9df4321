import { instantAt, type ValueType, withTimeOfDay } from "#hypergraph";

/** As much of an Apache Arrow table as is read. */
export interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string; readonly type?: unknown }[] };
  getChildAt(position: number): { get(row: number): unknown } | null;
}

interface ArrowType {
  readonly typeId?: number;
  readonly scale?: number;
  readonly dictionary?: ArrowType;
}

/** By the numbers that Arrow's format gives its types. */
const [DECIMAL, DATE, TIMESTAMP] = [7, 8, 10];
const TYPE_OF_ID: Readonly<Record<number, ValueType>> = {
  2: "number",
  3: "number",
  5: "text",
  6: "boolean",
  [DECIMAL]: "number",
  [DATE]: "date",
  [TIMESTAMP]: "timestamp",
  20: "text",
  24: "text",
};

/** The cells of each field, and the type that it declares. */
export function arrowColumns(table: ArrowTable): { cells: unknown[]; type?: ValueType }[] {
  return table.schema.fields.map((field, position) => {
    const outer = (field.type ?? {}) as ArrowType;
    const type = outer.dictionary ?? outer;
    const vector = table.getChildAt(position);
    const cells = Array.from({ length: table.numRows }, (_, row) => plainCell(vector?.get(row) ?? null, type));
    return { cells, type: TYPE_OF_ID[type.typeId ?? 0] };
  });
}

/** Arrow hands out a time as milliseconds, a decimal as its digits without the point, and a nested value as an object. */
function plainCell(cell: unknown, { typeId, scale = 0 }: ArrowType): unknown {
  if (typeof cell === "number" && typeId === DATE) return instantAt(cell);
  if (typeof cell === "number" && typeId === TIMESTAMP) return withTimeOfDay(instantAt(cell));
  if (cell === null || cell instanceof Date) return cell;
  if (typeId === DECIMAL && typeof cell !== "number") return `${cell}.0e${-scale}`;
  if (typeof cell !== "object") return cell;
  return JSON.stringify(cell, (_, part) => (typeof part === "bigint" ? String(part) : part));
}
