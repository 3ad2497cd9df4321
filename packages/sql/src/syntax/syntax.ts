import type { Node } from "@pgsql/types";
import { InputError, type Place } from "#hypergraph";
import { is, nesting, placeIn, type SqlText, type Token } from "./tokens.js";
import { locationOf } from "./tree.js";

/** A name as it was written. */
export interface Name {
  readonly text: string;
  readonly isQuoted: boolean;
  /** Its token's position. */
  readonly at: number;
}

/** A name, or a part of the tree. */
export type Where = Name | object | undefined;

/** The grammar cuts a name to 63 bytes, between two characters. */
const BYTES_OF_A_CUT_NAME = 60;

/** One parsed statement. Its tree has names in lower case and places in bytes, so both are looked up in the tokens. */
export class Syntax {
  constructor(
    readonly source: SqlText,
    readonly tokens: readonly Token[],
    readonly tree: Node,
    private readonly tokenAt: (location: number) => number,
  ) {}

  /** The token at which something starts. */
  token(where: Where): Token | undefined {
    return this.tokens[this.positionOf(where)];
  }

  /** The first place from the start of `where`, or after the name `where`, at which the tree's name is written. */
  name(folded: string, where: Where): Name {
    const start = this.positionOf(where) + Number(isName(where));
    let at = start;
    while (at < this.tokens.length && !spells(this.tokens[at], folded)) at++;
    return this.nameAt(at, folded, start);
  }

  /** The parts of a name such as `public.orders.id`. */
  names(folded: readonly string[], where: Where): Name[] {
    const start = this.positionOf(where);
    return folded.map((part, at) => this.nameAt(start + 2 * at, part, start));
  }

  /** The alias that ends an item of the select list. */
  label(folded: string, item: Where): Name {
    const start = this.positionOf(item);
    let [found, depth] = [start, 0];
    for (let at = start; at < this.tokens.length && depth >= 0; at++) {
      const token = this.tokens[at];
      if (depth === 0 && is(token, ",", "from") && !is(this.tokens[at - 1], "as", ".", "distinct")) break;
      depth += nesting(token);
      if (depth === 0 && spells(token, folded)) found = at;
    }
    return this.nameAt(found, folded, start);
  }

  /** A keyword, which the tree gives no place, by what follows it. */
  keyword(word: string, before: Where): Name {
    const next = this.positionOf(before);
    const at = this.tokens.findLastIndex((token, at) => at < next && is(token, word.toLowerCase()));
    return { text: word, isQuoted: false, at: at < 0 ? next : at };
  }

  /** The words from the start of something to the end of its first parentheses. */
  textThroughParentheses(where: Where): string {
    const start = this.positionOf(where);
    let depth = 0;
    const end = this.tokens.findIndex((token, at) => {
      if (at >= start) depth += nesting(token);
      return at >= start && depth === 0 && is(token, ")");
    });
    return JSON.stringify(this.tokens.slice(start, end + 1).map(({ kind, text }) => [kind, text]));
  }

  place(where: Where): Place {
    return placeIn(this.source, this.token(where)?.offset ?? 0);
  }

  fail(cause: string, where?: Where): never {
    throw new InputError(cause, this.place(where));
  }

  private nameAt(at: number, folded: string, otherwise: number): Name {
    const token = this.tokens[at];
    if (!token || !spells(token, folded)) return { text: folded, isQuoted: false, at: otherwise };
    return { text: token.text, isQuoted: token.kind === "quoted", at };
  }

  private positionOf(where: Where): number {
    return isName(where) ? where.at : this.tokenAt(locationOf(where) ?? 0);
  }
}

/** A list of nodes has `at` too, as a method. */
const isName = (where: Where): where is Name => where !== undefined && Object.hasOwn(where, "at");

function spells(token: Token | undefined, folded: string): boolean {
  if (token?.kind !== "word" && token?.kind !== "quoted") return false;
  if (token.text === folded) return true;
  const lowered = token.kind === "word" ? token.text.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : token.text;
  return [token.text, lowered].some((text) => text === folded || isCutTo(text, folded));
}

const isCutTo = (text: string, folded: string) =>
  text.startsWith(folded) && new TextEncoder().encode(folded).length >= BYTES_OF_A_CUT_NAME;
