import type { Node } from "@pgsql/types";
import { hasSqlDetails, parse } from "libpg-query";
import { excerpt, InputError, LimitError, MOST_QUERY_CHARACTERS, printable } from "#hypergraph";
import { foreignJoinIn, foreignPhraseNear } from "./foreign.js";
import { inStandardWords } from "./logged.js";
import { repairsAt, type Spelling, spellingOf, tokenFinder } from "./spelling.js";
import { Syntax } from "./syntax.js";
import { is, nesting, placeIn, type SqlText, statementsOf, type Token } from "./tokens.js";

const MOST_TOKENS = 10_000;
const MOST_NESTING = 100;
/** Each repair parses the statement again, so together they may read this many tokens. */
const MOST_REPARSED = 1_000_000;

type ParseAttempt = { readonly tree: Node } | { readonly stop: number; readonly message: string };

export const tooLarge = ({ file }: SqlText, how: string) => new LimitError("size", `${file ?? "the query"} ${how}`);

/** Parses each statement with PostgreSQL's own grammar. */
export async function parseStatements(source: SqlText): Promise<Syntax[]> {
  if (source.text.length > MOST_QUERY_CHARACTERS)
    throw tooLarge(source, `is longer than ${MOST_QUERY_CHARACTERS} characters`);
  const nul = source.text.indexOf("\0");
  if (nul >= 0) throw new InputError("SQL cannot hold the character \\x00", placeIn(source, nul));
  const written = [...statementsOf(source)];
  checkSize(source, written.flat());
  const statements = inStandardWords(source, written);
  const parsed = [];
  for (const tokens of statements) parsed.push(await parseStatement(source, tokens));
  return parsed;
}

function checkSize(source: SqlText, tokens: readonly Token[]): void {
  let [depth, count] = [0, 0];
  for (const [at, token] of tokens.entries()) {
    depth += nesting(token);
    if (depth > MOST_NESTING) throw tooLarge(source, `nests parentheses more than ${MOST_NESTING} deep`);
    const isListed =
      token.kind === "number" || token.kind === "text" || is(token, ",", "null") || is(tokens[at - 1], ",");
    if (!isListed && ++count > MOST_TOKENS) throw tooLarge(source, `has more than ${MOST_TOKENS} tokens outside lists`);
  }
}

async function parseStatement(source: SqlText, tokens: readonly Token[]): Promise<Syntax> {
  const fail = (cause: string, at: number): never => {
    throw new InputError(cause, placeIn(source, (tokens[at] ?? tokens.at(-1))?.offset ?? 0));
  };
  // The grammar would take such a character for a letter.
  const stray = tokens.findIndex(({ kind, text }) => kind === "symbol" && text > "\x7f");
  if (stray >= 0) fail(describe("syntax error", tokens[stray]), stray);
  const join = foreignJoinIn(tokens);
  if (join) fail(`${join.name} is not supported`, join.at);

  let spelling = spellingOf(source.text, tokens);
  let attempt = await tryToParse(spelling);
  // A repair that leads nowhere is no help in finding the mistake, unless the grammar got well past it.
  let blamed = attempt;
  for (let reparsed = 0; "stop" in attempt; reparsed += tokens.length) {
    const phrase = foreignPhraseNear(tokens, attempt.stop);
    if (phrase) fail(`${phrase.name} is not supported`, phrase.at);
    if ("stop" in blamed && attempt.stop > blamed.stop + 2) blamed = attempt;
    const repaired = reparsed < MOST_REPARSED ? await repair(tokens, spelling, attempt.stop) : undefined;
    if (repaired) ({ spelling, attempt } = repaired);
    else if ("stop" in blamed) fail(describe(blamed.message, tokens[blamed.stop]), blamed.stop);
  }
  const encoder = new TextEncoder();
  return new Syntax(
    source,
    tokens,
    attempt.tree,
    tokenFinder(spelling, (word) => encoder.encode(word).length),
  );
}

async function repair(tokens: readonly Token[], failed: Spelling, stop: number) {
  for (const spelling of repairsAt(tokens, failed, stop)) {
    const attempt = await tryToParse(spelling);
    if ("tree" in attempt || attempt.stop > stop) return { spelling, attempt };
  }
  return undefined;
}

async function tryToParse(spelling: Spelling): Promise<ParseAttempt> {
  try {
    const [first, second] = (await parse(spelling.join(""))).stmts ?? [];
    return first?.stmt && !second ? { tree: first.stmt } : { stop: 0, message: "syntax error" };
  } catch (error) {
    if (!hasSqlDetails(error)) throw error;
    const stop = tokenFinder(spelling, (word) => [...word].length)(error.sqlDetails?.cursorPosition ?? 0);
    return { stop, message: error.message };
  }
}

function describe(message: string, token: Token | undefined): string {
  if (!message.startsWith("syntax error")) return printable(message.replace(/ at or near .*/s, "").slice(0, 200));
  if (!token) return "the SQL is incomplete here";
  const hint = /^[“”‘’]$/.test(token.text) ? "; use straight quotes" : "";
  return `syntax error in SQL at "${excerpt(token.text)}"${hint}`;
}
