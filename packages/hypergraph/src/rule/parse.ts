import { InputError, LimitError } from "../base/errors.js";
import {
  type Atom,
  type Comparison,
  type Negation,
  type Operand,
  type Query,
  type Term,
  variablesIn,
  variablesOf,
} from "../query/query.js";
import { type Operator, valueOfText } from "../query/value.js";
import { readHeads } from "./head.js";
import { readStatistics } from "./statistics.js";
import { type RuleToken, Tokens } from "./tokens.js";

export const MOST_QUERY_CHARACTERS = 1_000_000;

const OPERATORS = new Map<string, Operator>([
  ["=", "="],
  ["!=", "!="],
  ["<>", "!="],
  ["<", "<"],
  ["<=", "<="],
  [">", ">"],
  [">=", ">="],
]);

/** Reads one rule and the statistics lines after it. */
export function parseRule(text: string, file?: string): Query {
  if (text.length > MOST_QUERY_CHARACTERS) {
    throw new LimitError("size", `${file ?? "the query"} is longer than ${MOST_QUERY_CHARACTERS} characters`);
  }
  const tokens = new Tokens(text, file);
  const { mentioned, ...head } = readHeads(tokens);
  tokens.expect(":-", '":-" after the head');

  const atoms: Atom[] = [];
  const comparisons: Comparison[] = [];
  const negated: Atom[] = [];
  const used: RuleToken[] = [];
  const bodyPlace = tokens.peek().place;
  do {
    if (tokens.peek().kind === "name" && tokens.sees("(", 1)) atoms.push(readAtom(tokens));
    else if (tokens.seesKeyword("not")) negated.push(readNegated(tokens));
    else comparisons.push(readComparison(tokens, used));
  } while (tokens.accept(","));
  if (tokens.peek().kind !== "end") tokens.expect(".", '"," or "."');
  if (atoms.length === 0) {
    throw new InputError(
      `the body needs at least one atom${negated.length > 0 ? " without not" : ""}, such as R(x, y)`,
      bodyPlace,
    );
  }

  const query = { ...head, atoms, comparisons, degrees: [] };
  requireInBody(query, mentioned, "head variable");
  requireInBody(query, used, "compared variable");
  const negations = negated.map((atom) => negationOf(atom, query));
  return readStatistics(tokens, negations.length > 0 ? { ...query, negations } : query);
}

function readNegated(tokens: Tokens): Atom {
  tokens.next();
  return readAtom(tokens);
}

function negationOf(atom: Atom, body: Query): Negation {
  const [head, bound] = [variablesIn(atom.terms), new Set(variablesOf(body))];
  const loose = head.find((name) => !bound.has(name));
  if (loose !== undefined) {
    throw new InputError(`the variable ${loose} stands only after not; use it in another atom, or write _`, atom.place);
  }
  return { query: { name: body.name, head, atoms: [atom], comparisons: [], degrees: [] } };
}

function requireInBody(query: Query, names: readonly RuleToken[], role: string): void {
  const variables = new Set(variablesOf(query));
  const absent = names.find(({ text }) => !variables.has(text));
  if (!absent) return;
  const known = variables.size > 0 ? `, or choose among ${[...variables].slice(0, 20).join(", ")}` : "";
  throw new InputError(`the ${role} ${absent.text} is in no atom of the body; use it in one${known}`, absent.place);
}

function readAtom(tokens: Tokens): Atom {
  const { text: relation, place } = tokens.next();
  const columns: string[] = [];
  const terms = tokens.parenthesised((): Term => {
    // In `price:-1` the colon and the minus sign arrive as one token.
    const negative = tokens.sees(":-", 1);
    if (negative || tokens.sees(":", 1)) {
      columns.push(tokens.next().text);
      tokens.next();
    }
    if (negative) return readNumber(tokens, "-");
    const operand = readOperand(tokens, "a variable, a constant or _");
    return operand.kind === "variable" && operand.name === "_" ? { kind: "unnamed" } : operand;
  });
  if (columns.length === 0) return { relation, terms, place };
  if (columns.length < terms.length) {
    throw new InputError(`${relation} mixes named and positional columns; name all of them or none`, place);
  }
  return { relation, terms, columns, place };
}

function readComparison(tokens: Tokens, used: RuleToken[]): Comparison {
  const { place } = tokens.peek();
  const side = (wanted: string) => {
    if (tokens.peek().kind === "name") used.push(tokens.peek());
    return readOperand(tokens, wanted);
  };
  const left = side("an atom or a comparison");
  const operator = tokens.peek().kind === "symbol" ? OPERATORS.get(tokens.peek().text) : undefined;
  if (!operator) return tokens.fail('"(" or one of = != < <= > >=');
  tokens.next();
  return { left, operator, right: side("a variable or a constant"), place };
}

function readOperand(tokens: Tokens, wanted: string): Operand {
  const { kind } = tokens.peek();
  if (kind === "name") return { kind: "variable", name: tokens.next().text };
  if (kind === "text") return { kind: "constant", value: tokens.next().text };
  if (kind === "parameter") return { kind: "constant", value: null, parameter: tokens.next().text.slice(1) };
  if (kind === "number") return readNumber(tokens, "");
  return tokens.accept("-") ? readNumber(tokens, "-") : tokens.fail(wanted);
}

function readNumber(tokens: Tokens, sign: string): Operand {
  if (tokens.peek().kind !== "number") tokens.fail("a number");
  // Unquoted, 2e6 is a number, though a table cell needs 2e+6.
  const text = tokens.next().text.replace(/[eE](?=\d)/, "e+");
  const value = valueOfText(sign + text);
  // As text, a long fraction keeps the digits that a double would change.
  const isRounded = /^[0.]*[1-9][\d.]{15,}[1-9]$/.test(text) && String(value) !== sign + text;
  return { kind: "constant", value: isRounded ? sign + text : value };
}
