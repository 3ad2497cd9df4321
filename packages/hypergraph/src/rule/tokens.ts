import { InputError, type Place } from "../base/errors.js";

export interface RuleToken {
  readonly kind: "name" | "parameter" | "number" | "text" | "symbol" | "end";
  /** As written, but without the quotes of a text or a `quoted name`. */
  readonly text: string;
  readonly place: Place;
}

const PATTERNS = [
  ["space", /\s+|(?:%|#|\/\/)[^\r\n]*/y],
  ["number", /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\p{L}\p{N}_])/uy],
  ["name", /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy],
  ["parameter", /\$[\p{L}\p{M}\p{N}_]+/uy],
  ["symbol", /:-|->|<=|>=|!=|<>|[(),.:|=<>^*/+-]/y],
] as const;

/** A cursor over the tokens of a rule. */
export class Tokens {
  private readonly tokens: RuleToken[] = [];
  private readonly end: RuleToken;
  private position = 0;

  constructor(source: string, file?: string) {
    let [offset, line, lineStart] = [0, 1, 0];
    let afterLastToken: Place = { file, line, column: 1 };
    while (offset < source.length) {
      const place = { file, line, column: offset - lineStart + 1 };
      const { kind, text, length } = scan(source, offset, place);
      for (const lineEnd of source.slice(offset, offset + length).matchAll(/\r\n|\r|\n/g)) {
        line++;
        lineStart = offset + lineEnd.index + lineEnd[0].length;
      }
      offset += length;
      if (kind === "space") continue;
      this.tokens.push({ kind, text, place });
      afterLastToken = { file, line, column: offset - lineStart + 1 };
    }
    this.end = { kind: "end", text: "", place: afterLastToken };
  }

  peek(ahead = 0): RuleToken {
    return this.tokens[this.position + ahead] ?? this.end;
  }

  next(): RuleToken {
    return this.tokens[this.position++] ?? this.end;
  }

  sees(symbol: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.kind === "symbol" && token.text === symbol;
  }

  /** Whether a word comes next that is followed by a name, and so is no name itself. No word is reserved. */
  seesKeyword(word: string): boolean {
    return this.peek().kind === "name" && this.peek().text.toLowerCase() === word && this.peek(1).kind === "name";
  }

  /** Takes the symbol if it comes next. */
  accept(symbol: string): boolean {
    const seen = this.sees(symbol);
    if (seen) this.position++;
    return seen;
  }

  expect(symbol: string, wanted = `"${symbol}"`): void {
    if (!this.accept(symbol)) this.fail(wanted);
  }

  name(wanted: string): RuleToken {
    return this.peek().kind === "name" ? this.next() : this.fail(wanted);
  }

  /** One or more items with commas between them. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** Any number of items, in parentheses. */
  parenthesised<Item>(item: () => Item): Item[] {
    this.expect("(");
    const items = this.sees(")") ? [] : this.list(item);
    this.expect(")", '"," or ")"');
    return items;
  }

  fail(wanted: string): never {
    const { kind, text, place } = this.peek();
    throw new InputError(
      `expected ${wanted}, but found ${kind === "end" ? "the end of the query" : `"${text}"`}`,
      place,
    );
  }
}

function scan(source: string, offset: number, place: Place) {
  const first = String.fromCodePoint(source.codePointAt(offset) ?? 0);
  if ("\"'`".includes(first)) return scanQuoted(source, offset, place);
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = offset;
    const text = pattern.exec(source)?.[0];
    if (text) return { kind, text, length: text.length };
  }
  if (/\d/.test(first)) throw new InputError('a name cannot start with a digit; put text in "quotes"', place);
  const hint = "“”‘’".includes(first) ? '; use straight quotes (")' : "";
  throw new InputError(`unexpected character ${JSON.stringify(first)}${hint}`, place);
}

/** Inside quotes, the quote itself is written twice. */
function scanQuoted(source: string, start: number, place: Place) {
  const quote = source.charAt(start);
  let close = source.indexOf(quote, start + 1);
  while (close >= 0 && source[close + 1] === quote) close = source.indexOf(quote, close + 2);
  if (close < 0) throw new InputError(`this ${quote} is never closed`, place);
  const text = source.slice(start + 1, close).replaceAll(quote + quote, quote);
  return { kind: quote === "`" ? "name" : "text", text, length: close + 1 - start } as const;
}
