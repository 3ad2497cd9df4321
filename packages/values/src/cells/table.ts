import { InputError, type Value } from "#hypergraph";
import { NUMBER_CODE, type TypedColumn } from "./column.js";
import { spelledOut } from "./type-column.js";

/** A table as columns of equal length: arrays or typed arrays of cells. */
export class Table {
  readonly rowCount: number;

  constructor(
    readonly columns: readonly ArrayLike<unknown>[],
    readonly names?: readonly string[],
  ) {
    this.rowCount = columns[0]?.length ?? 0;
    const ragged = columns.findIndex((column) => column.length !== this.rowCount);
    if (ragged >= 0) {
      const name = names?.[ragged] ?? ragged + 1;
      throw new InputError(`column ${name} has ${columns[ragged]?.length} cells, but the first has ${this.rowCount}`);
    }
    if (names && names.length !== columns.length) {
      throw new InputError(`${names.length} column names were given for ${columns.length} columns`);
    }
  }
}

/** A table from a file. Its `columns` are spelled out only if a program asks for them. */
export class TypedTable extends Table {
  readonly #typed: readonly TypedColumn[];
  #spelledOut?: ArrayLike<Value>[];

  constructor(typed: readonly TypedColumn[], names?: readonly string[]) {
    super(
      typed.map(({ length }) => ({ length })),
      names,
    );
    this.#typed = typed;
    Object.defineProperty(this, "columns", { get: () => (this.#spelledOut ??= typed.map(printedCells)) });
  }

  /** Each column with its type, or its plain cells if a program has changed them. */
  contents(): readonly (TypedColumn | ArrayLike<unknown>)[] {
    const unlessChanged = (cells: ArrayLike<Value>, at: number) => {
      const column = this.#typed[at];
      return column && areEqual(cells, printedCells(column)) ? column : cells;
    };
    return this.#spelledOut?.map(unlessChanged) ?? this.#typed;
  }
}

function printedCells(column: TypedColumn): ArrayLike<Value> {
  const { numbers = new Int32Array(0), codes, values, spellings = values } = spelledOut(column);
  if (!codes) return numbers;
  const cells = Array.from(codes, (code, row) => (code === NUMBER_CODE ? numbers[row] : spellings[code]) ?? null);
  return cells.every((cell) => typeof cell === "number") ? Float64Array.from(cells) : cells;
}

const areEqual = (left: ArrayLike<Value>, right: ArrayLike<Value>) =>
  left === right || (left.length === right.length && Array.from(left).every((cell, row) => cell === right[row]));
