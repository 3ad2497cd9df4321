import { isHyperBench, parseHyperBench } from "./formats/hyperbench.js";
import { isPace, parsePace } from "./formats/pace.js";
import type { Query } from "./query/query.js";
import { MOST_QUERY_CHARACTERS, parseRule } from "./rule/parse.js";

/** Reads a rule, a HyperBench hypergraph or a PACE graph. `file` is only used to name the place of an error. */
export function parseQuery(text: string, options: { readonly file?: string } = {}): Query {
  // The rule's reader refuses what is too long, whatever it is.
  if (text.length <= MOST_QUERY_CHARACTERS) {
    if (isPace(text)) return parsePace(text, options.file);
    if (isHyperBench(text)) return parseHyperBench(text, options.file);
  }
  return parseRule(text, options.file);
}
