const rounded = (cell: unknown) =>
  /^-?\d+\.\d/.test(String(cell)) ? Number(Number(String(cell)).toPrecision(10)) : cell;

/** Rows in a form that is equal for two engines' right answers: sorted, with fractions to ten digits. */
export const linesOf = (rows: readonly (readonly unknown[])[]) => rows.map((row) => row.map(rounded).join("|")).sort();
