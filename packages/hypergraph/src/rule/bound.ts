import {
  type ConstantNode,
  create,
  type Fraction,
  type FunctionNode,
  fractionDependencies,
  type MathJsInstance,
  type MathNode,
  type OperatorNode,
  type ParenthesisNode,
  parseDependencies,
  type SymbolNode,
} from "mathjs";
import { InputError, type Place } from "../base/errors.js";
import type { Bound } from "../query/query.js";
import type { Tokens } from "./tokens.js";

/** `factor · N^exponent`. `exact` is the factor as a fraction, while it has one: only that may be an exponent. */
interface Monomial {
  readonly factor: number;
  readonly exact?: Fraction;
  readonly exponent: Fraction;
}

const MOST_TOKENS = 60;
const MOST_CHARACTERS = 200;
const LARGEST_EXPONENT = 1000;
const HOW = "write a number, inf, or a product such as 2 * N^(1/2)";

let instance: MathJsInstance | undefined;

// Made on first use, because most queries have no bound.
function math(): MathJsInstance {
  instance ??= create({ ...parseDependencies, ...fractionDependencies });
  return instance;
}

/** Reads the bound that ends a statistics line. */
export function readBound(tokens: Tokens): Bound {
  const { place } = tokens.peek();
  const words: string[] = [];
  while (tokens.peek().kind !== "end" && !tokens.sees(".") && tokens.peek().place.line === place.line) {
    const { kind, text } = tokens.next();
    if (kind === "text") throw new InputError(`a bound holds no quoted text; ${HOW}`, place);
    words.push(text);
  }
  if (words.length === 0) tokens.fail("a bound such as N^(1/2)");
  const text = words.join(" ");
  if (text === "inf") return { factor: Number.POSITIVE_INFINITY, exponent: "0" };
  if (words.length > MOST_TOKENS || text.length > MOST_CHARACTERS) {
    throw new InputError(`this bound is too long; ${HOW}`, place);
  }

  const { factor, exponent } = monomialOf(parseExpression(text, place), place);
  const power = Number(exponent);
  if (!Number.isFinite(factor) || power > LARGEST_EXPONENT) throw new InputError("this bound is too large", place);
  if (factor <= 0 || power < 0 || (power === 0 && factor < 1)) {
    throw new InputError("a bound must be at least 1", place);
  }
  return { factor, exponent: exponent.toFraction() };
}

function parseExpression(text: string, place: Place): MathNode {
  try {
    return math().parse(text);
  } catch {
    throw new InputError(`cannot read the bound "${text}"; ${HOW}`, place);
  }
}

// The tree is walked, never evaluated: a user's text must not run.
function monomialOf(node: MathNode, place: Place): Monomial {
  const walk = (child: MathNode) => monomialOf(child, place);
  let result: Monomial | undefined;
  if (node.type === "ParenthesisNode") result = walk((node as ParenthesisNode).content);
  else if (node.type === "ConstantNode") result = constant((node as ConstantNode).value);
  else if (node.type === "SymbolNode" && (node as SymbolNode).name === "N") {
    result = { factor: 1, exponent: math().fraction(1) };
  } else if (node.type === "FunctionNode") {
    const { fn, args } = node as FunctionNode;
    if (fn.name === "sqrt" && args.length === 1) result = combine("^", args.map(walk)[0], constant(0.5));
  } else if (node.type === "OperatorNode") {
    const { op, args } = node as OperatorNode;
    const [left, right] = args.map(walk);
    result = right ? combine(op, left, right) : combine(op, constant(0), left);
  }
  if (!result) throw new InputError(`cannot use "${node.toString()}" in a bound; ${HOW}`, place);
  return result;
}

function constant(value: unknown): Monomial | undefined {
  if (typeof value !== "number") return undefined;
  const exact = /^[\d.]+$/.test(String(value)) ? math().fraction(String(value)) : undefined;
  return { factor: value, exact, exponent: math().fraction(0) };
}

function combine(operator: string, left?: Monomial, right?: Monomial): Monomial | undefined {
  if (!left || !right) return undefined;
  const exact = (method: "add" | "sub" | "mul" | "div") => right.exact && left.exact?.[method](right.exact);
  if (operator === "*") {
    return { factor: left.factor * right.factor, exact: exact("mul"), exponent: left.exponent.add(right.exponent) };
  }
  if (operator === "/" && right.factor !== 0) {
    return { factor: left.factor / right.factor, exact: exact("div"), exponent: left.exponent.sub(right.exponent) };
  }
  if (operator === "^" && right.exact) {
    return { factor: left.factor ** right.factor, exponent: left.exponent.mul(right.exact) };
  }
  const sum = operator === "+" ? exact("add") : operator === "-" ? exact("sub") : undefined;
  return sum && { factor: Number(sum), exact: sum, exponent: left.exponent };
}
