import { InputError, type Place, placeOf } from "#hypergraph";

/** SQL text, and where it came from. */
export interface SqlText {
  readonly text: string;
  readonly file?: string;
  /** The offset at which the SQL begins. */
  readonly start?: number;
}

export interface Token {
  readonly kind: "word" | "quoted" | "text" | "number" | "parameter" | "symbol";
  /** As written, but without the quotes of a text or a quoted name. */
  readonly text: string;
  readonly offset: number;
  readonly end: number;
  /** What the grammar gets, if that is not what was written. */
  readonly spelled?: string;
}

const PATTERNS = [
  // The N of SQL Server's N'text' changes nothing here.
  ["space", /\s+|--[^\r\n]*|[Nn](?=')/y],
  ["text", /[Ee]'([^'\\]*(?:(?:\\.|'')[^'\\]*)*)'/suy],
  ["parameter", /\$([\p{L}\p{M}\p{N}_]+)/uy],
  ["number", /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y],
  ["word", /[\p{L}_][\p{L}\p{M}\p{N}_$]*/uy],
  ["quoted", /\[([\p{L}_][^[\]\r\n]{0,255})\]/uy],
  ["symbol", /<=>|<=|>=|<>|!=|==|::|\|\||./suy],
] as const;

const OPENING = /['"`]|\/\*|\$[A-Za-z_]{0,63}\$/y;

export const placeIn = (source: SqlText, offset: number): Place => placeOf(source.text, offset, source.file);

/** Whether a token is one of these keywords or symbols, given in lower case. */
export function is(token: Token | undefined, ...texts: string[]): boolean {
  return (token?.kind === "word" || token?.kind === "symbol") && texts.includes(token.text.toLowerCase());
}

export const nesting = (token: Token | undefined): number => (is(token, "(") ? 1 : is(token, ")") ? -1 : 0);

/** The tokens of each statement. Names may be quoted as in PostgreSQL, MySQL or SQLite. */
export function* statementsOf(source: SqlText): Generator<Token[]> {
  let statement: Token[] = [];
  for (let offset = source.start ?? 0; offset < source.text.length; ) {
    const { kind, text, end } = scanEnclosed(source, offset) ?? scan(source.text, offset);
    if (kind === "symbol" && text === ";") {
      if (statement.length > 0) yield statement;
      statement = [];
    } else if (kind !== "space") statement.push({ kind, text, offset, end });
    offset = end;
  }
  if (statement.length > 0) yield statement;
}

function scan(text: string, offset: number) {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) return { kind, text: match[1] ?? match[0], end: pattern.lastIndex };
  }
  throw new Error("the last pattern matches any character");
}

/** Where the block comment at an offset ends, if it does. Comments nest. */
export function endOfComment(text: string, offset: number): number | undefined {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = offset;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  // MySQL and SQLite do not nest them, so their text may not balance.
  const first = text.indexOf("*/", offset + 2);
  return first < 0 ? undefined : first + 2;
}

/** A text, a quoted name or a block comment. Inside quotes, the quote itself is written twice. */
function scanEnclosed(source: SqlText, offset: number) {
  const { text } = source;
  OPENING.lastIndex = offset;
  const opening = OPENING.exec(text)?.[0];
  if (!opening) return undefined;
  const neverClosed = () => new InputError(`this ${opening} is never closed`, placeIn(source, offset));
  if (opening === "/*") {
    const end = endOfComment(text, offset);
    if (end === undefined) throw neverClosed();
    return { kind: "space", text: "", end } as const;
  }
  const isQuote = opening.length === 1;
  let close = text.indexOf(opening, offset + opening.length);
  while (isQuote && close >= 0 && text[close + 1] === opening) close = text.indexOf(opening, close + 2);
  if (close < 0) throw neverClosed();

  const inner = text.slice(offset + opening.length, close);
  const unquoted = isQuote ? inner.replaceAll(opening + opening, () => opening) : inner;
  return { kind: '"`'.includes(opening) ? "quoted" : "text", text: unquoted, end: close + opening.length } as const;
}
