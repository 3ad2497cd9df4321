import parser, { type Expr, type SelectFromStatement } from "pgsql-ast-parser";
import {
  excerpt,
  InputError,
  LimitError,
  MOST_QUERY_CHARACTERS,
  type Place,
  type Value,
  valueOfNumeral,
  valueOfText,
} from "#hypergraph";
import { unsupportedAt } from "./refusals.js";
import { is, placeIn, type Source, statementsOf, type Token } from "./tokens.js";

const MOST_TOKENS = 10_000;
const MOST_NESTING = 100;

const CLAUSE_WORDS = [
  "select",
  "distinct",
  "all",
  "as",
  "from",
  "join",
  "inner",
  "cross",
  "on",
  "using",
  "where",
  "limit",
];
const LOGIC_WORDS = ["and", "or", "not", "in", "like", "between", "is", "isnull", "notnull", "null", "true", "false"];
const KEYWORDS = [...CLAUSE_WORDS, ...LOGIC_WORDS];

/** A name as it was written. */
export interface Name {
  readonly text: string;
  readonly token: Token;
}

/**
 * One SELECT statement, parsed. The parser folds names to lower case, rounds big numbers, takes quadratic time on long
 * lists and lacks ESCAPE. So it gets the statement's shape alone: the name in token 5 becomes `t5`, and a literal, a list
 * of literals or a pattern that starts there becomes `'t5'`. `name` and `literals` look them up again.
 */
export class Syntax {
  readonly select: SelectFromStatement;
  private readonly tokens: Token[];
  private readonly constants = new Map<string, { values: Value[]; text: string; quoted: boolean; escape?: string }>();

  constructor(private readonly source: Source) {
    this.tokens = onlyStatement(source);
    this.checkTokens();
    this.select = this.parse(this.shape());
  }

  /** The name that a placeholder in the tree stands for. */
  name(placeholder: string): Name {
    const token = this.tokens[Number(placeholder.slice(1))] ?? this.fail(`unexpected ${placeholder}`);
    return { text: token.text, token };
  }

  /** What a literal, or a list of them, holds. Undefined for any other expression. */
  literals(expression: Expr) {
    return expression.type === "string" ? this.constants.get(expression.value) : undefined;
  }

  place(token: Token): Place {
    return placeIn(this.source, token.offset);
  }

  /** Throws an InputError at a name, or at the first name or literal in a part of the tree. */
  fail(cause: string, at?: Name | object): never {
    const token = at && "token" in at ? at.token : this.tokens[firstPlaceholder(at) ?? 0];
    throw new InputError(cause, placeIn(this.source, token?.offset ?? 0));
  }

  refuse(what: string, at?: Name | object): never {
    const supported = "a query is one SELECT over inner joins, of columns or of COUNT(*), MIN and MAX";
    this.fail(`${what} is not supported; ${supported}`, at);
  }

  private checkTokens(): void {
    let depth = 0;
    for (const [at, token] of this.tokens.entries()) {
      const unsupported = token.kind === "word" || token.kind === "symbol" ? unsupportedAt(this.tokens, at) : undefined;
      if (unsupported) this.refuse(unsupported, { token });
      if (at === 0 && !is(token, "select"))
        this.refuse(`a statement that starts with ${excerpt(token.text)}`, { token });
      depth += is(token, "(") ? 1 : is(token, ")") ? -1 : 0;
      if (depth > MOST_NESTING) throw tooLarge(this.source, `nests parentheses more than ${MOST_NESTING} deep`);
    }
  }

  /** The words that the parser gets, each with the token that it starts at. */
  private shape(): { word: string; token: Token }[] {
    const { tokens } = this;
    const shape = [];
    for (let at = 0, token = tokens[0]; token; token = tokens[at]) {
      const end = this.takeLiterals(at);
      const qualified = is(tokens[at - 1], ".") || is(tokens[at + 1], ".");
      const isKeyword = !qualified && is(token, ...KEYWORDS);
      if (end > at) shape.push({ word: `'t${at}'`, token });
      else if (is(token, "==")) shape.push({ word: "=", token });
      else shape.push({ word: isKeyword || token.kind === "symbol" ? token.text : `t${at}`, token });
      at = Math.max(end, at + 1);
      if (shape.length > MOST_TOKENS)
        throw tooLarge(this.source, `has more than ${MOST_TOKENS} tokens outside IN lists`);
    }
    return shape;
  }

