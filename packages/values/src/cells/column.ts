import type { DateOrder, Value, ValueType } from "#hypergraph";

/** The code of a row that holds a plain number. */
export const NUMBER_CODE = 0;

/**
 * A column before it has a type. Row i holds `cells[codes[i]]`, so a text that repeats is held and read once.
 * Where the code is NUMBER_CODE, or there are no codes, the row holds `numbers[i]`.
 */
export interface Cells {
  readonly length: number;
  readonly fixed?: FixedPoint;
  /** Without `fixed`, each is a value as it stands. Undefined if no row holds one. */
  readonly numbers?: Int32Array | Float64Array;
  readonly codes?: Int32Array;
  readonly cells: readonly Value[];
}

/** A column's numbers are whole counts of 10^-scale: of ones, or of seconds since 1970 or since midnight. */
export interface FixedPoint {
  readonly type: "number" | "date" | "timestamp" | "time";
  readonly scale: number;
  /** Its file writes every place, as in 17.00. */
  readonly isPadded?: boolean;
}

/** What is known of a column besides its cells. */
export interface ColumnRules {
  /** In a text file all cells look alike. JSON tells numbers from text, and a program's text also prints as it was given. */
  readonly origin: "text" | "json" | "program";
  readonly table?: string;
  readonly name: string;
  readonly type?: ValueType;
  /** It is declared to hold decimals, so that none of its numbers is a double. */
  readonly exact?: boolean;
  /** Cells that are null whatever the type. */
  readonly nulls?: readonly string[];
  readonly dates?: DateOrder;
  readonly decimal?: DecimalMark;
  /** The mark that the file's separator suggests. It only settles close calls. */
  readonly usualDecimal?: DecimalMark;
  /** Such as "on line 7 of t.csv". */
  placeOf(row: number): string;
}

/** What the cells of a table mean. Whatever is left out is found from the cells. */
export interface TypeOptions {
  /** The types of some columns, by name. Columns without a name are `column0`, `column1` and so on. */
  readonly types?: Readonly<Record<string, ValueType>>;
  /** Further marks for a missing value. */
  readonly nulls?: readonly string[];
  /** Whether the day or the month comes first in a date such as 01/03/2024. */
  readonly dates?: DateOrder;
}

export type DecimalMark = "point" | "comma";

/** What a column's cells mean. */
export interface Meaning
  extends Pick<ColumnNotes, "doubt" | "fault" | "dates" | "form" | "spellsBooleans" | "letters"> {
  readonly type?: ValueType;
  /** The value of each cell. */
  readonly values: readonly Value[];
  /** How each cell prints, if that is not always as its value does. */
  readonly spellings?: readonly Value[];
  /** Numbers among the values print as text. */
  readonly printsText?: boolean;
  /** What a user should be told of this reading. */
  readonly remark?: string;
}

export interface TypedColumn extends Cells, Meaning {
  readonly rules: ColumnRules;
  /** It has a length, but no cells. */
  readonly isUnread?: boolean;
}

/** A column's writer may have meant other values than those that it holds. */
export interface Doubt {
  readonly about: "number" | "date" | "time";
  /** Names the column and a cell. */
  readonly cause: string;
  /** How to have the column read as such values, or how else to mend the query. */
  readonly mend: string;
  /** The flag that declares it to be text, unless it is. That settles only the uses that text can serve. */
  readonly textFlag?: string;
  /** What another reading would change, besides arithmetic and comparisons with constants. */
  readonly changesOrder: boolean;
  readonly changesJoins: boolean;
  /** The name of the column, if it holds codes with leading zeros. */
  readonly padded?: string;
  /** The decimal marks that its numbers may have. With none, it is declared to be text. */
  readonly marks?: readonly DecimalMark[];
}

/** What keeps a column of text from being ordered against dates or times: a message that names a cell, for each. */
export interface Letters {
  readonly date?: string;
  readonly time?: string;
  /** Its type was declared, so that it may be compared with any text letter by letter. */
  readonly isDeclared: boolean;
}

/** What is known, beyond its type, of a column that was read from cells. */
export interface ColumnNotes {
  readonly doubt?: Doubt;
  /** Why no query may read the column, such as a cell that is not of the declared type. */
  readonly fault?: string;
  /** How its dates are written, if the year comes last. */
  readonly dates?: DateOrder;
  /** The pattern of its dates, such as 00/00/0. Columns of one pattern can be joined by their spelling. */
  readonly form?: string;
  /** It is text, but holds only words such as yes and no. */
  readonly spellsBooleans?: boolean;
  readonly letters?: Letters;
  /** If its cells are not spelled as their values are: the position, past the table's width, of those spellings. */
  readonly written?: number;
  /** Gives a value the form that it has in this column. */
  readonly print?: (value: Value) => Value;
  /** Gives a value the spelling of its cell, such as 310.00, by which it joins text. */
  readonly spell?: (value: Value) => Value;
}
