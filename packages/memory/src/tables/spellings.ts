// Numbers and dates join by value, and text by its letters. This is where the two meet: a value joins the text that is
// spelled as its cell is, such as 310.00, and codes that differ only in their leading zeros are a doubt.
import { excerpt, type Value, valueOfNumeral } from "#hypergraph";
import { refusal } from "#planner";
import { Dictionary, hasLeadingZero, type Vector, valueAt, vectorOfEntries } from "#values";
import type { TableColumn } from "./table.js";
import type { Speller } from "./written.js";

/** What some columns are compared by. */
export interface JoinKeys {
  /** One for each column: its own vector, unless some of its values go by their spelling. */
  readonly vectors: readonly Vector[];
  /** The value of each such spelling. */
  readonly values: ReadonlyMap<Value, Value>;
}

export const vectorAt = ({ table, position }: TableColumn): Vector =>
  table.columns[position] ?? vectorOfEntries(undefined, []);

const notesAt = ({ table, position }: TableColumn) => table.notes?.[position];

/** A number whose spelling no text has still joins the text of its plain form, as 7.0 does 7. */
export function joinKeysOf(columns: readonly TableColumn[]): JoinKeys {
  for (const column of columns) if (notesAt(column)?.doubt?.padded) refuseUnlikePadding(column, columns);
  const spelled = new Map<Value, Value>();
  const texts = columns.map(vectorAt).filter(({ type }) => type === "text");
  const isSpelled = (column: TableColumn) => spellerAt(column) !== undefined;
  if (texts.length === 0 || !columns.some(isSpelled)) return { vectors: columns.map(vectorAt), values: spelled };

  const known = texts.map(valuesIn);
  const vectors = columns.map((column) => {
    const vector = vectorAt(column);
    const ofRow = spellerAt(column);
    if (!ofRow) return vector;
    let isRespelled = false;
    const keys = Array.from(vector.data, (_, row) => {
      const value = valueAt(vector, row);
      const spelling = ofRow(row);
      if (typeof spelling !== "string" || !known.some((values) => values.find(spelling))) return value;
      isRespelled = true;
      spelled.set(spelling, value);
      return spelling;
    });
    return isRespelled ? vectorOfEntries(undefined, keys) : vector;
  });
  return { vectors, values: spelled };
}

/** A table that a run has made knows only the first spelling of each value. */
function spellerAt(column: TableColumn): Speller | undefined {
  const { table, position } = column;
  const [vector, spell] = [vectorAt(column), notesAt(column)?.spell];
  const source = table.notes?.findIndex(({ written }) => written === position) ?? -1;
  if (vector.type === "text") return undefined;
  return table.spellings?.[source < 0 ? position : source] ?? (spell && ((row) => spell(valueAt(vector, row))));
}

function valuesIn(vector: Vector): Dictionary {
  const [values, { data, entries }] = [new Dictionary(), vector];
  const isSeen = new Uint8Array(entries?.length ?? 0);
  for (let row = 0; row < data.length; row++) {
    if (entries && isSeen[data[row]!] === 1) continue;
    if (entries) isSeen[data[row]!] = 1;
    values.idOf(valueAt(vector, row));
  }
  return values;
}

/** Throws if a code of this column misses one of another only for its zeros, and neither column tells the two apart. */
function refuseUnlikePadding(padded: TableColumn, columns: readonly TableColumn[]): void {
  const others = columns.filter((column) => vectorAt(column) !== vectorAt(padded));
  if (others.length === 0) return;
  const own = valuesIn(vectorAt(padded));
  const codes = own.values.filter((value) => typeof value === "string" && hasLeadingZero(value));
  for (const other of others.map(vectorAt).map(valuesIn)) {
    const [missed, codeOfId] = [new Dictionary(), [] as Value[]];
    for (const code of codes) if (!other.find(code!)) codeOfId[missed.idOf(valueOfNumeral(String(code)))] = code;
    if (missed.size === 1) continue;
    for (const value of other.values) {
      if (value === null || own.find(value)) continue;
      const code = codeOfId[missed.find(typeof value === "string" ? valueOfNumeral(value)! : value)];
      if (code === undefined) continue;
      const doubt = notesAt(padded)!.doubt!;
      const pair = `"${excerpt(String(code))}", which is joined with a column that holds ${excerpt(String(value))}`;
      throw refusal({ ...doubt, cause: `column ${doubt.padded} holds ${pair}` }, true);
    }
  }
}