  /** Records the literals that start at a token, and returns where they end. */
  private takeLiterals(start: number): number {
    const { tokens } = this;
    const first = literalAt(tokens, start);
    if (!first) return start;
    const values = [first.value];
    let { end } = first;
    const inList = is(tokens[start - 1], "(") && is(tokens[start - 2], "in");
    while (inList && is(tokens[end], ",")) {
      const next = literalAt(tokens, end + 1);
      if (!next) break;
      values.push(next.value);
      end = next.end;
    }
    const escaped = is(tokens[start - 1], "like") && is(tokens[end], "escape") && tokens[end + 1]?.kind === "text";
    const quoted = tokens[start]?.kind === "text";
    const text = quoted ? (tokens[start]?.text ?? "") : String(first.value);
    this.constants.set(`t${start}`, { values, text, quoted, escape: escaped ? tokens[end + 1]?.text : undefined });
    return escaped ? end + 2 : end;
  }

  private parse(shape: { word: string; token: Token }[]): SelectFromStatement {
    let statement: parser.Statement;
    try {
      // With one word a line, the line of an error gives its token.
      statement = parser.parseFirst(shape.map(({ word }) => word).join("\n"));
    } catch (error) {
      if (error instanceof RangeError) throw tooLarge(this.source, "is nested too deeply");
      const line = /^[^\n]* at line (\d+) col/.exec(String(error))?.[1];
      const token = shape[Number(line) - 1]?.token;
      if (!token) this.fail("the SQL is incomplete here", { token: this.tokens.at(-1) });
      const hint = "“”‘’".includes(token.text) ? "; use straight quotes" : "";
      this.fail(`syntax error in SQL at "${excerpt(token.text)}"${hint}`, { token });
    }
    return statement.type === "select" ? statement : this.refuse("this statement");
  }
}

function onlyStatement(source: Source): Token[] {
  if (source.text.length > MOST_QUERY_CHARACTERS)
    throw tooLarge(source, `is longer than ${MOST_QUERY_CHARACTERS} characters`);
  const [first = [], second] = statementsOf(source);
  if (!second?.[0]) return first;
  const mend = "give one SELECT, and any CREATE TABLE statements with --schema";
  throw new InputError(`a second statement starts here; ${mend}`, placeIn(source, second[0].offset));
}

const tooLarge = ({ file }: Source, how: string) => new LimitError("size", `${file ?? "the query"} ${how}`);

function literalAt(tokens: readonly Token[], at: number): { value: Value; end: number } | undefined {
  const [before, token, next] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (token?.kind === "text") return { value: valueOfText(token.text), end: at + 1 };
  if (token?.kind === "number") return { value: valueOfNumeral(token.text), end: at + 1 };
  if (is(token, "null") && !is(before, "is", "not", ".")) return { value: null, end: at + 1 };
  const startsOperand = is(before, ...KEYWORDS) || (before?.kind === "symbol" && !is(before, ")"));
  if (!(startsOperand && is(token, "-", "+") && next?.kind === "number")) return undefined;
  return { value: valueOfNumeral(`${token?.text}${next.text}`), end: at + 2 };
}

function firstPlaceholder(tree: unknown): number | undefined {
  let least = Number.POSITIVE_INFINITY;
  for (const pending = [tree]; pending.length > 0; ) {
    const node = pending.pop();
    if (typeof node === "string" && /^t\d+$/.test(node)) least = Math.min(least, Number(node.slice(1)));
    else if (typeof node === "object" && node) pending.push(...Object.values(node));
  }
  return Number.isFinite(least) ? least : undefined;
}
