import { InputError } from "#hypergraph";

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
