// A constant stands in SQL as a mark that holds its text, so that a piece of SQL is whole wherever it is nested. A mark
// is set off by NUL, which no name can hold. Only a statement about to be sent has parameters.

// PostgreSQL's protocol counts parameters in 16 bits.
const MOST_PARAMETERS = 30_000;

/** SQL, and the values of its `$1`, `$2`, … */
export interface BoundSql {
  readonly sql: string;
  readonly parameters: readonly string[];
}

export function constant(text: string): string {
  return `\0${JSON.stringify(text)}\0`;
}

export const hasConstants = (sql: string) => sql.includes("\0");

/** Turns marks into parameters, or into literals if the engine takes none or not so many. */
export function bound(marked: string, literal: (text: string) => string, takesParameters: boolean): BoundSql {
  const pieces = marked.split("\0");
  const parameters: string[] = [];
  const isInline = !takesParameters || pieces.length > 2 * MOST_PARAMETERS;
  const written = (text: string) => (isInline ? literal(text) : `$${parameters.push(text)}`);
  return { sql: pieces.map((piece, at) => (at % 2 === 0 ? piece : written(JSON.parse(piece)))).join(""), parameters };
}

/** The mark for a value that the statement's user will give. */
export const placeholder = (name: string) => `\0${JSON.stringify([name])}\0`;

/** Turns the marks of constants into literals, and those of placeholders into what `parameter` gives. */
export function spelled(marked: string, literal: (text: string) => string, parameter: (name: string) => string) {
  const written = (mark: string | [string]) => (typeof mark === "string" ? literal(mark) : parameter(mark[0]));
  return marked
    .split("\0")
    .map((piece, at) => (at % 2 === 0 ? piece : written(JSON.parse(piece))))
    .join("");
}
