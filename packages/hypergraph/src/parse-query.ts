import type { Query } from "./query.js";
import { parseRule } from "./rule/parse.js";

/** Reads a query. `file` is only used to name the place of an error. */
export function parseQuery(text: string, options: { readonly file?: string } = {}): Query {
  return parseRule(text, options.file);
}
