import { InputError, type Place, placeOf } from "#hypergraph";

/** SQL text, and where it came from. */
export interface Source {
  readonly text: string;
  readonly file?: string;
  /** The offset at which the SQL begins. */
  readonly start?: number;
}

export interface Token {
  readonly kind: "word" | "quoted" | "text" | "number" | "symbol";
  /** As written, but without the quotes of a text or a quoted name. */
  readonly text: string;
  readonly offset: number;
}

const PATTERNS = [
  // The N of SQL Server's N'text' changes nothing here.
  ["space", /\s+|--[^\r\n]*|[Nn](?=')/y],
  ["number", /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y],
  ["word", /[\p{L}_][\p{L}\p{M}\p{N}_$]*/uy],
  ["quoted", /\[([\p{L}_][^[\]\r\n]{0,255})\]/uy],
  ["symbol", /<=|>=|<>|!=|==|::|\|\||./suy],
] as const;

const OPENING = /['"`]|\/\*|\$[A-Za-z_]{0,63}\$/y;

export const placeIn = (source: Source, offset: number): Place => placeOf(source.text, offset, source.file);

/** Whether a token is one of these keywords or symbols, given in lower case. */
export function is(token: Token | undefined, ...texts: string[]): boolean {
  return (token?.kind === "word" || token?.kind === "symbol") && texts.includes(token.text.toLowerCase());
}

/** The tokens of each statement. Names may be quoted as in PostgreSQL, MySQL or SQLite. */
export function* statementsOf(source: Source): Generator<Token[]> {
  let statement: Token[] = [];
  for (let offset = source.start ?? 0; offset < source.text.length; ) {
    const { kind, text, end } = scanEnclosed(source, offset) ?? scan(source.text, offset);
    if (kind === "symbol" && text === ";") {
      if (statement.length > 0) yield statement;
      statement = [];
    } else if (kind !== "space") statement.push({ kind, text, offset });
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

/** A text, a quoted name or a block comment. Inside quotes, the quote itself is written twice. */
function scanEnclosed(source: Source, offset: number) {
  const { text } = source;
  OPENING.lastIndex = offset;
  const opening = OPENING.exec(text)?.[0];
  if (!opening) return undefined;
  const closing = opening === "/*" ? "*/" : opening;
  const isQuote = opening.length === 1;
  let close = text.indexOf(closing, offset + opening.length);
  while (isQuote && close >= 0 && text[close + 1] === closing) close = text.indexOf(closing, close + 2);
  if (close < 0) throw new InputError(`this ${opening} is never closed`, placeIn(source, offset));

  const inner = text.slice(offset + opening.length, close);
  const kind = opening === "/*" ? "space" : '"`'.includes(opening) ? "quoted" : "text";
  const unquoted = isQuote ? inner.replaceAll(closing + closing, () => closing) : inner;
  return { kind, text: unquoted, end: close + closing.length } as const;
}
