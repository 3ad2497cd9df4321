import { standsBeforeJoin } from "./foreign.js";
import { is, type Token } from "./tokens.js";

/** How the grammar gets each token. It knows only PostgreSQL's quotes, operators and parameters. */
export type Spelling = readonly string[];

export const NEVER_NAMES = (
  "select distinct all as from join inner cross on using where limit and or not in like between is isnull notnull " +
  "null true false by having union intersect except with lateral into case when then else"
).split(" ");
const TIME_UNIT = /^(?:year|month|week|day|hour|minute|second)s?$/i;

const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

export function spellingOf(text: string, tokens: readonly Token[]): Spelling {
  return tokens.map((token, at) => {
    const [before, written] = [tokens[at - 1], text.slice(token.offset, token.end)];
    // A sign would join the operator before it, as in `a!=-1`.
    const gap = before?.end === token.offset && !is(token, "-", "+") ? "" : " ";
    if (token.spelled !== undefined) return ` ${token.spelled} `;
    if (token.kind === "parameter") return " $1 ";
    if (is(token, "==")) return " = ";
    if (is(token, "<=>")) return " IS NOT DISTINCT FROM ";
    const followsOperand =
      is(before, ")", "]") || before?.kind === "quoted" || (before?.kind === "word" && !is(before, ...NEVER_NAMES));
    const isSubscript = written.startsWith("[") && followsOperand;
    return token.kind === "quoted" && !isSubscript ? ` ${quoted(token.text)}` : gap + written;
  });
}

/**
 * Other spellings to try where the grammar stops, so that whatever PostgreSQL reads keeps its meaning. They let a
 * reserved word or one in brackets be a name, and `30 days` or `INTERVAL 30 DAY` be an interval.
 */
export function repairsAt(tokens: readonly Token[], spelling: Spelling, stop: number): Spelling[] {
  const repairs: Spelling[] = [];
  for (const at of [stop, stop - 1]) {
    const [token, next] = [tokens[at], tokens[at + 1]];
    if (token?.kind === "number" && next?.kind === "word" && TIME_UNIT.test(next.text)) {
      const keyword = is(tokens[at - 1], "interval") ? "" : " interval";
      repairs.unshift(spelling.with(at, `${keyword} '${token.text} ${next.text}'`).with(at + 1, " "));
    }
    if (token?.kind === "parameter" && is(tokens[at - 1], "interval") && TIME_UNIT.test(next?.text ?? ""))
      repairs.unshift(spelling.with(at - 1, " CAST(").with(at + 1, ` AS interval ${next?.text.replace(/s$/i, "")})`));
    const isJoinKind = is(token, "left", "right", "full", "outer", "natural") && standsBeforeJoin(tokens, at);
    if (token?.kind === "quoted" || (token?.kind === "word" && !is(token, ...NEVER_NAMES) && !isJoinKind)) {
      repairs.push(spelling.with(at, ` ${quoted(token.text)}`));
    }
  }
  return repairs;
}

/** A function from an offset in the spelled text to the token there. `lengthOf` gives the offset's unit. */
export function tokenFinder(spelling: Spelling, lengthOf: (text: string) => number): (offset: number) => number {
  let end = 0;
  const ends = spelling.map((word) => {
    end += lengthOf(word);
    return end;
  });
  return (offset) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((ends[middle] ?? 0) <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}
