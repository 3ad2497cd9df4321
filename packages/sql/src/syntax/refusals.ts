import { is, type Token } from "./tokens.js";

/** A phrase, where `a|b` is either word, and what it is called. */
const PHRASES: readonly (readonly [phrase: string, name: string])[] = [
  ["left join|outer", "an outer join (LEFT JOIN)"],
  ["right join|outer", "an outer join (RIGHT JOIN)"],
  ["full join|outer", "an outer join (FULL JOIN)"],
  ["outer join|apply", "an outer join"],
  ["( + )", "an outer join, written (+),"],
  ["natural join|inner|left|right|full", "NATURAL JOIN (write USING)"],
  ["semi join", "SEMI JOIN"],
  ["anti join", "ANTI JOIN"],
  ["asof join|left", "ASOF JOIN"],
  ["positional join", "POSITIONAL JOIN"],
  ["with ( nolock", "a table hint (leave it out)"],
  ["with", "WITH (a common table expression)"],
  ["exists (", "a subquery (EXISTS)"],
  ["( select", "a subquery"],
  ["lateral", "a subquery (LATERAL)"],
  ["values (", "VALUES"],
  ["union", "UNION"],
  ["intersect", "INTERSECT"],
  ["except", "EXCEPT"],
  ["minus select", "MINUS"],
  ["group by", "GROUP BY"],
  ["order by", "ORDER BY"],
  ["fetch first|next", "FETCH (write LIMIT)"],
  ["limit all", "LIMIT ALL (leave it out)"],
  ["having", "HAVING"],
  ["qualify", "QUALIFY"],
  ["tablesample", "TABLESAMPLE"],
  ["using sample", "USING SAMPLE"],
  ["into", "INTO"],
  ["for update|share", "FOR UPDATE"],
  ["distinct on", "DISTINCT ON"],
  [") over", "a window function (OVER)"],
  [") filter", "FILTER"],
  ["case", "CASE"],
  ["cast|try_cast (", "a cast"],
  ["::", "a cast"],
  ["collate", "COLLATE"],
  ["ilike", "ILIKE"],
  ["?|$", "a parameter (write its value)"],
  ["* exclude|replace (", "EXCLUDE or REPLACE after * (list the columns)"],
  ["similar to", "SIMILAR TO"],
  ["is|not distinct", "IS DISTINCT FROM"],
  ["between symmetric", "BETWEEN SYMMETRIC"],
  ["any|some (", "ANY"],
  ["=|<|>|<=|>=|<>|!= all", "ALL"],
];

const PATTERNS = PHRASES.map(([phrase, name]) => ({ words: phrase.split(" ").map((word) => word.split("|")), name }));

/** The name of the unsupported SQL that starts at a token. Words are enough, so this covers more than the grammar. */
export function unsupportedAt(tokens: readonly Token[], at: number): string | undefined {
  const [token, next] = [tokens[at], tokens[at + 1]];
  if (is(tokens[at - 1], ".") || is(next, ".")) return undefined;
  if (next?.kind === "number" && is(token, "offset")) return "OFFSET";
  if (next?.kind === "number" && is(token, "top")) return "TOP (write LIMIT)";
  if (next?.kind === "number" && is(token, "limit") && is(tokens[at + 2], ",")) return "LIMIT with an offset";
  if (next?.kind === "text" && is(token, "regexp", "rlike", "glob")) return token?.text.toUpperCase();
  if (next?.kind === "text" && is(token, "from", "join")) return "a file in FROM (name it with --table NAME=FILE)";
  if (is(token, "join") && is(next, "(") && !is(tokens[at + 2], "select")) {
    return "a join in parentheses after JOIN (join one table at a time)";
  }
  if (next?.kind === "text" && is(token, "date", "time", "timestamp", "interval")) {
    return `a ${token?.text.toUpperCase()} literal (dates are text: write the quoted text alone)`;
  }
  return PATTERNS.find(({ words }) => words.every((choices, ahead) => is(tokens[at + ahead], ...choices)))?.name;
}
