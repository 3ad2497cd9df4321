import { is, type Token } from "./tokens.js";

/** Phrases of other dialects, and what they are called. */
const PHRASES: readonly (readonly [phrase: string, name: string])[] = [
  ["( + )", "an outer join, written (+),"],
  ["cross|outer apply", "APPLY"],
  ["minus select|(", "MINUS"],
  ["qualify", "QUALIFY"],
  ["using sample", "USING SAMPLE"],
  ["group|order by all", "BY ALL (list the columns)"],
  ["try_cast (", "TRY_CAST"],
  ["* exclude|replace (", "EXCLUDE or REPLACE after * (list the columns)"],
  ["regexp|rlike|glob #text", "REGEXP, RLIKE or GLOB"],
  ["from|join #text", "a file in FROM (name it with --table NAME=FILE)"],
];
const LONGEST_PHRASE = 3;

const CYPHER =
  /^(?:(?:explain|profile|optional)\s+)*(?:match|merge|create|with|unwind)\b(?=[\s\S]*(?:\breturn\b|\)\s*<?-[-[]))/i;
const SPARQL = /^(?:(?:prefix\s+\S*:|base)\s*<|(?:select|ask|construct|describe)\b[^{']*\{[^?$]*[?$]\w)/i;

/** The query language that some unreadable text seems to be in. */
export function otherLanguage(text: string): string | undefined {
  if (/^\w+\s*\([^()]*\)\s*:-/.test(text)) return undefined;
  return SPARQL.test(text) ? "SPARQL" : CYPHER.test(text) && !/\bselect\b/i.test(text) ? "Cypher" : undefined;
}

/** Whether the tokens from a position on spell a phrase, in which `a|b` is either word and `#text` any token of that kind. */
export function spellsPhrase(tokens: readonly Token[], at: number, phrase: string): boolean {
  const fits = (word: string, token?: Token) =>
    word.startsWith("#") ? token?.kind === word.slice(1) : is(token, ...word.split("|"));
  return phrase.split(" ").every((word, ahead) => fits(word, tokens[at + ahead]));
}

/** The phrase of another dialect that explains why the grammar stopped at a token. */
export function foreignPhraseNear(tokens: readonly Token[], stop: number): { at: number; name: string } | undefined {
  for (let at = Math.max(0, stop - LONGEST_PHRASE + 1); at <= stop; at++) {
    const found = PHRASES.find(([phrase]) => spellsPhrase(tokens, at, phrase));
    if (found) return { at, name: found[1] };
  }
  return undefined;
}

const JOIN_WORDS = ["join", "inner", "cross", "left", "right", "full", "outer"];

/** Whether a word stands where it says what kind of join follows, and so is no alias. */
export function standsBeforeJoin(tokens: readonly Token[], at: number): boolean {
  const isName = is(tokens[at - 1], "from", "join", "as", ",", ".", "=");
  return !isName && is(tokens[at + 1], ...JOIN_WORDS);
}

/** Another dialect's kind of join, which PostgreSQL would take for an alias. */
export function foreignJoinIn(tokens: readonly Token[]): { at: number; name: string } | undefined {
  const at = tokens.findIndex(
    (token, at) =>
      is(token, "asof", "semi", "anti", "positional", "any", "paste", "array") && standsBeforeJoin(tokens, at),
  );
  return at < 0 ? undefined : { at, name: `${tokens[at]?.text.toUpperCase()} JOIN` };
}
