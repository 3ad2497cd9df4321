/** Where in a file or a query text something stands. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** The base of every error that this package throws on purpose. */
export class JaguarError extends Error {
  override readonly name: string = "JaguarError";
}

/** A query, table or option is wrong. The message starts with the place, and says how to mend it. */
export class InputError extends JaguarError {
  override readonly name: string = "InputError";
  readonly place: Place;

  constructor(cause: string, place: Place = {}) {
    const where = describePlace(place);
    super(where ? `${where}: ${cause}` : cause);
    this.place = place;
  }
}

/** Which limit stopped the work. `size` is one of the stated limits on input. */
export type Limit = "timeout" | "memory" | "aborted" | "size";

/** The work was stopped, or refused, because of a limit. */
export class LimitError extends JaguarError {
  override readonly name: string = "LimitError";
  readonly limit: Limit;

  constructor(limit: Limit, message: string) {
    super(message);
    this.limit = limit;
  }
}

function describePlace({ file, line, column }: Place): string {
  if (file !== undefined) return [file, line, column].filter((part) => part !== undefined).join(":");
  if (line === undefined) return "";
  return column === undefined ? `line ${line}` : `line ${line}, column ${column}`;
}

/** The line and column of a character offset. */
export function placeOf(text: string, offset: number, file?: string): Place {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}
