// A query from a log has its driver's placeholders and its engine's hints. Here its tokens become those of standard SQL.
import { InputError } from "#hypergraph";
import { spellsPhrase } from "./foreign.js";
import { NEVER_NAMES } from "./spelling.js";
import { is, nesting, placeIn, type SqlText, type Token } from "./tokens.js";

/** After these, a value is expected. */
const BEFORE_VALUES = [
  ...NEVER_NAMES.filter((word) => !["null", "true", "false", "isnull", "notnull"].includes(word)),
  ..."offset top first next interval ilike escape for".split(" "),
];

/** What changes no result, and how many of its words stay. A phrase that ends in a parenthesis takes all within that. */
const HINTS: readonly (readonly [phrase: string, kept?: number])[] = [
  ["with ("],
  ["option ("],
  ["use|force|ignore index|key ("],
  ["use|force|ignore index|key for join ("],
  ["use|force|ignore index|key for order|group by ("],
  ["indexed by #word"],
  ["indexed by #quoted"],
  ["not indexed"],
  ["select|distinct straight_join|sql_no_cache|sql_cache|sql_calc_found_rows|sql_small_result|sql_big_result", 1],
];

const SET_OPERATIONS = ["union", "intersect", "except"];

/** `?` and `%s` are numbered through the whole text. */
export function inStandardWords(source: SqlText, statements: readonly (readonly Token[])[]): Token[][] {
  const numbers = { next: 1 };
  return statements
    .filter((tokens) => tokens.length > 1 || !is(tokens[0], "go"))
    .map((tokens) => withLimits(source, withoutHints(withPlaceholders(tokens, numbers))));
}

const respelled = (token: Token, text: string): Token => ({
  ...token,
  kind: /\w/.test(text) ? "word" : "symbol",
  text,
  spelled: text,
});

/** Where an operator may stand, these signs keep their meaning in PostgreSQL, as in `a %s`. */
function withPlaceholders(tokens: readonly Token[], numbers: { next: number }): Token[] {
  const result: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const [before, token] = [result.at(-1), tokens[at] as Token];
    const expectsValue = before?.kind === "symbol" ? !is(before, ")", "]") : is(before, ...BEFORE_VALUES);
    const isGlued = (length: number) =>
      tokens.slice(at + 1, at + length).every(({ offset }, ahead) => offset === tokens[at + ahead]?.end);
    const [phrase, nameAt] =
      (expectsValue &&
        PLACEHOLDERS.find(([words]) => spellsPhrase(tokens, at, words) && isGlued(words.split(" ").length))) ||
      [];
    if (phrase === undefined) {
      result.push(token);
      continue;
    }
    const name = nameAt === undefined ? String(numbers.next++) : (tokens[at + nameAt]?.text ?? "");
    at += phrase.split(" ").length - 1;
    result.push({ kind: "parameter", text: name, offset: token.offset, end: tokens[at]?.end ?? token.end });
  }
  return result;
}

/** Each with the position of its name, if it has one. */
const PLACEHOLDERS: readonly (readonly [phrase: string, nameAt?: number])[] = [
  ["?|: #number", 1],
  ["?"],
  ["% s"],
  ["% ( #word ) s", 2],
  [":|@ #word", 1],
];

function withoutHints(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    const [phrase, kept = 0] = HINTS.find(([words]) => spellsPhrase(tokens, at, words)) ?? [];
    const last = at + (phrase?.split(" ").length ?? 1) - 1;
    const end = is(tokens[last], "(") && phrase ? endOfParentheses(tokens, last) : last;
    // `option` may be an alias with its columns' names, but a query's hints end it.
    if (phrase && (!is(token, "option") || (end === tokens.length - 1 && !is(tokens[at - 1], "as")))) {
      result.push(...tokens.slice(at, at + kept));
      at = end;
    } else if (is(token, "straight_join")) result.push(respelled(token, "join"));
    else if (!spellsPhrase(tokens, at - 1, "inner|left|right|full|outer hash|loop|merge|remote join"))
      result.push(token);
  }
  return result;
}

/** TOP becomes a LIMIT at the end of its SELECT, and `LIMIT 5, 10` gets its OFFSET. */
function withLimits(source: SqlText, given: readonly Token[]): Token[] {
  let tokens = [...given];
  for (let at = tokens.length - 1; at >= 0; at--) {
    const [token, next] = [tokens[at] as Token, tokens[at + 1]];
    const isAmount = next?.kind === "number" || next?.kind === "parameter";
    const comma = tokens[at + 2];
    if (is(token, "limit") && isAmount && comma && is(comma, ","))
      tokens = tokens.with(at, respelled(token, "offset")).with(at + 2, respelled(comma, "limit"));
    const start = at - (is(tokens[at - 1], "distinct", "all") ? 2 : 1);
    if (!is(token, "top") || !is(tokens[start], "select") || !(isAmount || is(next, "("))) continue;

    const after = (isAmount ? at + 1 : endOfParentheses(tokens, at + 1)) + 1;
    const form = ["percent", "with ties"].find((phrase) => spellsPhrase(tokens, after, phrase));
    if (form && !is(tokens[after + 1], ",", "from"))
      throw new InputError(`TOP … ${form.toUpperCase()} is not supported`, placeIn(source, token.offset));
    // In a set operation, the limit is the branch's own, and ORDER BY is not.
    const follows = is(tokens[start - (is(tokens[start - 1], "all", "distinct") ? 2 : 1)], ...SET_OPERATIONS);
    const end = endOfClause(tokens, after, [...SET_OPERATIONS, "for", ...(follows ? ["order"] : [])]);
    const select = [
      ...tokens.slice(start, at),
      ...tokens.slice(after, end),
      respelled(token, "limit"),
      ...tokens.slice(at + 1, after),
    ];
    const isBranch = follows || is(tokens[end], ...SET_OPERATIONS);
    tokens = tokens.toSpliced(
      start,
      end - start,
      ...(isBranch ? [respelled(token, "("), ...select, respelled(token, ")")] : select),
    );
  }
  return tokens;
}

const endOfParentheses = (tokens: readonly Token[], open: number) => endOfClause(tokens, open + 1, []);

/** The position of the first of some words outside parentheses, or of the parenthesis that closes around the start. */
function endOfClause(tokens: readonly Token[], start: number, words: readonly string[]): number {
  let depth = 0;
  for (let at = start; at < tokens.length; at++) {
    depth += nesting(tokens[at]);
    if (depth < 0 || (depth === 0 && is(tokens[at], ...words))) return at;
  }
  return tokens.length;
}
