import { InputError, placeOf } from "../base/errors.js";
import type { Query } from "../query/query.js";
import { queryOfEdges } from "./edge-list.js";

const NAME = /^[^\s(),."'`]/;
const TOKEN = /[^\s(),."'`]+(?:\.[^\s(),."'`]+)*|\S/g;

/** The text with spaces in place of its comments, so that places stay the same. */
function withoutComments(text: string): string {
  return text.replace(/%.*|^[ \t]*(?:#|\/\/).*/gm, (comment) => " ".repeat(comment.length));
}

/** A hypergraph has a comma or its end after the first atom, where a rule has ":-" or an attempt at it. */
export function isHyperBench(text: string): boolean {
  const bare = withoutComments(text).trim();
  return !bare.includes(":-") && /^[^\s(),]+\s*\([^()]+\)\s*(?:,|\.?$)/.test(bare);
}

/** Reads `name(v1, v2), name2(v2, v3).` Every name in an edge is a vertex, even one that is all digits. */
export function parseHyperBench(text: string, file?: string): Query {
  const bare = withoutComments(text);
  const tokens = [...bare.matchAll(TOKEN)];
  let position = 0;
  const fail = (wanted: string): never => {
    const token = tokens[position];
    const found = token ? `"${token[0]}"` : "the end";
    const hint = 'this was read as a hypergraph; a rule starts with a head, as in "Q() :- "';
    const place = placeOf(text, token?.index ?? bare.trimEnd().length, file);
    throw new InputError(`expected ${wanted}, but found ${found} (${hint})`, place);
  };
  const accept = (symbol: string) => tokens[position]?.[0] === symbol && ++position > 0;
  const name = (wanted: string) => (NAME.test(tokens[position]?.[0] ?? "") && tokens[position++]?.[0]) || fail(wanted);

  const edges: { name: string; vertices: string[] }[] = [];
  do {
    const edge = { name: name("the name of an edge"), vertices: [] as string[] };
    if (!accept("(")) fail('"("');
    do edge.vertices.push(name("a vertex"));
    while (accept(","));
    if (!accept(")")) fail('"," or ")"');
    edges.push(edge);
  } while (accept(","));
  const isEnded = accept(".");
  if (position < tokens.length) fail(isEnded ? "nothing after the full stop" : '"," or "."');
  return queryOfEdges(edges);
}
